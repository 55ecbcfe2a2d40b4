import { InputError } from '../../common/errors.js';
import { Buffer } from '../../common/platform.js';
import { compileFile } from '../../compiler/index.js';
import type { P4Info } from '../../p4info/types.js';
import type { SwitchProgram } from '../../switch/device.js';
import { loadProgram } from '../../switch/index.js';
import { programHash } from '../program.js';
import type { NetworkSpec, Program } from '../target.js';
import { EmbeddedNetwork } from './network.js';

export { EmbeddedNetwork };

interface Loaded {
  readonly program: SwitchProgram;
  readonly p4info: P4Info;
}

/** Many trials of one program compile it once, and keep the machine code that V8 has made for it. */
const loaded = new Map<string, Loaded>();
const MAX_LOADED = 8;

export async function startNetwork(spec: NetworkSpec): Promise<EmbeddedNetwork> {
  const hash = programHash(spec.program);
  const key = `${spec.program.arch} ${spec.program.path} ${hash}`;
  const { program, p4info } = loaded.get(key) ?? compile(spec.program);
  if (loaded.size >= MAX_LOADED && !loaded.has(key)) loaded.clear();
  loaded.set(key, { program, p4info });
  // The code is in this process already, so the device configuration only names it.
  return new EmbeddedNetwork(spec, program, { p4info, deviceConfig: Buffer.from(hash) });
}

function compile({ path, arch, includePaths }: Program): Loaded {
  const compiled = compileFile(path, { includePaths: [...includePaths] });
  if (compiled.arch !== arch) {
    throw new InputError(`this is a ${compiled.arch} program. Add --arch ${compiled.arch}.`, { file: path });
  }
  return { program: loadProgram(compiled), p4info: compiled.p4info };
}
