import { InputError } from '../../common/errors.js';
import { Buffer } from '../../common/platform.js';
import { compileFile } from '../../compiler/index.js';
import { loadProgram } from '../../switch/index.js';
import { programHash, separatePrograms } from '../program.js';
import type { NetworkSpec, Program } from '../target.js';
import { EmbeddedNetwork, type Loaded } from './network.js';

export { EmbeddedNetwork };

/** Many trials of one program compile it once, and keep the machine code that V8 has made for it. */
const loaded = new Map<string, Loaded>();
const MAX_LOADED = 8;

export async function startNetwork(spec: NetworkSpec): Promise<EmbeddedNetwork> {
  const programs = new Map(separatePrograms(spec.program).map((program) => [program.path, load(program)]));
  return new EmbeddedNetwork(spec, programs);
}

function load(program: Program): Loaded {
  const hash = programHash(program);
  const key = `${program.arch} ${program.path} ${hash}`;
  const known = loaded.get(key) ?? compile(program, hash);
  if (loaded.size >= MAX_LOADED && !loaded.has(key)) loaded.clear();
  loaded.set(key, known);
  return known;
}

function compile({ path, arch, includePaths }: Program, hash: string): Loaded {
  const compiled = compileFile(path, { includePaths: [...includePaths] });
  if (compiled.arch !== arch) {
    throw new InputError(`this is a ${compiled.arch} program. Add --arch ${compiled.arch}.`, { file: path });
  }
  return {
    program: loadProgram(compiled),
    // The code is in this process already, so the device configuration only names it.
    pipeline: { p4info: compiled.p4info, deviceConfig: Buffer.from(hash) },
    notices: compiled.warnings.filter((warning) => warning.includes(' is deprecated.')),
  };
}
