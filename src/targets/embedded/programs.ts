// Compiling takes longer than a small run, and many trials of one program keep the machine code that V8 has made for it.
import { InputError } from '../../common/errors.js';
import { Buffer } from '../../common/platform/platform.js';
import { compileFile } from '../../compiler/index.js';
import { loadProgram } from '../../switch/index.js';
import { programHash } from '../program.js';
import type { Program } from '../target.js';
import type { Loaded } from './network.js';

const MAX_LOADED = 8;

const loaded = new Map<string, Loaded>();

export function load(program: Program): Loaded {
  const hash = programHash(program);
  const key = `${program.arch} ${program.path} ${hash}`;
  const known = loaded.get(key) ?? loadAnew(program, hash);
  if (loaded.size >= MAX_LOADED && !loaded.has(key)) loaded.clear();
  loaded.set(key, known);
  return known;
}

function loadAnew({ path, arch, includePaths }: Program, hash: string): Loaded {
  const compiled = compileFile(path, { includePaths: [...includePaths] });
  if (compiled.arch !== arch)
    throw new InputError(`this is a ${compiled.arch} program. Add --arch ${compiled.arch}.`, { file: path });
  return {
    program: loadProgram(compiled),
    // The code is in this process already, so the device configuration only names it.
    pipeline: { p4info: compiled.p4info, deviceConfig: Buffer.from(hash) },
    notices: compiled.warnings.filter((warning) => warning.includes(' is deprecated.')),
  };
}
