import { expect } from 'chai';
import { execa } from 'execa';
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratchFolder } from '../support/command.js';

describe('the compiled P4 that one run leaves for the next', () => {
  const copy = scratchFolder();
  const kept = () => readdirSync(join(copy, 'dist/command')).filter((name) => name.startsWith('v1model-ring.p4'));
  const emulate = () =>
    execa(process.execPath, [join(copy, 'bin/switchover.js'), 'emulate', 'ring8', '--json'], { reject: false });
  let first;

  before(async () => {
    const parts = [
      'package.json',
      'bin',
      'include',
      'p4',
      'topologies',
      'dist/cli/start.js',
      'dist/command/bundle.cjs',
    ];
    for (const part of parts) cpSync(join(ROOT, part), join(copy, part), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'), 'junction');
    first = await emulate();
  });

  it('gives the same result, and so does a damaged file', async () => {
    expect([first.exitCode, kept().length]).to.deep.equal([0, 1]);
    expect((await emulate()).stdout).to.equal(first.stdout);
    writeFileSync(join(copy, 'dist/command', kept()[0]), 'damaged');
    expect((await emulate()).stdout).to.equal(first.stdout);
  });

  for (const file of ['p4/shared/sizes.p4', 'include/core.p4']) {
    it(`is not used after an edit to ${file}`, async () => {
      const text = readFileSync(join(copy, file), 'utf8');
      writeFileSync(join(copy, file), `#error edited\n${text}`);
      const { exitCode, stderr } = await emulate();
      writeFileSync(join(copy, file), text);
      expect(exitCode).to.equal(2);
      expect(stderr).to.contain('edited');
    });
  }
});
