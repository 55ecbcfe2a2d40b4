import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { kindOfCommand } from '#src/controller/entries/cli/index.js';
import { checkout } from '../support/checkouts.js';

describe("simple_switch_CLI's own list of commands", () => {
  it('has none that is not taken, skipped or refused with a reason', () => {
    const names = ['tools/runtime_CLI.py', 'targets/simple_switch/sswitch_CLI.py'].flatMap((file) =>
      [...readFileSync(join(checkout('BMV2_DIR'), file), 'utf8').matchAll(/def do_(\w+)/g)].map(([, name]) => name),
    );
    expect(names.length).to.be.above(80);
    expect(names.filter((name) => !kindOfCommand(name))).to.deep.equal(['EOF']);
  });
});
