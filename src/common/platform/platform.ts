// All that the embedded target takes from Node. A bundler for browsers follows the `browser` key of package.json, and
// puts platform-browser.ts in this file's place.
import { createHash } from 'node:crypto';
import {
  appendFileSync,
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { totalmem } from 'node:os';
import { dirname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type * as V8 from 'node:v8';
import { BUILD } from '../build.js';
import type { Files, Platform } from './platform-types.js';

export { Buffer } from 'node:buffer';
export { basename, dirname, extname, isAbsolute, join, parse, relative, resolve } from 'node:path';

const load = createRequire(BUILD);

const CHUNK_BYTES = 64 * 1024;

const disk: Files = {
  kind(path) {
    try {
      const found = statSync(path, { throwIfNoEntry: false });
      return found && (found.isFile() ? 'file' : found.isDirectory() ? 'folder' : 'other');
    } catch {
      return undefined;
    }
  },

  /** Reads in chunks, because a pipe or a device has no size to check first. */
  read(path, maxBytes = Infinity) {
    const descriptor = openSync(path, 'r');
    try {
      const chunks: Buffer[] = [];
      for (let total = 0; total <= maxBytes;) {
        const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
        const length = readSync(descriptor, chunk);
        if (length === 0) break;
        chunks.push(chunk.subarray(0, length));
        total += length;
      }
      return Buffer.concat(chunks);
    } finally {
      closeSync(descriptor);
    }
  },

  list: (folder) => readdirSync(folder),
  write: (path, bytes) => writeFileSync(path, bytes),
  append: (path, bytes) => appendFileSync(path, bytes),
  makeFolder,
};

/** Node's own recursion never ends where a folder is there but can have no children, as when it has been deleted. */
export function makeFolder(path: string): void {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return;
  if (dirname(path) !== path) makeFolder(dirname(path));
  try {
    mkdirSync(path);
  } catch (error) {
    // Another process may have just made it.
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw error;
  }
}

export const platform: Platform = {
  files: disk,
  packageRoot: dirname(load.resolve('p4-switchover/package.json')),
  versions: { node: process.versions.node },
  sha256: (bytes) => createHash('sha256').update(bytes).digest(),
  isDeepEqual: isDeepStrictEqual,
  memory: () => ({
    bytes: Math.min(totalmem(), process.constrainedMemory() || Infinity),
    heapBytes: (load('node:v8') as typeof V8).getHeapStatistics().heap_size_limit,
  }),
  nextTurn: () => setImmediate(),
  csv: () => load('csv-parse/sync'),
  dot: () => load('dotparser'),
  xml: () => load('fast-xml-parser'),
};
