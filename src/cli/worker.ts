// The thread that does a command's work. It is given the streams and the signals that only a main thread has.
import * as nodeModule from 'node:module';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { isatty, ReadStream } from 'node:tty';
import { parentPort, workerData } from 'node:worker_threads';
import { cacheFolder } from '../common/files/cache.js';
import { ask } from './interruption.js';
import type { Notice, Setup } from './threads.js';

const { args, columns } = workerData as Setup;

// A worker's streams would hold back each write until the event loop turns, which in a long computation is never.
for (const [stream, descriptor] of [
  ['stdout', 1],
  ['stderr', 2],
] as const) {
  Object.assign(process[stream], { isTTY: isatty(descriptor), columns })._writev = (chunks, done) => {
    for (const { chunk } of chunks) ask({ kind: 'write', stream, data: chunk });
    done();
  };
}

// Input is opened only when it is used, since a command in the background is stopped if it reads the terminal.
const piped = process.stdin;
let input: Readable | undefined;
function openInput(): Readable {
  if (isatty(0)) return new ReadStream(0);
  ask({ kind: 'read' });
  return piped;
}
Object.defineProperty(process, 'stdin', { get: () => (input ??= openInput()) });

parentPort!.on('message', (notice: Notice) => {
  if ('signal' in notice) process.emit(notice.signal, notice.signal);
  else Object.assign(process.stdout, notice).emit('resize');
});
parentPort!.unref();

// Node has this from version 22, and checks what it reads back.
(nodeModule as { enableCompileCache?(folder: string): void }).enableCompileCache?.(join(cacheFolder(), 'node'));

// Work that waits for a promise which nothing can settle must not pass for done.
process.once('beforeExit', () => {
  console.error('error: the command is waiting for something that will never happen.');
  process.exit(1);
});

// Libraries look at the streams as they load.
void import('./main.js').then(async ({ main }) => process.exit(await main(args)));
