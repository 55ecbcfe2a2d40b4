// The commands for multicast groups and mirroring.
import type { MulticastNode } from '../replication-model.js';
import { expectCount, taking, whole, type Command } from './words.js';

/** `PORTS [| LAGS]` */
function membersOf(words: readonly string[]): Pick<MulticastNode, 'ports' | 'lags'> {
  const bar = words.includes('|') ? words.indexOf('|') : words.length;
  const [ports, lags] = [words.slice(0, bar), words.slice(bar + 1)].map((part) => [...new Set(part.map(whole))]);
  return { ports, lags };
}

export const REPLICATION_COMMANDS: Record<string, Command> = {
  mc_mgrp_create(args, model) {
    expectCount(args, 1, 'group');
    if (model.replication.hasGroup(whole(args[0]))) model.warn(`group ${args[0]} has been created already.`);
    else model.replication.setGroup(whole(args[0]), [], 'keep');
  },
  mc_mgrp_destroy: taking('GROUP', ([group], { replication }) => replication.setGroup(whole(group), undefined)),
  mc_node_create([instance, ...members], { replication: { nodes } }) {
    nodes.set(nodes.next(), { instance: whole(instance), ...membersOf(members) });
  },
  mc_node_update([handle, ...members], { replication }) {
    const node = Object.assign(replication.nodes.get(whole(handle)), membersOf(members));
    replication.refresh((other) => other === node);
  },
  mc_node_destroy: taking('NODE', ([handle], { replication }) => {
    const node = replication.nodes.get(whole(handle));
    replication.nodes.set(whole(handle), undefined);
    replication.refresh((other) => other === node, true);
  }),
  mc_node_associate: taking('GROUP NODE', ([group, node], { replication }) => {
    replication.setGroup(whole(group), [...replication.nodesOf(whole(group)), replication.nodes.get(whole(node))]);
  }),
  mc_node_dissociate: taking('GROUP NODE', ([group, handle], { replication }) => {
    const [nodes, node] = [replication.nodesOf(whole(group)), replication.nodes.get(whole(handle))];
    replication.setGroup(
      whole(group),
      nodes.filter((other) => other !== node),
    );
  }),
  mc_set_lag_membership: ([index, ...ports], { replication }) =>
    replication.setLag(whole(index), membersOf(ports).ports),

  mirroring_add: taking('SESSION PORT', ([session, port], { replication }) =>
    replication.setMirror(whole(session), { replicas: [{ port: whole(port), instance: 0 }] }),
  ),
  mirroring_add_mc: taking('SESSION GROUP', ([session, group], { replication }) =>
    replication.setMirror(whole(session), { group: whole(group) }),
  ),
  mirroring_delete: taking('SESSION', ([session], { replication }) => replication.setMirror(whole(session), undefined)),
};
