import { separatePrograms } from '../program.js';
import type { NetworkSpec } from '../target.js';
import { EmbeddedNetwork } from './network.js';
import { load } from './programs.js';

export { EmbeddedNetwork };

export async function startNetwork(spec: NetworkSpec): Promise<EmbeddedNetwork> {
  const programs = new Map(separatePrograms(spec.program).map((program) => [program.path, load(program)]));
  return new EmbeddedNetwork(spec, programs);
}
