import type { Params, TableEntry } from '../../../p4runtime/index.js';
import type { Binding, Detour, Routing, Segment } from '../algorithms/index.js';
import type { Flow } from '../../../scenario/types.js';
import type { Arc, NodeId } from '../../../topology/topology.js';

/** An action with its parameters, not yet tied to a key. */
export interface Call {
  readonly action: string;
  readonly params: Params;
}

/** A way out of a switch for a packet whose active segment ends at `target`. A primary path has no segments. */
export interface Path extends Detour {
  readonly target: NodeId;
  /** What it adds to the packet's count of repairs. */
  readonly repairs: number;
}

/** A next hop's id or, where several are of equal cost, their group's. */
export interface NextHopRef {
  readonly id: number;
  readonly isGroup: boolean;
}

/** How segments are written: all that differs between SR-MPLS and SRv6. */
export interface Dataplane {
  /** What a switch does with a packet that is for `destination`'s hosts, or for itself. These never change. */
  fixedEntries(node: NodeId): TableEntry[];
  /** Gives a flow its explicit list, at its first switch. */
  policy(flow: Flow, segments: readonly Segment[]): Call;
  nodeSegment(node: NodeId, target: NodeId, nextHop: NextHopRef): TableEntry;
  adjacencySegment(arc: Arc, nextHop: number): TableEntry;
  bindingSegment(binding: Binding, nextHop: number): TableEntry;
  /** The action of the `path` table. */
  path(path: Path): Call;
  /** Adapts an adjacency segment's detour to this data plane. Undefined if it then does not fit. */
  adjacencyDetour(routing: Routing, detour: Detour, neighbour: NodeId): Detour | undefined;
  /** What goes on the wire for a list that is first read at `reader`, first segment first. */
  encode(reader: NodeId, segments: readonly Segment[]): (number | string)[];
}

/** The names of the parameters that hold a list: `label1`, `label2` and so on. */
export function numbered(name: string, count: number): string[] {
  return Array.from({ length: count }, (_, index) => `${name}${index + 1}`);
}

/** Adds a list to `params`, last value first, with `unused` for the rest of `names`. */
export function withList(
  params: Record<string, number | string>,
  names: readonly string[],
  values: readonly (number | string)[],
  unused: number,
): Params {
  for (let index = 0; index < names.length; index++) {
    params[names[index]] = index < values.length ? values[values.length - 1 - index] : unused;
  }
  return params;
}
