// As much of Docker's Engine API as the docker target uses, with a container that only recites a script.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import tar from 'tar-stream';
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
  containers = [];
  /** As "METHOD /path". */
  requests = [];
  pullReports = [];
  buildReports = [{ stream: 'Step 1/9 : ARG BASE_IMAGE\n' }];
  /** The container's messages, and its standard error. */
  says = [];
  complaint = '';

  async start() {
    const socketPath = join(scratchFolder(), 'engine');
    this.host = `unix://${socketPath}`;
    this.server = createServer((request, response) => this.answer(request, response));
    this.server.on('upgrade', (_request, socket) => {
      this.attached = socket.on('error', () => {}).resume();
      socket.write('HTTP/1.1 101 UPGRADED\r\nConnection: Upgrade\r\nUpgrade: tcp\r\n\r\n');
    });
    await once(this.server.listen(socketPath), 'listening');
    return this;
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
    response.writeHead(status).end(documents.map((document) => `${JSON.stringify(document)}\r\n`).join(''));
  }

  async act(call, query, request) {
    const image = /^GET \/images\/(.+)\/json$/.exec(call)?.[1];
    if (image)
      return this.images.has(image) ? [200, { Id: image, Architecture: 'amd64' }] : [404, { message: 'no such image' }];
    if (call.startsWith('DELETE /images/')) return [200, []];
    if (call.startsWith('DELETE /containers/')) return [204];
    switch (call) {
      case 'GET /version':
        return [200, { Version: '27.0.0', Os: 'linux' }];
      case 'GET /containers/json':
        return [200, this.containers];
      case 'GET /images/json':
        return [200, [...this.images].map((name) => ({ RepoTags: [name] }))];
      case 'POST /images/create':
        this.images.add(`${query.get('fromImage')}:${query.get('tag')}`);
        return [200, ...this.pullReports];
      case 'POST /build':
        this.build = { query, files: await filesIn(request) };
        this.images.add(query.get('t'));
        return [200, ...this.buildReports];
      case 'POST /containers/create':
        this.created = JSON.parse(Buffer.concat(await request.toArray()));
        return [201, { Id: 'box' }];
      case 'PUT /containers/box/archive':
        this.copied = await filesIn(request);
        return [200];
      case 'POST /containers/box/start':
        for (const message of this.says) this.attached.write(framed(1, `${JSON.stringify(message)}\n`));
        this.attached.end(framed(2, this.complaint));
        return [204];
      case 'POST /containers/box/wait':
        return [200, { StatusCode: 137 }];
      default:
        return [500, { message: `the mock has no ${call}` }];
    }
  }
}
