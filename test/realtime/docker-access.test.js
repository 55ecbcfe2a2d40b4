// How the docker target reaches an engine over SSH, and logs in to a registry. Every program here is a stand-in.
import { expect } from 'chai';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { connectEngine } from '#src/docker/engine.js';
import { pull } from '#src/docker/pull.js';
import { emulate } from '#src/library/emulate.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { scratchFolder, switchover } from '../support/command.js';
import { MockEngine } from '../support/mock-engine.js';
import { SQUARE } from '../support/square.js';

describe('access to Docker', () => {
  let engine, folder, saved;
  beforeEach(async () => {
    [engine, folder, saved] = [await new MockEngine().start(), scratchFolder(), { ...process.env }];
    const PATH = folder + delimiter + process.env.PATH;
    Object.assign(process.env, { PATH, DOCKER_CONFIG: folder, DOCKER_HOST: engine.host, DOCKER_CONTEXT: '' });
  });
  afterEach(() => {
    for (const name of ['PATH', 'DOCKER_CONFIG', 'DOCKER_HOST', 'DOCKER_CONTEXT']) {
      if (name in saved) process.env[name] = saved[name];
      else delete process.env[name];
    }
    engine.close();
  });

  const install = (name, code) => writeFileSync(join(folder, name), `#!${process.execPath}\n${code}`, { mode: 0o755 });
  const configure = (config) => writeFileSync(join(folder, 'config.json'), JSON.stringify(config));

  describe('over SSH', () => {
    const calls = () => readFileSync(join(folder, 'calls'), 'utf8').trim().split('\n');
    beforeEach(() => {
      const code = `require('fs').appendFileSync(__dirname + '/calls', process.argv.slice(2).join(' ') + '\\n');
        const socket = require('net').connect(${JSON.stringify(engine.host.replace('unix://', ''))});
        process.stdin.pipe(socket).on('close', () => process.stdin.destroy()).pipe(process.stdout);`;
      install('ssh', code);
    });

    it('carries a whole run through the ssh command, on few connections', async () => {
      process.env.DOCKER_HOST = 'ssh://me@localhost:2222';
      engine.says = [{ result: { target: 'bmv2', versions: {} } }];
      const { versions } = await emulate(scenarioFromDocument(SQUARE), { target: 'docker' });
      expect(versions.docker).to.equal('27.0.0');
      expect(engine.left).to.deep.equal([]);
      expect(calls()[0]).to.equal('-T -o ConnectTimeout=8 -l me -p 2222 -- localhost docker system dial-stdio');
      expect(calls().length).to.be.below(engine.requests.length / 2);
    });

    it("leaves a context's user and port to SSH's configuration, and lets the command end", async () => {
      const meta = join(folder, 'contexts/meta', createHash('sha256').update('far').digest('hex'));
      mkdirSync(meta, { recursive: true });
      const Host = 'ssh://localhost/run/my.sock';
      writeFileSync(join(meta, 'meta.json'), JSON.stringify({ Endpoints: { docker: { Host } } }));
      const env = { PATH: process.env.PATH, DOCKER_CONFIG: folder, DOCKER_HOST: '', DOCKER_CONTEXT: 'far' };
      const { stdout } = await switchover(['doctor', '--target', 'docker'], { env });
      expect(stdout).to.include('27.0.0, from the context "far"');
      expect(calls()[0]).to.match(/=8 -- localhost docker --host=unix:\/\/\/run\/my\.sock system dial-stdio$/);
    });

    it('says why ssh refused, or that there is none', async () => {
      process.env.DOCKER_HOST = 'ssh://localhost';
      install('ssh', `console.error('Host key verification failed.'); process.exit(255);`);
      const { detail, remedy } = await connectEngine();
      expect([detail, remedy].join()).to.include('Host key verification failed.').and.include('ssh HOST docker');
      process.env.PATH = scratchFolder();
      expect((await connectEngine()).detail).to.include('the ssh command is not installed');
    });

    it('takes no password, and nothing that ssh or a shell would read as more than a name', async () => {
      for (const address of ['me:secret@localhost', '-v', 'localhost/a;b', 'a%20b@localhost', 'localhost:x']) {
        process.env.DOCKER_HOST = `ssh://${address}`;
        const { ok, detail } = await connectEngine();
        expect(ok, address).to.equal(false);
        expect(detail)
          .to.match(/^DOCKER_HOST has/)
          .and.not.include('secret');
      }
      expect(existsSync(join(folder, 'calls'))).to.equal(false);
    });
  });

  describe('for a pull', () => {
    const HUB = 'https://index.docker.io/v1/';
    const auth = (text) => ({ auth: Buffer.from(text).toString('base64') });
    async function loginFor(name, progress = () => {}) {
      const { docker } = await connectEngine();
      await pull(docker, { name, architecture: 'amd64' }, progress, new AbortController().signal);
      return engine.logins.at(-1);
    }

    it("is the login of the image's own registry, and no other's", async () => {
      configure({
        auths: { [HUB]: auth('me:a:b'), 'https://localhost:5000': auth('you:c'), 'r.test': { identitytoken: 't' } },
      });
      for (const name of ['node:20', 'p4lang/p4c:1.2', 'docker.io/library/node'])
        expect(await loginFor(name)).to.deep.equal({ serveraddress: HUB, username: 'me', password: 'a:b' });
      expect(await loginFor('localhost:5000/p4c')).to.include({ username: 'you', password: 'c' });
      expect(await loginFor('r.test/lab/p4c:1')).to.deep.equal({ serveraddress: 'r.test', identitytoken: 't' });
      expect(await loginFor('other.test/p4c')).to.equal(null);
    });

    it("comes from the registry's helper, or else from the common store", async () => {
      install('docker-credential-own', `console.log('{"Username": "<token>", "Secret": "t"}');`);
      const store = `const isKnown = require('fs').readFileSync(0, 'utf8') === '${HUB}' && process.argv[2] === 'get';
        console.log(isKnown ? '{"Username": "me", "Secret": "s"}' : 'credentials not found in native keychain');
        process.exit(isKnown ? 0 : 1);`;
      install('docker-credential-store', store);
      configure({ credsStore: 'store', credHelpers: { 'r.test': 'own' }, auths: { [HUB]: {} } });
      expect(await loginFor('p4lang/p4c')).to.deep.equal({ serveraddress: HUB, username: 'me', password: 's' });
      expect(await loginFor('r.test/p4c')).to.deep.equal({ serveraddress: 'r.test', identitytoken: 't' });
      expect(await loginFor('other.test/p4c')).to.equal(null);
    });

    it('is none, and the user is told, where the helper is missing', async () => {
      configure({ credsStore: 'absent' });
      const told = [];
      expect(await loginFor('node', (message) => told.push(message))).to.equal(null);
      expect(told).to.include('  No login is used, since docker-credential-absent is not installed');
    });
  });
});
