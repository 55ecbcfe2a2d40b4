// TI-LFA (RFC 9855): follow a post-convergence path, with as few segments as can be.
//
// The post-convergence paths from one switch form a graph without cycles. Going outwards through it, the best list
// that ends at a node is the best list of an earlier node plus one segment. So it is the shortest over all those paths.
import type { FlatGraph } from '../../../topology/flat-graph.js';
import type { Arc, NodeId } from '../../../topology/topology.js';
import type { Outage } from './outage.js';
import type { Detour, Segment } from './segments.js';

/** What a segment adds to a list's weight. The shorter list is the lighter, and then the one with fewer adjacencies. */
const NODE_SEGMENT = 1 << 16;
const ADJACENCY_SEGMENT = NODE_SEGMENT + 1;

/** A node, with the best list that ends at it. */
class Waypoint {
  /** The list without its last segment. Undefined for the empty list. */
  previous: Waypoint | undefined = undefined;
  /** The adjacency that the list ends with or, if it is empty, the first hop. Undefined for a node segment. */
  arc: Arc | undefined = undefined;
  weight = 2 ** 30 - 1;
  /** The best list that ends in the node's Q-space. */
  toward: Waypoint = this;
  detour: Detour | undefined = undefined;
  /** The last node whose search upstream came here. */
  triedFor: NodeId = -1;

  // Nodes that each have only one way in form a chain, which a search can go up in long strides.
  parent: Waypoint | undefined = undefined;
  ancestor: Waypoint = this;
  depth = 0;

  constructor(readonly node: NodeId) {}

  /** Takes a list if it is lighter than any before, or as light and ends with a node segment. */
  offer(weight: number, previous: Waypoint | undefined, arc: Arc | undefined): void {
    if (weight > this.weight || (weight === this.weight && arc)) return;
    this.weight = weight;
    this.previous = previous;
    this.arc = arc;
  }

  /** Two strides of one length make one of twice that and a step, so any node above is few strides away (Myers, 1983). */
  follow(parent: Waypoint): void {
    const { ancestor } = parent;
    const isPair = parent.depth - ancestor.depth === ancestor.depth - ancestor.ancestor.depth;
    this.parent = parent;
    this.depth = parent.depth + 1;
    this.ancestor = isPair ? ancestor.ancestor : parent;
  }
}

/** The detours from one switch around one failure, to every destination. */
export class PostConvergence {
  /** The cost from the switch to each node once the network has converged. */
  readonly costs: Float64Array;
  private readonly solved: (Waypoint | undefined)[];
  private readonly graph: FlatGraph;

  constructor(
    private readonly outage: Outage,
    private readonly source: NodeId,
  ) {
    this.graph = outage.routing.graph;
    this.costs = outage.distancesFrom(source);
    this.solved = new Array<Waypoint | undefined>(this.costs.length);
  }

  /** Undefined only where the failure cuts the destination off. Destinations with equal detours share one object. */
  detourTo(destination: NodeId): Detour | undefined {
    if (this.costs[destination] === Infinity || destination === this.source) return undefined;
    const { toward } = this.solved[destination] ?? this.solveUpTo(destination);
    return (toward.detour ??= detourOf(toward));
  }

  /** Depth first, on a stack of its own: a path can be thousands of nodes long. */
  private solveUpTo(destination: NodeId): Waypoint {
    const { solved, graph } = this;
    const waiting = [destination];
    while (waiting.length > 0) {
      const depth = waiting.length;
      const node = waiting[depth - 1];
      for (let place = graph.first[node]; place < graph.first[node + 1] && !solved[node]; place++) {
        const from = graph.neighbours[place];
        if (this.arrives(node, place) && from !== this.source && !solved[from]) waiting.push(from);
      }
      if (waiting.length > depth) continue;
      solved[node] ??= this.solve(node);
      waiting.pop();
    }
    return solved[destination]!;
  }

  /** Every node before this one must be solved. */
  private solve(node: NodeId): Waypoint {
    const { first, neighbours, arcs } = this.graph;
    const { topology } = this.outage.routing;
    const waypoint = new Waypoint(node);
    let arrivals = 0;
    let before: Waypoint | undefined;
    let upstream: Waypoint | undefined;
    for (let place = first[node]; place < first[node + 1]; place++) {
      if (!this.arrives(node, place)) continue;
      arrivals++;
      before = this.solved[neighbours[place]];
      // The first hop needs no segment: the switch picks the port itself.
      if (!before) waypoint.offer(0, undefined, topology.reverse(arcs[place]));
      else {
        waypoint.offer(before.weight + ADJACENCY_SEGMENT, before, topology.reverse(arcs[place]));
        upstream = this.better(upstream, before.toward);
      }
    }
    if (arrivals === 1 && before) waypoint.follow(before);

    // Whatever reaches the node safely also reaches one of the nodes just before it, so a safe one cannot be beaten.
    if (upstream && !this.isSafe(upstream, node)) upstream = this.searchUpstream(waypoint);
    if (upstream) waypoint.offer(upstream.weight + NODE_SEGMENT, upstream, undefined);
    waypoint.toward = this.better(upstream, waypoint);
    return waypoint;
  }

  /** The best list that ends before a node and from which ordinary forwarding reaches it. */
  private searchUpstream(end: Waypoint): Waypoint | undefined {
    const { first, neighbours } = this.graph;
    const { node } = end;
    // Along a chain, lists only get better as they end sooner.
    let top = end;
    while (top.parent && this.isSafe(top.parent, node))
      top = this.isSafe(top.ancestor, node) ? top.ancestor : top.parent;

    let best = top === end ? undefined : top;
    if (top.parent) return best;
    const reached = [top.node];
    for (const later of reached) {
      for (let place = first[later]; place < first[later + 1]; place++) {
        const start = this.arrives(later, place) ? this.solved[neighbours[place]] : undefined;
        if (!start || start.triedFor === node || !this.isSafe(start, node)) continue;
        start.triedFor = node;
        best = this.better(best, start);
        reached.push(start.node);
      }
    }
    return best;
  }

  /** Whether a post-convergence path comes to `node` over the link at one of its places in the graph. */
  private arrives(node: NodeId, place: number): boolean {
    const { costs, graph, outage } = this;
    const through = costs[graph.neighbours[place]] + outage.routing.metricsIn[place];
    return through === costs[node] && outage.isLeft[graph.links[place]] === 1;
  }

  /** Whether no equal-cost branch between two nodes of one post-convergence path goes through the failure. */
  private isSafe({ node: from }: Waypoint, to: NodeId): boolean {
    return this.costs[to] - this.costs[from] < this.outage.costThrough(from, to);
  }

  /** The lighter list, or else the one that lets go of the packet sooner. */
  private better(known: Waypoint | undefined, other: Waypoint): Waypoint {
    if (!known || known === other) return other;
    const order = known.weight - other.weight || this.costs[known.node] - this.costs[other.node];
    return order <= 0 ? known : other;
  }
}

function detourOf(end: Waypoint): Detour {
  const segments: Segment[] = [];
  let waypoint = end;
  for (; waypoint.previous; waypoint = waypoint.previous) {
    const { arc, node } = waypoint;
    segments.push(arc ? { kind: 'adjacency', arc } : { kind: 'node', node });
  }
  return { via: waypoint.arc!, segments: segments.toReversed() };
}
