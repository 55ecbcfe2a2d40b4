// What stands in for platform.ts in a browser. It has no files: `useFiles` gives them.
import { sha256 } from '@noble/hashes/sha2';
import { Buffer } from 'buffer';
import { parse as parseCsv } from 'csv-parse/browser/esm/sync';
import parseDot from 'dotparser';
import isDeepEqual from 'fast-deep-equal/es6/index.js';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import type { Platform } from './platform-types.js';

// Node's methods take any Uint8Array, where the library's insist on a Buffer.
const { equals, copy } = Buffer.prototype as Buffer;
const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
Buffer.prototype.equals = function (other: Uint8Array) {
  return equals.call(this, asBuffer(other));
};
Buffer.prototype.copy = function (target: Uint8Array, ...range: number[]) {
  return copy.call(this, asBuffer(target), ...range);
};

export { Buffer };
export { basename, dirname, extname, isAbsolute, join, parse, relative, resolve } from 'pathe';

export const platform: Platform = {
  packageRoot: '/p4-switchover',
  versions: {},
  sha256: (bytes) => Buffer.from(sha256(bytes)),
  isDeepEqual,
  // A page cannot ask, and browsers end a tab at about this size.
  memory: () => ({ bytes: 4e9, heapBytes: 2e9 }),
  nextTurn: () => new Promise((resolve) => setTimeout(resolve)),
  csv: () => ({ parse: parseCsv }) as ReturnType<Platform['csv']>,
  dot: () => parseDot,
  xml: () => ({ XMLParser, XMLValidator }),
};
