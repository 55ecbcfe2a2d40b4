// Starts the command from its bundle (scripts/bundle-command.js), with the bytecode that V8 made in an earlier run.
import type * as Fs from 'node:fs';
import { createRequire } from 'node:module';
import { Script } from 'node:vm';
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
  const source = canBundle ? readIfThere(BUNDLE)?.toString() : undefined;
  if (source === undefined) return (await import('./main.js')).main(args);

  const hash = source.slice('// '.length, source.indexOf('\n'));
  const cache = new URL(`${args[0].replace('--', '')}-${hash}-${process.version}-${process.arch}.bytecode`, FOLDER);
  const cachedData = readIfThere(cache);
  const script = new Script(source, { filename: BUNDLE.href, cachedData });
  const module = { exports: {} as typeof Main };
  script.runInThisContext()(module, require, new URL('..', import.meta.url));
  const status = await module.exports.main(args);
  // Only after real work does the bytecode hold the functions that the command needs.
  const hasWorked = status === 0 && !args.includes('--help') && !args.includes('-h');
  if (hasWorked && (cachedData === undefined || script.cachedDataRejected)) keep(cache, script);
  return status;
}

function readIfThere(file: URL): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch {
    return undefined;
  }
}

/** V8 trusts what it is given, so the file appears whole or not at all. A read-only package just goes without. */
function keep(cache: URL, script: Script): void {
  const partial = new URL(`${cache.href}.${process.pid}`);
  try {
    fs.accessSync(FOLDER, fs.constants.W_OK);
    fs.writeFileSync(partial, script.createCachedData(), { flush: true });
    fs.renameSync(partial, cache);
  } catch {
    if (fs.existsSync(partial)) fs.rmSync(partial);
  }
}
