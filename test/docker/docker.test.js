// Needs a Docker engine (DOCKER_HOST). SWITCHOVER_BASE_IMAGE and SWITCHOVER_NODE_IMAGE choose local images.
import { expect } from 'chai';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ownProgram } from '#src/controller/programs.js';
import { connectEngine, LABEL } from '#src/docker/engine.js';
import { scratchFile, scratchFolder, switchover } from '../support/command.js';
import { runRing4, until, WatchedRun } from '../support/real.js';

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
    const { target, flows, versions } = await runRing4({}, { target: 'docker', captureDir });
    expect(target).to.equal('docker');
    expect(versions).to.include.keys('docker', 'p4c', 'bmv2');
    expect(flows[0].paths).to.deep.equal([
      ['R0', 'R1'],
      ['R0', 'R3', 'R2', 'R1'],
    ]);
    expect(flows[0].outageMs).to.be.within(18, 50);
    const sizes = readdirSync(captureDir)
      .filter((name) => name.endsWith('.pcap'))
      .map((name) => statSync(join(captureDir, name)).size);
    expect(sizes).to.have.length(4);
    expect(Math.min(...sizes)).to.be.above(1000);
  });

  it("runs a user's copy of a program, and refuses a wrong one by its own path", async () => {
    const p4 = scratchFile('copy.p4', readFileSync(ownProgram('baseline', 'v1model')));
    const result = await runRing4({ protection: 'none', p4 }, { target: 'docker' });
    expect(result.p4.file).to.equal('copy.p4');
    expect(result.scenario.p4).to.equal(p4);

    const wrong = scratchFile('wrong.p4', 'nonsense');
    const { exitCode, stderr } = await switchover(['emulate', 'ring8', '--target', 'docker', '--p4', wrong]);
    expect(stderr).to.include(`error: ${wrong}: `).and.to.include('refuses this program');
    expect(exitCode).to.equal(2);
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
