// As much of Docker's Engine API as the docker target uses, with containers that only recite a script.
// It is an ARM machine with the containerd image store, as a recent Mac is, and so is strict about processors.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join, posix } from 'node:path';
import { createInterface } from 'node:readline';
import tar from 'tar-stream';
import { markedLine, splitLine } from '#src/docker/protocol.js';
import { scratchFolder } from './command.js';

async function filesIn(request) {
  const [archive, files] = [tar.extract(), new Map()];
  archive.on('entry', async ({ name }, content, next) => {
    const chunks = [];
    content.on('data', (chunk) => chunks.push(chunk));
    await once(content, 'end');
    files.set(name, Buffer.concat(chunks));
    next();
  });
  await once(request.pipe(archive), 'finish');
  return files;
}

/** The engine frames a container's output: which stream, and how many bytes. */
function framed(stream, text) {
  const header = Buffer.of(stream, 0, 0, 0, 0, 0, 0, 0);
  header.writeUInt32BE(Buffer.byteLength(text), 4);
  return Buffer.concat([header, Buffer.from(text)]);
}

export class MockEngine {
  images = new Set();
  /** What a listing gives. */
  containers = [];
  /** Every container that was made, as `{ options, files }`. Its ID is "box" and its place here. */
  made = [];
  /** As "METHOD /path". */
  requests = [];
  pullReports = [];
  /** The credentials that each pull came with. */
  logins = [];
  /** The exit status of the container that installs the tools. */
  installing = 0;
  /** A job's messages, and what else it prints. It then ends, unless it `answers` each request with messages. */
  says = [];
  complaint = '';
  answers;

  async start() {
    const socketPath = join(scratchFolder(), 'engine');
    this.host = `unix://${socketPath}`;
    this.server = createServer((request, response) => this.answer(request, response));
    this.server.on('upgrade', (_request, socket) => {
      this.attached = socket.on('error', () => {});
      socket.write('HTTP/1.1 101 UPGRADED\r\nConnection: Upgrade\r\nUpgrade: tcp\r\n\r\n');
    });
    await once(this.server.listen(socketPath), 'listening');
    return this;
  }

  /** The container of the last job. */
  get last() {
    const { options, files } = this.made.at(-1);
    return { options, files, job: JSON.parse(files.get('/job/job.json')) };
  }

  /** The IDs of the containers that have not been removed. */
  get left() {
    return this.made
      .map((_, index) => `box${index}`)
      .filter((id) => !this.requests.includes(`DELETE /containers/${id}`));
  }

  close() {
    this.attached?.destroy();
    this.server.closeAllConnections();
    this.server.close();
  }

  async answer(request, response) {
    const { pathname, searchParams } = new URL(request.url, 'http://engine');
    const call = `${request.method} ${decodeURIComponent(pathname)}`;
    this.requests.push(call);
    const [status, ...documents] = await this.act(call, searchParams, request);
    const lines = documents.map((document) => `${JSON.stringify(document)}\r\n`).join('');
    response.writeHead(status).end(Buffer.isBuffer(documents[0]) ? documents[0] : lines);
  }

  async act(call, query, request) {
    const image = /^GET \/images\/(.+)\/json$/.exec(call)?.[1];
    if (image)
      return this.images.has(image) ? [200, { Id: image, Architecture: 'amd64' }] : [404, { message: 'no such image' }];
    if (call.startsWith('DELETE /images/')) return [200, []];
    if (call.startsWith('DELETE /containers/')) return [204];
    const box = this.made[/\/box(\d+)\//.exec(call)?.[1]];
    const isInstalling = box?.options.Entrypoint?.[0] === '/bin/sh';
    const isForAmd64 = query.get('platform') === 'linux/amd64';
    switch (call.replace(/box\d+/, 'box')) {
      case 'GET /version':
        return [200, { Version: '27.0.0', Os: 'linux', Arch: 'arm64' }];
      case 'GET /containers/json':
        return [200, this.containers];
      case 'GET /images/json':
        return [200, [...this.images].map((name) => ({ RepoTags: [name] }))];
      case 'POST /images/create':
        this.logins.push(
          JSON.parse(Buffer.from(request.headers['x-registry-auth'] ?? '', 'base64url').toString() || 'null'),
        );
        if (!isForAmd64) return [404, { message: 'no matching manifest for linux/arm64' }];
        this.images.add(`${query.get('fromImage')}:${query.get('tag')}`);
        return [200, ...this.pullReports];
      case 'POST /build':
        return [500, { message: 'the classic builder loses the platform (moby/moby#47823)' }];
      case 'POST /commit':
        this.images.add(`${query.get('repo')}:${query.get('tag')}`);
        return [201, { Id: 'image' }];
      case 'POST /containers/create': {
        const options = JSON.parse(Buffer.concat(await request.toArray()));
        if (!isForAmd64 || !this.images.has(options.Image))
          return [404, { message: 'no such image for this platform' }];
        return [201, { Id: `box${this.made.push({ options, files: new Map() }) - 1}` }];
      }
      case 'PUT /containers/box/archive':
        for (const [name, content] of await filesIn(request))
          box.files.set(posix.join(query.get('path'), name), content);
        return [200];
      case 'GET /containers/box/archive':
        return [200, await archiveOf(posix.basename(query.get('path')))];
      case 'POST /containers/box/start':
        this.recite(isInstalling);
        return [204];
      case 'POST /containers/box/wait':
        return [200, { StatusCode: isInstalling ? this.installing : 137 }];
      default:
        return [500, { message: `the mock has no ${call}` }];
    }
  }

  recite(isInstalling) {
    const socket = this.attached;
    const say = (message) => {
      socket.write(typeof message === 'string' ? framed(1, message) : framed(2, markedLine(message)));
      if (message.isLast) socket.end();
    };
    if (!isInstalling) this.says.forEach(say);
    if (isInstalling || !this.answers) return void socket.resume().end(framed(2, this.complaint));
    createInterface({ input: socket }).on('line', (line) => this.answers(splitLine(line)[1]).forEach(say));
  }
}

async function archiveOf(name) {
  const archive = tar.pack();
  archive.entry({ name }, name);
  archive.finalize();
  const chunks = [];
  await once(
    archive.on('data', (chunk) => chunks.push(chunk)),
    'end',
  );
  return Buffer.concat(chunks);
}
