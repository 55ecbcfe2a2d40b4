// The entries of p4/v1model/ring/bundles.p4.
import { entry, type Entity, type Matches, type TableEntry } from '../../p4runtime/index.js';
import type { Wiring } from './algorithms/provisioning.js';
import type { Arc, NodeId } from '../../topology/topology.js';

/** The bits of `links_t`, and the values of `bucket_t`, in p4/shared/ring_headers.p4. */
export const MAX_LINKS = 32;
const BUCKETS = 32;

export function bundleEntries(wiring: Wiring, node: NodeId): Entity[] {
  const arcs = wiring.topology.arcsFrom(node);
  const choice = (match: Matches, arc: Arc, priority: number): Entity[] =>
    whileUp(wiring, { ...match, next_hop: arc.to }, arc, priority);
  const choices = (members: readonly Arc[]): Entity[] => {
    if (members.length === 1) return choice({}, members[0], 1);
    return Array.from({ length: BUCKETS }, (_, bucket) =>
      byPreference(members, bucket).flatMap((arc, rank) => choice({ bucket }, arc, members.length - rank)),
    ).flat();
  };
  return [
    ...arcs.map((arc) => entry('link_bit', { port: arc.port }, 'set_link_bit', { mask: maskOf(wiring, arc) })),
    ...wiring.neighbours(node).flatMap((neighbour) => choices(wiring.bundle(node, neighbour))),
  ];
}

/** A next hop that stands for several neighbours: the first of them that has a live link. */
export function inTurnEntries(wiring: Wiring, node: NodeId, hop: number, neighbours: readonly NodeId[]): TableEntry[] {
  const arcs = neighbours.flatMap((neighbour) => wiring.bundle(node, neighbour));
  return arcs.flatMap((arc, rank) => whileUp(wiring, { next_hop: hop }, arc, arcs.length - rank));
}

function whileUp(wiring: Wiring, key: Matches, arc: Arc, priority: number): TableEntry[] {
  const match = { ...key, down: { value: 0, mask: maskOf(wiring, arc) } };
  return [
    entry('primary_link', match, 'primary_port', { port: arc.port }, { priority }),
    entry('backup_link', match, 'backup_port', { port: arc.port }, { priority }),
  ];
}

function maskOf({ topology }: Wiring, arc: Arc): number {
  return 2 ** topology.arcsFrom(arc.from).indexOf(arc);
}

/** The buckets that share a first choice have different second ones, so a failed member's flows spread out too. */
function byPreference(members: readonly Arc[], bucket: number): Arc[] {
  const first = members[bucket % members.length];
  const others = members.filter((arc) => arc !== first);
  const turn = Math.floor(bucket / members.length) % others.length;
  return [first, ...others.slice(turn), ...others.slice(0, turn)];
}
