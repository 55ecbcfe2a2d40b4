// Starts the command from its bundle (scripts/bundle-command.js), with the bytecode and compiled P4 of an earlier run.
import type * as Fs from 'node:fs';
import { createRequire } from 'node:module';
import type * as V8 from 'node:v8';
import { Script } from 'node:vm';
import type { RunCache } from '../common/files/run-cache.js';
import type * as Main from './main.js';

/** The commands that people run again and again. The others load the modules one by one. */
const BUNDLED = ['emulate', 'list', 'plan', 'sweep', 'bench', 'report', 'trace', 'shell', 'p4', '--version'];

const FOLDER = new URL('../command/', import.meta.url);
const BUNDLE = new URL('bundle.cjs', FOLDER);

const require = createRequire(BUNDLE);
// An import would also load its promise and stream halves.
const fs = require('node:fs') as typeof Fs;

/** Runs the `switchover` command and gives its exit status. */
export async function start(args: readonly string[]): Promise<number> {
  // A scheme file imports the package's modules, and its errors must be of the very classes that the command knows.
  const canBundle = BUNDLED.includes(args[0]) && !args.some((arg) => /^--scheme(=|$)/.test(arg));
  const source = canBundle ? readIfThere(BUNDLE)?.toString('latin1') : undefined;
  if (source === undefined) return (await import('./main.js')).main(args);

  const hash = source.slice('// '.length, source.indexOf('\n'));
  const fileFor = (name: string): URL => new URL(`${name}-${hash}-${process.version}-${process.arch}.cache`, FOLDER);
  const cache = fileFor(args[0].replace('--', ''));
  const cachedData = readIfThere(cache);
  const script = new Script(source, { filename: BUNDLE.href, cachedData });
  const module = { exports: {} as typeof Main };
  script.runInThisContext()(module, require, new URL('..', import.meta.url));
  module.exports.useRunCache(cacheIn(fileFor));
  const status = await module.exports.main(args);
  // Only after real work does the bytecode hold the functions that the command needs.
  const hasWorked = status === 0 && !args.includes('--help') && !args.includes('-h');
  if (hasWorked && (cachedData === undefined || script.cachedDataRejected))
    keep(cache, () => script.createCachedData());
  return status;
}

function cacheIn(fileFor: (name: string) => URL): RunCache {
  const v8 = (): typeof V8 => require('node:v8') as typeof V8;
  return {
    read(name) {
      try {
        return v8().deserialize(fs.readFileSync(fileFor(name))) as unknown;
      } catch {
        return undefined;
      }
    },
    write: (name, value) => keep(fileFor(name), () => v8().serialize(value)),
  };
}

function readIfThere(file: URL): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch {
    return undefined;
  }
}

/** V8 trusts what it is given, so the file appears whole or not at all. A read-only package just goes without. */
function keep(cache: URL, contents: () => Buffer): void {
  const partial = new URL(`${cache.href}.${process.pid}`);
  try {
    fs.accessSync(FOLDER, fs.constants.W_OK);
    fs.writeFileSync(partial, contents(), { flush: true });
    fs.renameSync(partial, cache);
  } catch {
    if (fs.existsSync(partial)) fs.rmSync(partial);
  }
}
