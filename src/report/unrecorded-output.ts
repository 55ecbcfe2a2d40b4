// The first release kept no record of what it wrote in a folder, so its files are known by how they start.
import { closeSync, openSync, readdirSync, readFileSync, readSync } from 'node:fs';
import { extname, join } from 'node:path';
import { captureFileName } from '../targets/pcap.js';
import type { Result } from '../results/run.js';
import type { Link } from '../topology/topology.js';

const START_BYTES = 512;
const STARTS = new Map([
  ['.json', /^\{"version":1,("kind":"(bench|sweep)"|"target":"\w+",|"name":"[^"]*","protection":"[\w-]+","t)/],
  ['.html', /^<!doctype html>\n[^]*content="default-src &#39;none&#39;; style-src &#39;unsafe-inline&#39;; script-src/],
  ['.csv', /^[\w,]*\bprotection,target,clock\b[\w,]*\n/],
]);
const CAPTURE_START = '4d3cb2a102000400' + '0'.repeat(16) + '0000040001000000';

/** The files of a set that the first release left in a folder. `names` are those that are about to be written. */
export function unrecordedOutput(folder: string, set: string, names: readonly string[]): string[] {
  const looksOurs = (name: string): boolean => {
    const start = startOf(join(folder, name));
    if (name.endsWith('.pcap')) return start.toString('hex').startsWith(CAPTURE_START);
    return STARTS.get(extname(name))?.test(start.toString('latin1')) ?? false;
  };
  const result = (set === 'captures' || set === 'emulate') && looksOurs('result.json') ? resultIn(folder) : undefined;
  if (set === 'captures') {
    const earlier = result?.topology?.links?.map(({ name }, id) => captureFileName({ id, name } as Link)) ?? [];
    const present = new Set(names.length + earlier.length > 0 ? namesIn(folder) : []);
    return [...names, ...earlier].filter((name) => present.has(name) && looksOurs(name));
  }
  const isItsScenario = (): boolean =>
    textOf(join(folder, 'scenario.json')) === `${JSON.stringify(result?.scenario, undefined, 2)}\n`;
  // A table or a page without its result may be a copy that someone has worked on.
  if (!names.some((name) => name.endsWith('.json') && looksOurs(name)) && !result) return [];
  return names.filter((name) => (name === 'scenario.json' ? isItsScenario() : looksOurs(name)));
}

function resultIn(folder: string): Partial<Result> | undefined {
  return unlessItFails(() => JSON.parse(textOf(join(folder, 'result.json')) ?? ''));
}

function namesIn(folder: string): string[] {
  return unlessItFails(() => readdirSync(folder)) ?? [];
}

function textOf(path: string): string | undefined {
  return unlessItFails(() => readFileSync(path, 'utf8'));
}

function startOf(path: string): Buffer {
  const start = Buffer.alloc(START_BYTES);
  unlessItFails(() => {
    const descriptor = openSync(path, 'r');
    try {
      readSync(descriptor, start);
    } finally {
      closeSync(descriptor);
    }
  });
  return start;
}

/** What cannot be read is not known to be ours. */
function unlessItFails<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
