import { expect } from 'chai';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError, RunError } from '#src/common/errors.js';
import { emulate } from '#src/library/emulate.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { shippedFiles } from '#src/docker/context.js';
import { findEndpoint } from '#src/docker/endpoint.js';
import { baseImage, nodeImage } from '#src/docker/image.js';
import { PROGRAMS } from '#src/docker/protocol.js';
import { sweep } from '#src/library/sweep.js';
import { loadScheme } from '#src/schemes/scheme-file.js';
import { ROOT, scratchFile, scratchFolder, switchover } from '../support/command.js';
import { MockEngine } from '../support/mock-engine.js';
import { rejection } from '../support/p4runtime.js';
import { SQUARE } from '../support/square.js';

const BASE = 'p4lang/p4c:1.2.5.16';
const SETTINGS = ['DOCKER_HOST', 'SWITCHOVER_BASE_IMAGE', 'SWITCHOVER_NODE_IMAGE', 'DOCKER_CONFIG'];

describe('the docker target, against a mock engine', () => {
  let engine, progress, saved;
  beforeEach(async () => {
    engine = await new MockEngine().start();
    engine.says = [{ progress: 'Sending' }, { result: { target: 'bmv2', versions: { bmv2: '1' } } }];
    progress = [];
    saved = SETTINGS.map((name) => process.env[name] ?? '');
    SETTINGS.forEach((name, index) => (process.env[name] = index === 0 ? engine.host : ''));
    process.env.DOCKER_CONFIG = scratchFolder();
  });
  afterEach(() => {
    SETTINGS.forEach((name, index) => (process.env[name] = saved[index]));
    engine.close();
  });

  const run = (changes = {}, options = {}) =>
    emulate(scenarioFromDocument({ ...SQUARE, ...changes }), {
      target: 'docker',
      progress: (text) => progress.push(text),
      ...options,
    });
  const failure = (changes) =>
    run(changes).then(
      () => expect.fail('it ran'),
      (error) => error,
    );
  /** Saves the time that a build takes. */
  const withEveryImage = () => (engine.images.has = () => true);

  it('pulls, makes the image with no builder, runs with few privileges, and removes what is left over', async () => {
    engine.images = new Set(['p4-switchover:0123456789ab', 'p4-switchover:tools-0123456789ab', 'p4-switchover:mine']);
    engine.pullReports = [
      { status: 'Pulling fs layer', id: 'a' },
      { status: 'Downloading', id: 'a', progressDetail: { current: 20e6, total: 300e6 } },
    ];
    const result = await run();

    expect(result).to.deep.include({ target: 'docker', versions: { bmv2: '1', docker: '27.0.0', image: BASE } });
    expect(progress).to.include.members([`Pulling ${BASE}: 20 of 300 MB`, 'Sending']);
    const [tools, , whole] = engine.made;
    expect([...tools.files.keys()]).to.deep.equal(['/usr/local/bin/node']);
    const names = [...whole.files.keys()];
    expect(names).to.include.members(Object.values(PROGRAMS));
    const inPackage = names.map((name) => name.replace('/opt/p4-switchover/', ''));
    expect(inPackage).to.include.members(['bin/switchover.js', 'p4/v1model/ring.p4', 'package.json']);
    expect(inPackage).to.include('node_modules/@grpc/grpc-js/package.json');
    expect(
      inPackage.filter((name) => /node_modules\/(mocha|typescript|dockerode)\/|^(test|src|\.git)\//.test(name)),
    ).to.deep.equal([]);
    expect(engine.last.options.HostConfig)
      .to.deep.include({ CapDrop: ['ALL'], NetworkMode: 'none' })
      .and.not.to.have.property('Privileged');
    expect(engine.left).to.deep.equal([]);
    expect(engine.requests.filter((call) => call.startsWith('DELETE /images'))).to.deep.equal([
      'DELETE /images/p4-switchover:0123456789ab',
      'DELETE /images/p4-switchover:tools-0123456789ab',
    ]);
  });

  it("sends what the package's manifest ships", () => {
    const root = scratchFolder();
    const files = ['bin/', 'dist/**/*.js', '!dist/site', '!dist/*.tmp.js', 'absent'];
    writeFileSync(join(root, 'package.json'), JSON.stringify({ files }));
    for (const name of [
      'bin/a',
      'dist/b.js',
      'dist/c/d.js',
      'dist/e.txt',
      'dist/site/f.js',
      'dist/g.tmp.js',
      'src/h',
    ]) {
      mkdirSync(dirname(join(root, name)), { recursive: true });
      writeFileSync(join(root, name), '');
    }
    expect(shippedFiles(root).map(([name]) => name)).to.deep.equal([
      'bin/a',
      'dist/b.js',
      'dist/c/d.js',
      'package.json',
    ]);
  });

  it('reports tools that cannot be installed, and makes no image', async () => {
    Object.assign(engine, { installing: 100, complaint: 'no network\n' });
    expect((await failure()).message).to.equal('installing the tools failed with status 100.\nno network');
    expect(engine.requests).not.to.include('POST /commit');
    expect(engine.left).to.deep.equal([]);
  });

  it('has the same default images as the Dockerfile', () => {
    expect(readFileSync(join(ROOT, 'docker/Dockerfile'), 'utf8')).to.include(
      `ARG BASE_IMAGE=${baseImage()}\nARG NODE_IMAGE=${nodeImage()}\n`,
    );
  });

  it('gives the container its time scale, which is auto unless another is asked for', async () => {
    withEveryImage();
    await run();
    expect(engine.last.job.options).to.deep.equal({ target: 'bmv2', timeScale: 'auto' });
    await run({}, { timeScale: 7, observePaths: false });
    expect(engine.last.job.options).to.deep.equal({ target: 'bmv2', timeScale: 7, observePaths: false });
  });

  it('sweeps in one container, and keeps the finished failures outside it', async () => {
    withEveryImage();
    const scenario = scenarioFromDocument(SQUARE);
    const { failures } = await sweep(scenario, { jobs: 1 });
    const asked = [];
    engine.says = [];
    engine.answers = ({ failure }) =>
      asked.push(failure) === 3 ? [{ error: 'a switch died', isBadInput: false }] : [{ result: failures[failure] }];
    const options = { target: 'docker', folder: scratchFolder() };
    expect((await rejection(sweep(scenario, options))).message).to.equal('a switch died');
    expect(await sweep(scenario, options)).to.deep.include({ target: 'docker', clock: 'real', complete: true });
    expect(asked).to.deep.equal([0, 1, 2, ...failures.keys()].filter((index, at) => at < 3 || index >= 2));
    expect(engine.made).to.have.length(2);
    expect(engine.left).to.deep.equal([]);
  });

  it("passes a shell's commands in, and its output and status out", async () => {
    withEveryImage();
    let typed = '';
    engine.says = [{ result: 'ready' }];
    engine.answers = (request) => {
      typed += request.typed ?? '';
      return request.typed === null ? [`got ${typed}`, { result: [{ command: 'x', error: 'no' }], isLast: true }] : [];
    };
    const { stdout, exitCode } = await switchover(['shell', 'ring8', '--target', 'docker'], { input: 'links\nx' });
    expect(stdout).to.equal('got links\nx');
    expect(exitCode).to.equal(2);
    expect(engine.last.job.options).to.include({ timeScale: 'auto', isTerminal: false });
    expect(engine.left).to.deep.equal([]);
  });

  it("copies in a scheme's files by their real paths, when it is named through a link", async () => {
    withEveryImage();
    const link = join(scratchFolder(), 'link');
    const folder = realpathSync(join(ROOT, 'examples/arborescences'));
    symlinkSync(folder, link);
    await run({}, { scheme: await loadScheme(join(link, 'scheme.js')) });
    expect(engine.last.job.schemeFiles).to.deep.equal([`/job/files${folder}/scheme.js`]);
    const copied = ['scheme.js', 'trees.js', 'arborescences.p4'].map((name) => `/job/files${folder}/${name}`);
    expect([...engine.last.files.keys()]).to.include.members(copied);
  });

  it('refuses a scheme that imports another package, by file and line, before it asks the engine anything', async () => {
    const example = pathToFileURL(join(ROOT, 'examples/arborescences/scheme.js'));
    const folder = scratchFolder();
    const part = "/*\nimport 'old';\n*/\nimport 'fs';\nimport {\n  default as g,\n} from 'graphs/index.js';\n";
    mkdirSync(join(folder, 'node_modules/graphs'), { recursive: true });
    writeFileSync(join(folder, 'node_modules/graphs/index.js'), '');
    writeFileSync(join(folder, 'part.mjs'), part);
    writeFileSync(join(folder, 'mine.mjs'), `import './part.mjs';\nexport { default } from '${example.pathname}';\n`);
    const refusal = await rejection(run({}, { scheme: await loadScheme(join(folder, 'mine.mjs')) }));
    expect(refusal).to.be.instanceOf(InputError);
    expect(refusal.message).to.match(
      /part\.mjs:5: the docker target cannot give a scheme the package "graphs\/index.js"/,
    );
    expect(engine.requests).to.deep.equal([]);
  });

  it("copies in a user's program with what it includes, and reports its errors by its own path", async () => {
    withEveryImage();
    const p4 = scratchFile('mine.p4', '#include "part.p4"\n');
    writeFileSync(join(dirname(p4), 'part.p4'), '// a part');
    engine.says = [{ error: `/job/files${p4}: no good`, isBadInput: true }];
    expect(await failure({ p4 }))
      .to.be.instanceOf(InputError)
      .with.property('message', `${p4}: no good`);
    expect(engine.last.job.document.p4).to.equal(`/job/files${p4}`);
    expect(String(engine.last.files.get(`/job/files${dirname(p4)}/part.p4`))).to.equal('// a part');
    expect(engine.requests).to.include('DELETE /containers/box0').and.not.include('POST /commit');
  });

  it('reports a pull that fails', async () => {
    engine.pullReports = [{ error: 'toomanyrequests' }];
    expect(await failure())
      .to.be.instanceOf(RunError)
      .with.property('message', `Docker could not pull ${BASE}: toomanyrequests`);
  });

  it('reports a container that dies, with the end of its log', async () => {
    withEveryImage();
    Object.assign(engine, { says: [], complaint: 'out of memory\n' });
    expect((await failure()).message).to.equal('the container ended with status 137 and no result.\nout of memory');
    expect(engine.requests).to.include('DELETE /containers/box0');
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
      'DELETE /containers/box0',
    ]);
  });

  it('refuses a scenario that cannot be planned before it asks the engine anything', async () => {
    expect(await failure({ protection: 'ring', links: SQUARE.links.slice(0, 3) })).to.be.instanceOf(InputError);
    expect(engine.requests).to.deep.equal([]);
  });
});

describe('the Docker engine', () => {
  /** A folder as `docker context create` and `docker context use` leave it. */
  function configWith(hosts, currentContext) {
    const DOCKER_CONFIG = scratchFolder();
    writeFileSync(join(DOCKER_CONFIG, 'config.json'), JSON.stringify({ currentContext }));
    for (const [Name, Host] of Object.entries(hosts)) {
      const folder = join(DOCKER_CONFIG, 'contexts/meta', createHash('sha256').update(Name).digest('hex'));
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, 'meta.json'), JSON.stringify({ Name, Endpoints: { docker: { Host } } }));
    }
    return { DOCKER_CONFIG };
  }

  it('is that of DOCKER_HOST, else of DOCKER_CONTEXT, else of the current context', () => {
    const hosts = { a: 'unix:///a.sock', b: 'npipe:////./pipe/b', d: 'tcp://d.example' };
    const optionsOf = (more) => findEndpoint({ ...configWith(hosts, 'a'), ...more }).options;
    expect(optionsOf()).to.deep.equal({ socketPath: '/a.sock' });
    expect(optionsOf({ DOCKER_CONTEXT: 'b' })).to.deep.equal({ socketPath: '//./pipe/b' });
    expect(optionsOf({ DOCKER_CONTEXT: 'd' })).to.include({ protocol: 'http', host: 'd.example', port: 2375 });
    expect(optionsOf({ DOCKER_CONTEXT: 'default' })).to.deep.equal({});
    expect(optionsOf({ DOCKER_CONTEXT: 'b', DOCKER_HOST: 'unix:///c.sock' })).to.deep.equal({});
  });

  it('is not looked for elsewhere when the context is missing or unreadable', () => {
    const environment = configWith({ odd: 'fd://' }, 'gone');
    expect(() => findEndpoint(environment)).to.throw(RunError, 'the context "gone" is not in');
    expect(() => findEndpoint({ ...environment, DOCKER_CONTEXT: 'odd' })).to.throw(RunError, 'fd://, which is not');
    writeFileSync(join(environment.DOCKER_CONFIG, 'config.json'), '{');
    expect(() => findEndpoint(environment)).to.throw(RunError, 'config.json is not JSON');
  });

  it('is found through its context by doctor, which says that an ARM machine emulates the image', async () => {
    const engine = await new MockEngine().start();
    const env = { ...configWith({ rootless: engine.host }, 'rootless'), DOCKER_HOST: '', DOCKER_CONTEXT: '' };
    const { stdout } = await switchover(['doctor', '--target', 'docker'], { env }).finally(() => engine.close());
    expect(stdout)
      .to.include('27.0.0, from the context "rootless"')
      .and.include('arm64, so the amd64 image is emulated');
  });
});
