// The entries of p4/v1model/ring/bundles.p4.
import { entry, type Entity, type Matches } from '../../p4runtime/index.js';
import type { Wiring } from './algorithms/provisioning.js';
import type { Arc, NodeId } from '../../topology/topology.js';

/** The bits of `links_t`, and the values of `bucket_t`, in p4/shared/ring_headers.p4. */
export const MAX_LINKS = 32;
const BUCKETS = 32;

export function bundleEntries(wiring: Wiring, node: NodeId): Entity[] {
  const arcs = wiring.topology.arcsFrom(node);
  const maskOf = (arc: Arc): number => 2 ** arcs.indexOf(arc);
  const choice = (match: Matches, arc: Arc, priority: number): Entity[] => {
    const whileUp = { ...match, next_hop: arc.to, down: { value: 0, mask: maskOf(arc) } };
    return [
      entry('primary_link', whileUp, 'primary_port', { port: arc.port }, { priority }),
      entry('backup_link', whileUp, 'backup_port', { port: arc.port }, { priority }),
    ];
  };
  const choices = (members: readonly Arc[]): Entity[] => {
    if (members.length === 1) return choice({}, members[0], 1);
    return Array.from({ length: BUCKETS }, (_, bucket) =>
      byPreference(members, bucket).flatMap((arc, rank) => choice({ bucket }, arc, members.length - rank)),
    ).flat();
  };
  return [
    ...arcs.map((arc) => entry('link_bit', { port: arc.port }, 'set_link_bit', { mask: maskOf(arc) })),
    ...wiring.neighbours(node).flatMap((neighbour) => choices(wiring.bundle(node, neighbour))),
  ];
}

/** The buckets that share a first choice have different second ones, so a failed member's flows spread out too. */
function byPreference(members: readonly Arc[], bucket: number): Arc[] {
  const first = members[bucket % members.length];
  const others = members.filter((arc) => arc !== first);
  const turn = Math.floor(bucket / members.length) % others.length;
  return [first, ...others.slice(turn), ...others.slice(0, turn)];
}
