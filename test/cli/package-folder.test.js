import { expect } from 'chai';
import { execa } from 'execa';
import { cpSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratchFolder } from '../support/command.js';

describe('an installed package', () => {
  it('is left as it was by a run, with a built-in scheme or a scheme file', async () => {
    const copy = scratchFolder();
    const parts = ['package.json', 'bin', 'dist', 'examples', 'include', 'p4', 'topologies'];
    for (const part of parts) cpSync(join(ROOT, part), join(copy, part), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'), 'junction');
    const state = () =>
      parts.slice(1).flatMap((part) => {
        const names = readdirSync(join(copy, part), { recursive: true });
        return names.map((name) => `${name} ${statSync(join(copy, part, name)).mtimeMs}`);
      });
    const before = state();
    for (const flags of [[], ['--scheme', join(copy, 'examples/arborescences/scheme.js')]]) {
      const { stdout } = await execa(process.execPath, [
        join(copy, 'bin/switchover.js'),
        'emulate',
        'ring:4',
        ...flags,
      ]);
      expect(stdout).to.include('Switchover time');
    }
    expect(state()).to.deep.equal(before);
  });
});
