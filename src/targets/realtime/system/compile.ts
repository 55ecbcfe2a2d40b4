// Running one of p4c's back ends, and keeping what it made.
import { execa } from 'execa';
import { createHash } from 'node:crypto';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { cacheFolder } from '../../../common/files/cache.js';
import { InputError, printable, RunError } from '../../../common/errors.js';
import { programHash } from '../../program.js';
import type { NetworkSpec, Program } from '../../target.js';
import { tail, versionOfProgram } from './tools.js';

/** What the compiler is given as its input, and the folder that it must write to. Both are relative. */
export const SOURCE = 'program.p4';
export const OUTPUT = 'out';

const NOTES = 'notes.json';
const DIGEST = 'digest';
const WORKSHOP_PREFIX = 'compiling-';
const MAX_ERROR_LINES = 40;

export interface Compilation {
  readonly compiler: string;
  /** All but the include paths and the source. */
  readonly flags: readonly string[];
  readonly program: Program;
}

export interface Compiled {
  /** The folder that the compiler wrote. */
  readonly folder: string;
  readonly version: string;
  /** Empty when the compiler had nothing to say. */
  readonly warnings: string;
}

export type CompileContext = Partial<Pick<NetworkSpec, 'signal' | 'progress'>>;

/** Compiles, unless this compiler has compiled this text before, and passes the result to `read`. */
export async function compileCached<Value>(
  compilation: Compilation,
  context: CompileContext,
  read: (compiled: Compiled) => Value,
): Promise<Value> {
  const kept = join(cacheFolder(), keyOf(compilation));
  if (isIntact(kept)) return read(compiledIn(kept));
  context.progress?.(`Compiling ${basename(compilation.program.path)} with ${basename(compilation.compiler)}`);
  const workshop = makeWorkshop();
  try {
    const output = await compileIn(workshop, compilation, context.signal);
    const value = read(compiledIn(output));
    keep(output, kept);
    return value;
  } finally {
    rmSync(workshop, { recursive: true, force: true });
  }
}

function keyOf({ compiler, flags, program }: Compilation): string {
  const { size, mtimeMs } = statSync(compiler);
  const identity = JSON.stringify([compiler, size, mtimeMs, flags, programHash(program)]);
  return createHash('sha256').update(identity).digest('hex').slice(0, 32);
}

/** A damaged program might still load, and then give a wrong result. */
function isIntact(folder: string): boolean {
  try {
    return readFileSync(join(folder, DIGEST), 'utf8') === digestOf(folder);
  } catch {
    return false;
  }
}

function digestOf(folder: string): string {
  const hash = createHash('sha256');
  for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort()) {
    const path = join(folder, name);
    if (name !== DIGEST && statSync(path).isFile()) hash.update(`${name}\0`).update(readFileSync(path));
  }
  return hash.digest('hex');
}

function compiledIn(folder: string): Compiled {
  return { folder, ...JSON.parse(readFileSync(join(folder, NOTES), 'utf8')) };
}

/** Beside the cache, so that the result can be renamed into it. A cache that cannot be written is done without. */
function makeWorkshop(): string {
  try {
    mkdirSync(cacheFolder(), { recursive: true });
    return mkdtempSync(join(cacheFolder(), WORKSHOP_PREFIX));
  } catch {
    return mkdtempSync(join(tmpdir(), WORKSHOP_PREFIX));
  }
}

function keep(output: string, kept: string): void {
  try {
    writeFileSync(join(output, DIGEST), digestOf(output));
    if (!isIntact(kept)) rmSync(kept, { recursive: true, force: true });
    renameSync(output, kept);
  } catch {
    // Another run got there first, or there is no cache.
  }
}

/** p4c pastes paths into a shell command, so it is shown only links with plain names. */
async function compileIn(
  workshop: string,
  { compiler, flags, program }: Compilation,
  signal?: AbortSignal,
): Promise<string> {
  const folders = [dirname(program.path), ...program.includePaths];
  const links = new Map([
    [SOURCE, program.path],
    ...folders.map((folder, index) => [`include${index}`, folder] as const),
  ]);
  for (const [name, path] of links) symlinkSync(resolve(path), join(workshop, name));
  const output = join(workshop, OUTPUT);
  mkdirSync(output);

  const includes = folders.flatMap((_, index) => ['-I', `include${index}`]);
  const options = { cwd: workshop, reject: false, all: true, stdin: 'ignore', cancelSignal: signal } as const;
  const result = await execa(compiler, [...flags, ...includes, SOURCE], options);
  signal?.throwIfAborted();
  const said = (result.all ?? '').replace(
    /(?:\.\/)?\b(program\.p4\b|include\d+(?=\/))/g,
    (text, name) => links.get(name) ?? text,
  );
  if (result.failed) throw refusal(compiler, program, said, result.signal ?? (said ? undefined : result.shortMessage));

  const version = await versionOfProgram(compiler);
  writeFileSync(join(output, NOTES), JSON.stringify({ version, warnings: said.trim() }));
  return output;
}

function refusal(compiler: string, { path }: Program, said: string, crash: string | undefined): Error {
  if (crash) return new RunError(`${basename(compiler)} failed on ${path}: ${crash}\n${tail(said)}`.trimEnd());
  const firstLines = said.trim().split('\n').slice(0, MAX_ERROR_LINES).map(printable);
  return new InputError(`${basename(compiler)} refuses this program:\n${firstLines.join('\n')}`, { file: path });
}
