// Compiling takes longer than a small run, and many trials of one program keep the machine code that V8 has made for it.
import { InputError } from '../../common/errors.js';
import { isFile } from '../../common/files/files.js';
import { packagePath } from '../../common/files/package.js';
import { Buffer, relative } from '../../common/platform/platform.js';
import { runCache } from '../../common/files/run-cache.js';
import { compileFile, type Compiled } from '../../compiler/index.js';
import { readSource } from '../../compiler/syntax/preprocessor.js';
import type { P4Info } from '../../p4info/types.js';
import { generateCode, linkProgram, type ProgramCode } from '../../switch/index.js';
import { programHash } from '../program.js';
import type { Program } from '../target.js';
import type { Loaded } from './network.js';

const MAX_LOADED = 8;

const loaded = new Map<string, Loaded>();

/** All that is needed of the compiler, as plain data. */
interface Output {
  readonly key: string;
  readonly sources: Compiled['sources'];
  readonly code: ProgramCode;
  readonly p4info: P4Info;
  readonly notices: readonly string[];
}

export function load(program: Program): Loaded {
  const hash = programHash(program);
  const key = `${program.arch} ${program.path} ${hash}`;
  const known = loaded.get(key) ?? loadAnew(program, key, hash);
  if (loaded.size >= MAX_LOADED && !loaded.has(key)) loaded.clear();
  loaded.set(key, known);
  return known;
}

function loadAnew(program: Program, key: string, hash: string): Loaded {
  let compiled: Compiled | undefined;
  const compileOnce = (): Compiled => (compiled ??= compile(program));
  const name = cacheName(program);
  let output = name === undefined ? undefined : (runCache?.read(name) as Output | undefined);
  if (output?.key !== key || !output.sources.every(isUnchanged)) {
    const { sources, p4info, warnings } = compileOnce();
    const notices = warnings.filter((warning) => warning.includes(' is deprecated.'));
    output = { key, sources, code: generateCode(compileOnce()), p4info, notices };
    if (name !== undefined) runCache?.write(name, output);
  }
  return {
    program: linkProgram(output.code, compileOnce),
    // The code is in this process already, so the device configuration only names it.
    pipeline: { p4info: output.p4info, deviceConfig: Buffer.from(hash) },
    notices: output.notices,
  };
}

/** Only the package's own programs are cached, so that the cache cannot grow. */
function cacheName({ path }: Program): string | undefined {
  const name = relative(packagePath('p4'), path).replace(/[\\/]/g, '-');
  return /^\w[\w-]*\.p4$/.test(name) ? name : undefined;
}

/** The key's hash leaves out the architecture's headers, and a file that a macro names. */
function isUnchanged({ path, text }: Output['sources'][number]): boolean {
  return isFile(path) && readSource(path) === text;
}

function compile({ path, arch, includePaths }: Program): Compiled {
  const compiled = compileFile(path, { includePaths: [...includePaths] });
  if (compiled.arch === arch) return compiled;
  throw new InputError(`this is a ${compiled.arch} program. Add --arch ${compiled.arch}.`, { file: path });
}
