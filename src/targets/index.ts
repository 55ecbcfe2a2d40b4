import { refuseWhatTargetCannotDo } from './abilities.js';
import type { Network, NetworkSpec, StartNetwork, TargetName } from './target.js';

/** Docker is not here: it runs a whole `bmv2` run in a container. */
const LOADERS: Record<Exclude<TargetName, 'docker'>, () => Promise<{ startNetwork: StartNetwork }>> = {
  embedded: () => import('./embedded/index.js'),
  bmv2: () => import('./bmv2/index.js'),
  attach: () => import('./attach/index.js'),
  tofino: () => import('./tofino/index.js'),
};

export async function startNetwork(target: keyof typeof LOADERS, spec: NetworkSpec): Promise<Network> {
  refuseWhatTargetCannotDo(target, spec);
  return (await LOADERS[target]()).startNetwork(spec);
}
