import { expect } from 'chai';
import { execa } from 'execa';
import { chmodSync, mkdirSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SWITCH } from '#src/targets/bmv2/tools.js';
import { toolPath } from '#src/targets/realtime/system/tools.js';
import { requireBmv2 } from '../support/bmv2-switch.js';
import { ROOT, scratchFile, scratchFolder, switchover } from '../support/command.js';
import { lastPath, RING4, until, WatchedRun } from '../support/real.js';

const LONG = { events: [], duration: '60s' };

/** A stand-in for the switch's path that runs some shell code first. */
function wrappedSwitch(code) {
  const path = scratchFile('simple_switch_grpc', `#!/bin/sh\n${code}\nexec '${toolPath(SWITCH)}' "$@"\n`);
  chmodSync(path, 0o755);
  return path;
}

describe('a run on BMv2', () => {
  before(requireBmv2);

  it('leaves nothing behind, and does not collide with another', async () => {
    const folder = scratchFolder();
    const runs = [new WatchedRun({}, { folder }), new WatchedRun({}, { folder })];
    for (const { stdout, exitCode } of await Promise.all(runs.map(({ command }) => command))) {
      expect(exitCode).to.equal(0);
      expect(JSON.parse(stdout).switchoverMs).to.be.within(20, 40);
    }
    expect(runs[0].leftovers()).to.deep.equal([]);
  });

  it("has nothing in the host's network, opens no TCP port, and cleans up after Ctrl-C", async () => {
    const links = async () => (await execa('ip', ['-oneline', 'link'])).stdout;
    const before = await links();
    const run = new WatchedRun(LONG);
    await run.sending();
    expect(await links()).to.equal(before);
    const { pid, words } = run.switchProcess(1);
    expect(readlinkSync(`/proc/${pid}/ns/net`)).to.not.equal(readlinkSync('/proc/self/ns/net'));
    expect(words[words.indexOf('--grpc-server-addr') + 1]).to.match(/^unix:/);
    const socketFiles = readFileSync(`/proc/${pid}/net/unix`, 'utf8').match(/ \/\S+/g);
    expect(socketFiles.filter((path) => !path.includes('/p4-switchover-'))).to.deep.equal([]);
    run.command.kill('SIGINT');
    expect((await run.command).exitCode).to.equal(130);
    expect(run.leftovers()).to.deep.equal([]);
  });

  it('leaves only its folder after SIGKILL, which clean removes, sparing a live run and what is not ours', async () => {
    const folder = scratchFolder();
    const killed = new WatchedRun(LONG, { folder });
    await killed.sending();
    const [abandoned] = readdirSync(folder);
    mkdirSync(join(folder, 'p4-switchover-theirs'));
    writeFileSync(join(folder, 'p4-switchover-theirs', 'owner.sock'), '');
    const live = new WatchedRun(LONG, { folder });
    await live.sending();
    const both = live.processes().length;
    killed.command.kill('SIGKILL');
    await until(() => live.processes().length <= both / 2, "the killed run's processes have ended");

    const env = { TMPDIR: folder, DOCKER_HOST: `unix://${folder}/no-engine` };
    const { stdout } = await switchover(['clean', '--json'], { env });
    expect(JSON.parse(stdout).folders).to.include(join(folder, abandoned));
    expect(readdirSync(folder)).to.have.length(2);
    live.command.kill('SIGTERM');
    expect((await live.command).exitCode).to.equal(143);
    expect(live.leftovers()).to.deep.equal(['p4-switchover-theirs']);
  });

  it('ends with the name and the log of a switch that dies', async () => {
    const run = new WatchedRun(LONG);
    await run.sending();
    process.kill(run.switchProcess(3).pid, 'SIGKILL');
    const { exitCode, stderr } = await run.command;
    expect(stderr).to.match(/error: switch R2 was killed by SIGKILL\. The end of its log:\n.*Adding interface/s);
    expect(exitCode).to.equal(1);
    expect(run.leftovers()).to.deep.equal([]);
  });

  it('does the same for one that dies as it starts', async () => {
    const SWITCHOVER_BMV2 = wrappedSwitch('case "$*" in *"--device-id 2 "*) echo "no such luck" >&2; exit 7;; esac');
    const run = new WatchedRun({}, { env: { SWITCHOVER_BMV2 } });
    const { exitCode, stderr } = await run.command;
    expect(stderr).to.include('switch R1 exited with status 7. The end of its log:\n  no such luck');
    expect(exitCode).to.equal(1);
    expect(run.leftovers()).to.deep.equal([]);
  });

  it('works in a user namespace for a user who is not root', async () => {
    const folder = scratchFolder();
    chmodSync(folder, 0o777);
    writeFileSync(join(folder, 'ring.json'), JSON.stringify(RING4));
    const asNobody = process.getuid() === 0 ? ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups'] : [];
    const [file, ...args] = [...asNobody, process.execPath, join(ROOT, 'bin/switchover.js'), 'emulate', 'ring.json'];
    const env = { TMPDIR: folder, SWITCHOVER_CACHE: join(folder, 'cache') };
    const { stdout } = await execa(file, [...args, '--target', 'bmv2', '--json'], {
      cwd: folder,
      env,
    });
    const { flows, switchoverMs } = JSON.parse(stdout);
    expect(lastPath(flows[0])).to.deep.equal(['R0', 'R3', 'R2', 'R1']);
    expect(flows[0].latencyMs.after, 'three links of 100 us').to.be.within(0.3, 1.3);
    expect(switchoverMs).to.be.within(20, 40);
  });
});

describe('a host that stalls', () => {
  before(requireBmv2);

  /** Stops one process for 150 ms of the scenario, in a run whose failure comes later. */
  async function stalled(isChosen, flags = ['--time-scale', '4']) {
    const changes = { events: [{ at: '600ms', fail: { link: ['R0', 'R1'] } }], duration: '700ms' };
    const run = new WatchedRun(changes, { args: ['--target', 'bmv2', ...flags] });
    await run.sending();
    const timeScale = Number(/([\d.]+) times slower/.exec(run.progress)[1]);
    await sleep(200 * timeScale);
    const { pid } = isChosen(run);
    process.kill(pid, 'SIGSTOP');
    await sleep(150 * timeScale);
    process.kill(pid, 'SIGCONT');
    return { ...JSON.parse((await run.command).stdout), progress: run.progress };
  }

  it('is answered, under auto, by a slower run, and the result lists both', async () => {
    const { attempts, timeScale, switchoverMs, progress } = await stalled((run) => run.switchProcess(2), []);
    expect(attempts[0].reasons.join()).to.include('working links were found down');
    expect(attempts[1].timeScale).to.equal(2 * attempts[0].timeScale);
    expect(attempts.at(-1)).to.deep.equal({ timeScale, spoiled: false, reasons: [] });
    expect(switchoverMs).to.be.within(20, 40);
    expect(progress).to.match(/which takes about \d+ s[^]*Trying again, more slowly/);
  });

  it('spoils the trial when a switch stops, and no switchover time is given', async () => {
    const { noise, switchoverMs, attempts } = await stalled((run) => run.switchProcess(2));
    expect(noise.falseDetections).to.be.above(0);
    expect(noise.spoiled).to.equal(true);
    expect(switchoverMs).to.equal(null);
    expect(attempts).to.have.length(1);
  });

  it('fakes no failure when the generator stops, but is counted', async () => {
    const { noise, flows } = await stalled((run) =>
      run.processes().find(({ words }) => words.some((word) => word.endsWith('generator.js'))),
    );
    expect(noise).to.include({ falseDetections: 0, lostBeforeFailure: 0 });
    expect(noise.worstLatenessMs).to.be.at.least(135);
    expect(flows[0].recovered).to.equal(true);
  });
});
