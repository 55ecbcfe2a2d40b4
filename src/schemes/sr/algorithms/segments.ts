import type { Arc, NodeId } from '../../../topology/topology.js';
import type { Routing } from './routing.js';

/** RFC 8402 section 3: "go to this node by the shortest paths", or "leave by this link". */
export type Segment =
  | { readonly kind: 'node'; readonly node: NodeId }
  | { readonly kind: 'adjacency'; readonly arc: Arc; readonly binding?: Binding };

/** An adjacency and the node segment after it, which the switch at `arc.from` protects as one. */
export interface Binding {
  readonly arc: Arc;
  readonly target: NodeId;
  /** Its place among that switch's bindings. */
  readonly number: number;
}

/** A way around a failure: out by `via`, along the segments, and from there by the usual shortest paths. */
export interface Detour {
  readonly via: Arc;
  /** Without the destination's own segment. */
  readonly segments: readonly Segment[];
}

/** Where a segment leaves the packet. */
export function endOf(segment: Segment): NodeId {
  return segment.kind === 'node' ? segment.node : segment.arc.to;
}

/** Where a detour lets go of the packet: a node in the destination's Q-space. */
export function releasePoint({ via, segments }: Detour): NodeId {
  return segments.length === 0 ? via.to : endOf(segments[segments.length - 1]);
}

/** One path that a detour takes to the destination, taking the first link at each tie. */
export function detourPath(routing: Routing, detour: Detour, destination: NodeId): Arc[] {
  const steered = follow(detour.via.to, detour.segments, (from, to) => routing.path(from, to));
  return [detour.via, ...steered, ...routing.path(releasePoint(detour), destination)];
}

/** The arcs that a detour can cross, on any equal-cost branch, before it lets go of the packet. */
export function steeredArcs(routing: Routing, { via, segments }: Detour): Arc[] {
  return [via].concat(follow(via.to, segments, (from, to) => routing.branches(from, to)));
}

/** Whether a detour can come to a node, on any equal-cost branch, before it lets go of the packet. */
export function steersThrough(routing: Routing, { via, segments }: Detour, node: NodeId): boolean {
  let from = via.to;
  for (const segment of segments) {
    if (from === node || (segment.kind === 'node' && routing.passes(from, node, segment.node))) return true;
    from = endOf(segment);
  }
  return from === node;
}

function follow(start: NodeId, segments: readonly Segment[], between: (from: NodeId, to: NodeId) => Arc[]): Arc[] {
  let arcs: Arc[] = [];
  let from = start;
  for (const segment of segments) {
    arcs = arcs.concat(segment.kind === 'node' ? between(from, segment.node) : segment.arc);
    from = endOf(segment);
  }
  return arcs;
}
