import type { Arc, NodeId } from '../../../topology/topology.js';
import { endOf, type Segment } from '../../sr/algorithms/index.js';

/**
 * RFC 9860 3.2: a node segment is an RPF Vector with that node's address (RFC 5496), and an adjacency segment is an
 * Explicit RPF Vector with the address of the link's far end (RFC 7891).
 */
export type Vector = Segment;

/** A request for one channel's packets. Its arc points upstream, against the flow of data. */
export interface Join {
  readonly arc: Arc;
  readonly vectors: readonly Vector[];
}

/** A PIM Join/Prune message about one channel. A Prune has no vectors. */
export interface Message extends Join {
  readonly kind: 'join' | 'prune';
}

/** RFC 5496 3.3.2: a router takes its own addresses off the front of the list. */
export function withoutOwn(vectors: readonly Vector[], node: NodeId): readonly Vector[] {
  const first = vectors.findIndex((vector) => endOf(vector) !== node);
  return first < 0 ? [] : vectors.slice(first);
}

export function sameVectors(a: readonly Vector[], b: readonly Vector[]): boolean {
  return a.length === b.length && a.every((vector, index) => sameVector(vector, b[index]));
}

function sameVector(a: Vector, b: Vector): boolean {
  if (a.kind === 'node') return b.kind === 'node' && a.node === b.node;
  return b.kind === 'adjacency' && a.arc === b.arc;
}
