// TI-LFA (RFC 9855): follow a post-convergence path, with as few segments as can be.
//
// The post-convergence paths from one switch form a graph without cycles. A breadth-first search over it adds one
// segment in each round, so the first list that it finds for a destination is the shortest over all those paths.
import { distancesFrom } from '../../topology/paths.js';
import type { Arc, NodeId } from '../../topology/topology.js';
import type { Outage } from './outage.js';
import type { Detour, Segment } from './segments.js';

/** A detour, and the node that it has brought the packet to. */
interface Waypoint extends Detour {
  readonly node: NodeId;
  readonly adjacencies: number;
}

/** The detours from one switch around one failure, to every destination. */
export class PostConvergence {
  /** The cost from the switch to each node once the network has converged. */
  readonly costs: Float64Array;
  /** For each destination, the best waypoint so far that is in its Q-space. */
  private readonly best: (Waypoint | undefined)[];
  private readonly isWaypoint: Uint8Array;
  private readonly onwardArcs: (Arc[] | undefined)[];
  /** The waypoints of the next round, which all have the same number of segments. */
  private frontier: Waypoint[];
  /** The walk that last came to each node. */
  private readonly visitedBy: Int32Array;

  constructor(
    private readonly outage: Outage,
    source: NodeId,
  ) {
    const { topology } = outage.routing;
    this.costs = distancesFrom(topology, source, outage.survives);
    this.best = new Array<undefined>(this.costs.length);
    this.onwardArcs = new Array<undefined>(this.costs.length);
    this.isWaypoint = new Uint8Array(this.costs.length);
    this.visitedBy = new Int32Array(this.costs.length).fill(-1);
    this.isWaypoint[source] = 1;
    // The first hop is free: the switch picks the port itself.
    this.frontier = this.admit(this.onward(source).map((via) => ({ via, segments: [], node: via.to, adjacencies: 0 })));
  }

  /** Undefined only where the failure cuts the destination off. Destinations with equal detours share one object. */
  detourTo(destination: NodeId): Detour | undefined {
    if (this.costs[destination] === Infinity) return undefined;
    while (!this.best[destination] && this.frontier.length > 0) this.addSegment();
    return this.best[destination];
  }

  private addSegment(): void {
    const candidates: Waypoint[] = [];
    for (const waypoint of this.frontier) {
      for (const node of this.safelyReached(waypoint.node)) {
        if (this.best[node]) continue;
        this.best[node] = waypoint;
        if (!this.isWaypoint[node]) candidates.push(extend(waypoint, { kind: 'node', node }, node));
      }
      for (const arc of this.onward(waypoint.node)) {
        if (!this.isWaypoint[arc.to]) candidates.push(extend(waypoint, { kind: 'adjacency', arc }, arc.to));
      }
    }
    this.frontier = this.admit(candidates);
  }

  /** Keeps one waypoint for each node, best first: node segments before adjacencies, then the nearest. */
  private admit(candidates: Waypoint[]): Waypoint[] {
    candidates.sort((a, b) => a.adjacencies - b.adjacencies || this.costs[a.node] - this.costs[b.node]);
    const admitted: Waypoint[] = [];
    for (const candidate of candidates) {
      if (!this.isWaypoint[candidate.node]) admitted.push(candidate);
      this.isWaypoint[candidate.node] = 1;
    }
    return admitted;
  }

  /** `start`, and the nodes further along that it reaches with no equal-cost branch through the failure. */
  private safelyReached(start: NodeId): NodeId[] {
    const reached = [start];
    for (const node of reached) {
      for (const { to } of this.onward(node)) {
        if (this.visitedBy[to] === start) continue;
        this.visitedBy[to] = start;
        if (this.costs[to] - this.costs[start] < this.outage.costThrough(start, to)) reached.push(to);
      }
    }
    return reached;
  }

  /** The arcs from a node that lie on a post-convergence path. */
  private onward(node: NodeId): Arc[] {
    return (this.onwardArcs[node] ??= this.outage.routing.topology
      .arcsFrom(node)
      .filter((arc) => this.costs[node] + arc.metric === this.costs[arc.to] && this.outage.survives(arc)));
  }
}

function extend({ via, segments, adjacencies }: Waypoint, segment: Segment, node: NodeId): Waypoint {
  return { via, segments: [...segments, segment], node, adjacencies: adjacencies + Number(segment.kind !== 'node') };
}
