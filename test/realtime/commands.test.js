import { expect } from 'chai';
import { execa } from 'execa';
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder, switchover } from '../support/command.js';

/** A machine with no P4 tools and no Docker engine. */
function bare() {
  const folder = scratchFolder();
  const unset = { SDE: '', SDE_INSTALL: '', SWITCHOVER_P4C: '', SWITCHOVER_BMV2: '', SWITCHOVER_TOFINO_P4C: '' };
  return { ...unset, PATH: folder, TMPDIR: folder, DOCKER_HOST: `unix://${folder}/no-engine` };
}

describe('doctor', () => {
  it('says for each target whether it can run, and what to install', async () => {
    const { stdout, exitCode } = await switchover(['doctor', '--json'], { env: bare() });
    const targets = Object.fromEntries(JSON.parse(stdout).targets.map((each) => [each.target, each]));
    expect(targets).to.have.keys('embedded', 'bmv2', 'docker', 'attach', 'tofino');
    expect(targets.embedded.ready).to.equal(true);
    const remedies = (name) => targets[name].checks.map(({ remedy }) => remedy).join();
    for (const [name, advice] of [
      ['bmv2', 'p4lang-bmv2'],
      ['docker', 'Install Docker'],
      ['tofino', 'open-p4studio'],
    ]) {
      expect(targets[name].ready).to.equal(false);
      expect(remedies(name)).to.include(advice);
    }
    expect(exitCode).to.equal(0);
  });

  it('exits 1 for one target that cannot run, and names a wrong setting', async () => {
    const { stdout, exitCode } = await switchover(['doctor', '--target', 'bmv2'], {
      env: { ...bare(), SWITCHOVER_BMV2: '/no/switch' },
    });
    expect(stdout)
      .to.include('bmv2: cannot run')
      .and.to.include('SWITCHOVER_BMV2 is "/no/switch", which is not a program');
    expect(exitCode).to.equal(1);
  });

  it('finds the compiler of an SDE, and tells it from a p4c with no Tofino back end', async () => {
    const compilerIn = async (targetHelp) => {
      const SDE = scratchFolder();
      mkdirSync(join(SDE, 'install/bin'), { recursive: true });
      writeFileSync(join(SDE, 'install/bin/p4c'), `#!/bin/sh\necho ${targetHelp}\n`, { mode: 0o755 });
      const { stdout } = await switchover(['doctor', '--target', 'tofino', '--json'], { env: { ...bare(), SDE } });
      return JSON.parse(stdout).targets[0].checks.find(({ name }) => name === 'Tofino compiler');
    };
    expect(await compilerIn('tofino-tna')).to.include({ ok: true });
    expect((await compilerIn('bmv2-v1model')).detail).to.match(/install\/bin\/p4c has no Tofino back end/);
  });
});

describe('a target that cannot run', () => {
  for (const [target, cause] of [
    ['bmv2', 'simple_switch_grpc: not on PATH'],
    ['docker', 'Docker engine: no answer'],
  ]) {
    it(`is an error for ${target}, and nothing else runs in its place`, async () => {
      const { stdout, stderr, exitCode } = await switchover(['emulate', 'ring8', '--target', target, '--json'], {
        env: bare(),
      });
      expect(stderr).to.include(`the ${target} target cannot run here`).and.to.include(cause);
      expect({ stdout, exitCode }).to.deep.equal({ stdout: '', exitCode: 1 });
    });
  }
});

describe('clean', () => {
  it("removes a killed run's folder, and nothing that only looks like one", async () => {
    const env = bare();
    const module = new URL('../../dist/targets/realtime/system/run-folder.js', import.meta.url);
    const script = `const { RunFolder } = await import(${JSON.stringify(module)});
      console.log((await RunFolder.create()).path);
      process.kill(process.pid, 'SIGKILL');`;
    const { stdout: abandoned } = await execa(process.execPath, ['--input-type=module', '-e', script], {
      env,
      reject: false,
    });
    mkdirSync(join(env.TMPDIR, 'p4-switchover-theirs'));
    writeFileSync(join(env.TMPDIR, 'p4-switchover-theirs', 'owner.sock'), '');
    symlinkSync(abandoned, join(env.TMPDIR, 'p4-switchover-a1link'));

    expect((await switchover(['clean'], { env })).stdout).to.include(`Removed folder ${abandoned}`);
    expect(readdirSync(env.TMPDIR)).to.have.members(['p4-switchover-theirs', 'p4-switchover-a1link']);
  });
});
