import type { ArcFilter, Failure } from '../../../topology/paths.js';
import type { Arc, NodeId } from '../../../topology/topology.js';
import type { Routing } from './routing.js';

/** One way through a failed resource: the cost from each node to it, across it, and from it to each node. */
interface Crossing {
  readonly before: Float64Array;
  readonly across: number;
  readonly after: Float64Array;
}

/** A failure, as it bears on the paths that the switches go on using because they know nothing of it. */
export class Outage {
  /** 1 for each link that is left. */
  readonly isLeft: Uint8Array;
  /** The arcs that are left. */
  readonly survives: ArcFilter;
  private readonly crossings: Crossing[];

  constructor(
    readonly routing: Routing,
    readonly failure: Failure,
  ) {
    const { links = [], nodes = [] } = failure;
    const isLeft = (this.isLeft = routing.linksInService.slice());
    for (const link of links) isLeft[link] = 0;
    for (const node of nodes) for (const { link } of routing.topology.arcsFrom(node)) isLeft[link] = 0;
    this.survives = (arc) => isLeft[arc.link] === 1;
    const arcs = links.flatMap((link) => routing.topology.arcsOf(link)).filter(routing.usable);
    this.crossings = [
      ...arcs.map((arc) => ({ before: routing.to(arc.from), across: arc.metric, after: routing.from(arc.to) })),
      ...nodes.map((node) => ({ before: routing.to(node), across: 0, after: routing.from(node) })),
    ];
  }

  /** The cost from `source` to each node, once the network has converged. */
  distancesFrom(source: NodeId): Float64Array {
    return this.routing.graph.distances(source, this.routing.metricsOut, this.isLeft);
  }

  /** The cost of the cheapest way between two nodes that goes through the failure. */
  costThrough(from: NodeId, to: NodeId): number {
    let cheapest = Infinity;
    for (let index = 0; index < this.crossings.length; index++) {
      const { before, across, after } = this.crossings[index];
      cheapest = Math.min(cheapest, before[from] + across + after[to]);
    }
    return cheapest;
  }

  /** Whether every equal-cost path avoids the failure. A tie is not enough (RFC 5286 inequalities 1 and 3). */
  spares(from: NodeId, to: NodeId): boolean {
    return this.routing.to(to)[from] < this.costThrough(from, to);
  }

  /** The arcs that a switch can still send on. */
  exits(node: NodeId): Arc[] {
    return this.routing.topology.arcsFrom(node).filter(this.survives);
  }

  /** RFC 7490 section 2: the other nodes that `source` reaches without crossing the failure. */
  pSpace(source: NodeId): NodeId[] {
    return this.nodesWhere((node) => node !== source && this.spares(source, node));
  }

  /** RFC 7490 section 2: the same for any of its neighbours, since `source` can choose the first hop. */
  extendedPSpace(source: NodeId): NodeId[] {
    const exits = this.exits(source);
    return this.nodesWhere((node) => node !== source && exits.some((exit) => this.spares(exit.to, node)));
  }

  /** RFC 9855 section 2: the nodes that reach `destination` without crossing the failure. */
  qSpace(destination: NodeId): NodeId[] {
    return this.nodesWhere((node) => this.spares(node, destination));
  }

  private nodesWhere(test: (node: NodeId) => boolean): NodeId[] {
    return this.routing.topology.nodes.map(({ id }) => id).filter(test);
  }
}
