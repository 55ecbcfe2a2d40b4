// TI-LFA (RFC 9855): follow a post-convergence path, with as few segments as can be.
//
// The post-convergence paths from one switch form a graph without cycles. Going outwards through it, the best list
// that ends at a node is the best list of an earlier node plus one segment. So it is the shortest over all those paths.
import { distancesFrom } from '../../../topology/paths.js';
import type { Arc, NodeId } from '../../../topology/topology.js';
import type { Outage } from './outage.js';
import type { Detour, Segment } from './segments.js';

/** A detour, and the node that it has brought the packet to. */
interface Waypoint extends Detour {
  readonly node: NodeId;
  readonly adjacencies: number;
}

/** What is known about a node once every node before it is done. */
interface Solved {
  /** The last arcs of its post-convergence paths. */
  readonly arrivals: readonly Arc[];
  /** The best list that ends at the node. */
  readonly at: Waypoint;
  /** The best list that ends in the node's Q-space. */
  readonly toward: Waypoint;
  /** The last node whose search upstream came here. */
  triedFor: NodeId;
}

/** The detours from one switch around one failure, to every destination. */
export class PostConvergence {
  /** The cost from the switch to each node once the network has converged. */
  readonly costs: Float64Array;
  private readonly solved: Solved[];

  constructor(
    private readonly outage: Outage,
    private readonly source: NodeId,
  ) {
    this.costs = distancesFrom(outage.routing.topology, source, outage.survives);
    this.solved = new Array<Solved>(this.costs.length);
  }

  /** Undefined only where the failure cuts the destination off. Destinations with equal detours share one object. */
  detourTo(destination: NodeId): Detour | undefined {
    if (this.costs[destination] === Infinity || destination === this.source) return undefined;
    if (!this.solved[destination]) this.solveUpTo(destination);
    return this.solved[destination].toward;
  }

  /** Depth first, on a stack of its own: a path can be thousands of nodes long. */
  private solveUpTo(destination: NodeId): void {
    const waiting = [this.arrivalsAt(destination)];
    while (waiting.length > 0) {
      const arrivals = waiting[waiting.length - 1];
      const unsolved = this.firstUnsolved(arrivals);
      if (unsolved !== undefined) waiting.push(this.arrivalsAt(unsolved));
      else this.solved[arrivals[0].to] = this.solve(arrivals[0].to, waiting.pop()!);
    }
  }

  private firstUnsolved(arrivals: readonly Arc[]): NodeId | undefined {
    for (const { from } of arrivals) if (from !== this.source && !this.solved[from]) return from;
    return undefined;
  }

  private solve(node: NodeId, arrivals: readonly Arc[]): Solved {
    const upstream = this.bestUpstream(node, arrivals);
    let at = upstream && extend(upstream, { kind: 'node', node }, node);
    for (const arc of arrivals) {
      // The first hop needs no segment: the switch picks the port itself.
      if (arc.from === this.source) at = this.better(at, { via: arc, segments: [], node, adjacencies: 0 });
      else if (!upstream || this.better(upstream, this.solved[arc.from].at) !== upstream) {
        at = this.better(at, extend(this.solved[arc.from].at, { kind: 'adjacency', arc }, node));
      }
    }
    return { arrivals, at: at!, toward: this.better(upstream, at!), triedFor: node };
  }

  /** The best list that ends before `node` and from which ordinary forwarding reaches it. */
  private bestUpstream(node: NodeId, arrivals: readonly Arc[]): Waypoint | undefined {
    // Whatever reaches the node safely also reaches one of the nodes just before it, so this cannot be beaten.
    let best: Waypoint | undefined;
    for (const { from } of arrivals) if (from !== this.source) best = this.better(best, this.solved[from].toward);
    if (!best || this.isSafe(best.node, node)) return best;

    best = undefined;
    const earlier = [arrivals];
    for (const arcs of earlier) {
      for (const { from } of arcs) {
        const start = this.solved[from];
        if (from === this.source || start.triedFor === node || !this.isSafe(from, node)) continue;
        start.triedFor = node;
        best = this.better(best, start.at);
        earlier.push(start.arrivals);
      }
    }
    return best;
  }

  /** Whether no equal-cost branch between two nodes of one post-convergence path goes through the failure. */
  private isSafe(from: NodeId, to: NodeId): boolean {
    return this.costs[to] - this.costs[from] < this.outage.costThrough(from, to);
  }

  /** Fewer segments, then fewer adjacency segments, then the one that lets go of the packet sooner. */
  private better(known: Waypoint | undefined, other: Waypoint): Waypoint {
    if (!known) return other;
    const order =
      known.segments.length - other.segments.length ||
      known.adjacencies - other.adjacencies ||
      this.costs[known.node] - this.costs[other.node];
    return order <= 0 ? known : other;
  }

  private arrivalsAt(node: NodeId): Arc[] {
    const { topology } = this.outage.routing;
    let arrivals: Arc[] | undefined;
    for (const leaving of topology.arcsFrom(node)) {
      const arc = topology.reverse(leaving);
      if (this.costs[arc.from] + arc.metric !== this.costs[node] || !this.outage.survives(arc)) continue;
      // Nearly always there is one, and an array that has been pushed to reserves room for many.
      arrivals = arrivals ? [...arrivals, arc] : [arc];
    }
    return arrivals!;
  }
}

function extend({ via, segments, adjacencies }: Waypoint, segment: Segment, node: NodeId): Waypoint {
  return { via, segments: [...segments, segment], node, adjacencies: adjacencies + Number(segment.kind !== 'node') };
}
