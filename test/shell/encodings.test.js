import { expect } from 'chai';
import { switchover } from '../support/command.js';

describe("a shell's script", () => {
  it('may be in UTF-16', async () => {
    const input = Buffer.from('\uFEFFlinks\r\n', 'utf16le');
    const { stdout } = await switchover(['shell', 'ring:3', '--json'], { input });
    const [{ command, output }] = JSON.parse(stdout).commands;
    expect([command, output.length]).to.deep.equal(['links', 3]);
  });
});
