// Needs a Docker engine (DOCKER_HOST). SWITCHOVER_BASE_IMAGE and SWITCHOVER_NODE_IMAGE choose local images.
import { expect } from 'chai';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ownProgram } from '#src/controller/programs.js';
import { connectEngine, LABEL } from '#src/docker/engine.js';
import { ROOT, scratchFile, scratchFolder, switchover } from '../support/command.js';
import { RING4, sameRing4, until, WatchedRun } from '../support/real.js';

describe('the docker target', function () {
  // The first test may have to pull and build.
  this.timeout(1_800_000);
  let docker;
  before(async () => {
    const engine = await connectEngine();
    if (!engine.docker) throw new Error(`${engine.name}: ${engine.detail}. ${engine.remedy}`);
    docker = engine.docker;
  });

  const containers = () => docker.listContainers({ all: true, filters: { label: [LABEL] } });
  afterEach(async () => expect(await containers()).to.deep.equal([]));

  const startLong = async () => {
    const run = new WatchedRun({ events: [], duration: '60s' }, { args: ['--target', 'docker'] });
    await run.sending();
    return run;
  };

  it('runs BMv2 in a container, and brings the result and the captures back', async () => {
    const captureDir = scratchFolder();
    const { target, flows, versions, timeScale } = await sameRing4({}, { target: 'docker', captureDir });
    expect(target).to.equal('docker');
    expect(versions).to.include.keys('docker', 'p4c', 'bmv2');
    expect(flows[0].paths).to.deep.equal([
      ['R0', 'R1'],
      ['R0', 'R3', 'R2', 'R1'],
    ]);
    expect(timeScale).to.be.above(1);
    const sizes = readdirSync(captureDir)
      .filter((name) => name.endsWith('.pcap'))
      .map((name) => statSync(join(captureDir, name)).size);
    expect(sizes).to.have.length(4);
    expect(Math.min(...sizes)).to.be.above(1000);
  });

  it("runs a user's copy of a program, and refuses a wrong one by its own path", async () => {
    const p4 = scratchFile('copy.p4', readFileSync(ownProgram('baseline', 'v1model')));
    const result = await sameRing4({ protection: 'none', p4 }, { target: 'docker' });
    expect(result.p4.file).to.equal('copy.p4');
    expect(result.scenario.p4).to.equal(p4);

    const wrong = scratchFile('wrong.p4', 'nonsense');
    const { exitCode, stderr } = await switchover(['emulate', 'ring8', '--target', 'docker', '--p4', wrong]);
    expect(stderr).to.include(`error: ${wrong}: `).and.to.include('refuses this program');
    expect(exitCode).to.equal(2);
  });

  const SCHEME = ['--scheme', join(ROOT, 'examples/arborescences/scheme.js')];
  async function inDocker(command, args, options) {
    const file = scratchFile('ring.json', JSON.stringify(RING4));
    const { stdout, stderr, exitCode } = await switchover(
      [command, file, '--target', 'docker', '--json', ...args],
      options,
    );
    expect(exitCode, stderr).to.equal(0);
    return JSON.parse(stdout);
  }

  it('runs a scheme from a file, at the time scale that is asked for', async () => {
    const { flows, p4, timeScale } = await inDocker('emulate', [...SCHEME, '--time-scale', '12']);
    expect({ program: p4.file, timeScale }).to.deep.equal({ program: 'arborescences.p4', timeScale: 12 });
    expect(flows[0].recovered).to.equal(true);
    expect(flows[0].lost).to.be.above(0);
  });

  it('sweeps a scheme from a file', async () => {
    const { target, complete, failures, totals, timeScale } = await inDocker('sweep', [
      ...SCHEME,
      '--timed',
      '1',
      '--shard',
      '1/2',
    ]);
    expect({ target, complete, broken: totals.brokenPromises }).to.deep.equal({
      target: 'docker',
      complete: true,
      broken: 0,
    });
    expect(failures).to.have.length(2);
    expect(timeScale).to.be.above(1);
  });

  it('benches a scheme from a file', async () => {
    const { series } = await inDocker('bench', [...SCHEME, '--trials', '2']);
    expect(series[0]).to.include({ target: 'docker', protection: 'arborescences' });
    expect(series[0].trials.map(({ outageMs }) => outageMs > 0)).to.deep.equal([true, true]);
  });

  it('opens a shell whose hosts ping around a failure, and brings its captures back', async () => {
    const out = scratchFolder();
    const input = 'link R0 R1 down\nh0 ping -c 2 -i 0.2 h1\n';
    const { target, commands } = await inDocker('shell', [...SCHEME, '--out', out], { input });
    expect(target).to.equal('docker');
    expect(commands.at(-1).output.join()).to.include('2 received');
    expect(readdirSync(out).filter((name) => name.endsWith('.pcap'))).to.have.length(4);
  });

  it('is not privileged, and removes its container after Ctrl-C', async () => {
    const run = await startLong();
    const [{ Id }] = await containers();
    const { HostConfig } = await docker.getContainer(Id).inspect();
    expect(HostConfig).to.include({ Privileged: false, NetworkMode: 'none' });
    run.command.kill('SIGINT');
    expect((await run.command).exitCode).to.equal(130);
  });

  it('stops by itself after SIGKILL, and clean removes the container', async () => {
    const run = await startLong();
    run.command.kill('SIGKILL');
    await run.command;
    await until(async () => (await containers())[0].State === 'exited', 'the container has stopped');
    expect(JSON.parse((await switchover(['clean', '--json'])).stdout).containers).to.have.length(1);
  });
});
