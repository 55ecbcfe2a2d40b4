// What only some targets can do to a network. The others refuse it, so that no result seems to include it.
import { InputError } from '../common/errors.js';
import type { NetworkSpec, TargetName } from './target.js';

/** Whether the links are ours to shape, and not cables between someone's switches. */
export function hasOwnWires(target: TargetName): boolean {
  return target === 'embedded' || target === 'bmv2';
}

export function refuseWhatTargetCannotDo(target: TargetName, spec: NetworkSpec): void {
  const { topology, impairedLinks, reboots, program } = spec;
  if (hasOwnWires(target)) return;
  const refuse = (what: string): never => {
    throw new InputError(`the ${target} target cannot ${what}. Remove that, or use --target embedded or bmv2.`);
  };
  const [impaired] = impairedLinks ?? [];
  const limited = topology.links.find(({ mtu }) => mtu !== undefined);
  if (impaired !== undefined) refuse(`give link ${topology.links[impaired].name} its "loss" or "jitter"`);
  if (limited) refuse(`give link ${limited.name} its "mtu"`);
  if (program.bySwitch) refuse('give a switch a "p4" of its own');
  if (reboots) refuse('"reboot" a switch');
}
