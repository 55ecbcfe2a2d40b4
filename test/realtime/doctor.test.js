import { expect } from 'chai';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder, switchover } from '../support/command.js';

async function checkOf(target, name, env) {
  const { stdout } = await switchover(['doctor', '--target', target, '--json'], {
    env: { PATH: scratchFolder(), ...env },
  });
  return JSON.parse(stdout).targets[0].checks.find((check) => check.name.includes(name));
}

describe('doctor', () => {
  for (const [version, ok] of [
    ['1.2.2', false],
    ['1.2.10.0', true],
  ]) {
    it(`finds p4c ${version} ${ok ? 'new enough' : 'too old'}`, async () => {
      const SWITCHOVER_P4C = join(scratchFolder(), 'p4c');
      writeFileSync(SWITCHOVER_P4C, `#!/bin/sh\necho Version ${version} >&2\n`, { mode: 0o755 });
      const check = await checkOf('bmv2', 'p4c', { SWITCHOVER_P4C, SWITCHOVER_BMV2: '' });
      expect(check.ok).to.equal(ok);
      expect(check.detail.includes('too old: the programs need 1.2.2.1')).to.equal(!ok);
    });
  }

  it("says whether an SDE's driver has the P4Runtime server, and how to start it", async () => {
    const SDE_INSTALL = scratchFolder();
    mkdirSync(join(SDE_INSTALL, 'lib'));
    const serverWith = (libraries) => {
      writeFileSync(join(SDE_INSTALL, 'lib/libdriver.so'), libraries);
      return checkOf('tofino', 'P4Runtime', { SDE_INSTALL });
    };
    const lacking = await serverWith('\0libc.so.6\0');
    expect(lacking).to.include({ ok: false, optional: true });
    expect(lacking.remedy).to.include('built with P4RT on').and.include('--p4rt-server');
    expect(await serverWith('\0libpifeproto.so.0\0')).to.include({ ok: true });
  });
});
