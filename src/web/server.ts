// Serves a site from memory, on loopback. It has no logic of the lab's, and reads no file that a request names.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import { InputError } from '../common/errors.js';
import type { Site } from './site.js';

/** A browser keeps a user's work by port, so the lab comes back to the same one when it can. */
const USUAL_PORT = 4680;

const TYPES = new Map([
  ['.html', 'text/html'],
  ['.js', 'text/javascript'],
  ['.css', 'text/css'],
  ['.json', 'application/json'],
  ['.svg', 'image/svg+xml'],
]);

/** The page has its policy in itself. A worker's can come only from a header: it may compile, and reach nothing. */
const WORKER_POLICY = "default-src 'none'; script-src 'unsafe-eval'";

export interface SiteServer {
  readonly url: string;
  close(): Promise<void>;
}

/** With no port it takes the usual one, or any that is free if that is taken. */
export async function serveSite(site: Site, port?: number): Promise<SiteServer> {
  const server = createServer((request, response) => answer(site, request, response));
  const listen = (wanted: number): Promise<unknown> => once(server.listen(wanted, '127.0.0.1'), 'listening');
  try {
    await listen(port ?? USUAL_PORT);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'EADDRINUSE' && code !== 'EACCES') throw error;
    const why = code === 'EACCES' ? 'needs privileges' : 'is in use';
    if (port !== undefined) throw new InputError(`port ${port} ${why}. Give --port another, or leave it out.`);
    await listen(0);
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

function answer(site: Site, { method, url = '/', headers }: IncomingMessage, response: ServerResponse): void {
  const refuse = (status: number, reason: string): void =>
    void response.writeHead(status, { 'Content-Type': 'text/plain' }).end(`${reason}\n`);
  // Another site could point its own name at 127.0.0.1, and so read the user's scenario.
  if (!/^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i.test(headers.host ?? ''))
    return refuse(403, 'Use 127.0.0.1 or localhost.');
  if (method !== 'GET' && method !== 'HEAD') return refuse(405, 'Only GET and HEAD are served.');
  const path = url.split('?')[0].slice(1) || 'index.html';
  const content = site.get(path);
  if (!content) return refuse(404, 'There is no such file.');
  response.writeHead(200, {
    'Content-Type': `${TYPES.get(extname(path)) ?? 'text/plain'}; charset=utf-8`,
    'Content-Length': content.length,
    'Cache-Control': 'no-cache',
    'X-Content-Type-Options': 'nosniff',
    ...(path === 'worker.js' && { 'Content-Security-Policy': WORKER_POLICY }),
  });
  response.end(content);
}
