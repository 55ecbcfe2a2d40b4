import { expect } from 'chai';
import { Command } from 'commander';
import { refuseSwallowedFlags } from '#src/cli/npm.js';
import { InputError } from '#src/common/errors.js';

describe('a flag that npm has kept, under PowerShell', () => {
  for (const [script, name, advice] of [
    ['emulate', 'emulate', 'emulate ring8 --target ...'],
    ['switchover', 'shell', 'shell ... --target ...'],
  ]) {
    it(`gets advice that needs no "--", in npm run ${script}`, () => {
      const npm = { npm_lifecycle_event: script, npm_package_name: 'p4-switchover', npm_config_target: 'true' };
      const refuse = () =>
        refuseSwallowedFlags(new Command(name).option('--target <t>'), { ...npm, PSModulePath: 'C:' });
      expect(refuse).to.throw(
        InputError,
        `PowerShell can drop a "--", so leave npm out: node bin/switchover.js ${advice}`,
      );
    });
  }
});
