import { expect } from 'chai';
import { readFileSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { InputError, RunError } from '#src/common/errors.js';
import { emulate } from '#src/library/emulate.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { baseImages } from '#src/docker/image.js';
import { ROOT, scratchFile } from '../support/command.js';
import { MockEngine } from '../support/mock-engine.js';
import { SQUARE } from '../support/square.js';

const SETTINGS = ['DOCKER_HOST', 'SWITCHOVER_BASE_IMAGE', 'SWITCHOVER_NODE_IMAGE'];

describe('the docker target, against a mock engine', () => {
  let engine, progress, saved;
  beforeEach(async () => {
    engine = await new MockEngine().start();
    engine.says = [{ progress: 'Sending' }, { result: { target: 'bmv2', versions: { bmv2: '1' } } }];
    progress = [];
    saved = SETTINGS.map((name) => process.env[name] ?? '');
    SETTINGS.forEach((name, index) => (process.env[name] = index === 0 ? engine.host : ''));
  });
  afterEach(() => {
    SETTINGS.forEach((name, index) => (process.env[name] = saved[index]));
    engine.close();
  });

  const run = (changes = {}) =>
    emulate(scenarioFromDocument({ ...SQUARE, ...changes }), {
      target: 'docker',
      progress: (text) => progress.push(text),
    });
  const failure = (changes) =>
    run(changes).then(
      () => expect.fail('it ran'),
      (error) => error,
    );
  /** Saves the time that a build takes. */
  const withEveryImage = () => (engine.images.has = () => true);

  it('pulls and builds with progress, runs with few privileges, and removes the container and older images', async () => {
    engine.images = new Set(['p4-switchover:0123456789ab', 'p4-switchover:mine']);
    engine.pullReports = [
      { status: 'Pulling fs layer', id: 'a' },
      { status: 'Downloading', id: 'a', progressDetail: { current: 20e6, total: 300e6 } },
    ];
    const result = await run();

    expect(result).to.deep.include({
      target: 'docker',
      versions: { bmv2: '1', docker: '27.0.0', image: 'p4lang/p4c:latest' },
    });
    expect(progress).to.include.members([
      'Pulling p4lang/p4c:latest: 20 of 300 MB',
      '  Step 1/9 : ARG BASE_IMAGE',
      'Sending',
    ]);
    const names = [...engine.build.files.keys()];
    expect(names).to.include.members([
      'docker/Dockerfile',
      'p4/v1model/ring.p4',
      'node_modules/@grpc/grpc-js/package.json',
    ]);
    expect(
      names.filter((name) => /node_modules\/(mocha|typescript|dockerode)\/|^(test|src|\.git)\//.test(name)),
    ).to.deep.equal([]);
    expect(engine.created.HostConfig)
      .to.deep.include({ CapDrop: ['ALL'], NetworkMode: 'none' })
      .and.not.to.have.property('Privileged');
    expect(engine.requests.filter((call) => call.startsWith('DELETE'))).to.deep.equal([
      'DELETE /images/p4-switchover:0123456789ab',
      'DELETE /containers/box',
    ]);
  });

  it('has the same default images as the Dockerfile', () => {
    const dockerfile = readFileSync(join(ROOT, 'docker/Dockerfile'), 'utf8');
    for (const [name, image] of Object.entries(baseImages())) expect(dockerfile).to.include(`ARG ${name}=${image}\n`);
  });

  it("copies in a user's program with what it includes, and reports its errors by its own path", async () => {
    withEveryImage();
    const p4 = scratchFile('mine.p4', '#include "part.p4"\n');
    writeFileSync(join(dirname(p4), 'part.p4'), '// a part');
    engine.says = [{ error: `/job/files${p4}: no good`, isBadInput: true }];
    expect(await failure({ p4 }))
      .to.be.instanceOf(InputError)
      .with.property('message', `${p4}: no good`);
    expect(JSON.parse(engine.copied.get('/job/job.json')).document.p4).to.equal(`/job/files${p4}`);
    expect(String(engine.copied.get(`/job/files${dirname(p4)}/part.p4`))).to.equal('// a part');
    expect(engine.requests).to.include('DELETE /containers/box').and.not.include('POST /build');
  });

  it('reports a pull that fails', async () => {
    engine.pullReports = [{ error: 'toomanyrequests' }];
    expect(await failure())
      .to.be.instanceOf(RunError)
      .with.property('message', 'Docker could not pull p4lang/p4c:latest: toomanyrequests');
  });

  it('reports a container that dies, with the end of its log', async () => {
    withEveryImage();
    Object.assign(engine, { says: [], complaint: 'out of memory\n' });
    expect((await failure()).message).to.equal('the container ended with status 137 and no result.\nout of memory');
    expect(engine.requests).to.include('DELETE /containers/box');
  });

  it('removes only the containers whose run, on this machine, is dead', async () => {
    withEveryImage();
    const marks = {
      dead: `${2 ** 30}@${hostname()}`,
      live: `${process.pid}@${hostname()}`,
      far: `${2 ** 30}@elsewhere`,
      byHand: 'image',
    };
    engine.containers = Object.entries(marks).map(([Id, mark]) => ({
      Id,
      Names: [`/${Id}`],
      Labels: { 'p4-switchover': mark },
    }));
    await run();
    expect(engine.requests.filter((call) => call.startsWith('DELETE'))).to.deep.equal([
      'DELETE /containers/dead',
      'DELETE /containers/box',
    ]);
  });

  it('refuses a scenario that cannot be planned before it asks the engine anything', async () => {
    expect(await failure({ protection: 'ring', links: SQUARE.links.slice(0, 3) })).to.be.instanceOf(InputError);
    expect(engine.requests).to.deep.equal([]);
  });
});
