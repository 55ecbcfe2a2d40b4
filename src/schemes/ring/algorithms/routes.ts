// Which LSP, or which link outside the rings, each switch uses for a destination.
//
// Routes spread outwards from the destination, a ring or a stretch of other links at a time. Each leads only to
// switches that got theirs earlier, so no mix of primaries and backups can loop.
import { MinHeap } from '../../../common/heap.js';
import type { NodeId } from '../../../topology/topology.js';
import type { LspSet, RingLsp } from './lsp.js';
import type { Wiring } from './provisioning.js';
import { DIRECTIONS, type Direction, type Ring } from './ring.js';

export interface RingRoute {
  readonly kind: 'ring';
  readonly lsp: RingLsp;
  /** A flow's hash picks one of the two, which differ only under the balanced policy. */
  readonly directions: readonly [Direction, Direction];
}

/** Over a link outside the rings. The backup is for a route that detours.ts had no room for. */
export interface DirectRoute {
  readonly kind: 'direct';
  readonly nextHop: NodeId;
  readonly backupHop: NodeId | undefined;
}

export type Route = RingRoute | DirectRoute;

/** The route of each switch that can reach the destination, but for the destination itself. */
export function routesTo(wiring: Wiring, rings: readonly Ring[], lsps: LspSet, to: NodeId): Map<NodeId, Route> {
  return new Spread(wiring, rings, lsps).from(to);
}

class Spread {
  private readonly routes = new Map<NodeId, Route>();
  /** Of the switches that have a route, and of the destination. */
  private readonly costs = new Map<NodeId, number>();
  private readonly unservedRings: Set<Ring>;
  /** Switches with a route whose links outside the rings have not been followed yet. */
  private fresh: NodeId[] = [];

  constructor(
    private readonly wiring: Wiring,
    private readonly rings: readonly Ring[],
    private readonly lsps: LspSet,
  ) {
    this.unservedRings = new Set(rings);
  }

  from(destination: NodeId): Map<NodeId, Route> {
    this.costs.set(destination, 0);
    this.fresh.push(destination);
    while (this.fresh.length > 0) {
      this.serveRings();
      this.followOtherLinks();
    }
    return this.routes;
  }

  /** On each ring that has been reached, the switches that have a route become the hubs of those that do not. */
  private serveRings(): void {
    const reached = [...this.unservedRings]
      .map((ring) => ({ ring, hubs: ring.nodes.filter((node) => this.costs.has(node)) }))
      .filter(({ hubs }) => hubs.length > 0);
    const offers = new Map<NodeId, { route: Route; cost: number }>();
    for (const { ring, hubs } of reached) {
      this.unservedRings.delete(ring);
      for (const node of ring.nodes.filter((member) => !this.costs.has(member))) {
        const offer = this.ringRoute(this.lsps.anchoredOn(ring, hubs), node);
        if (offer.cost < (offers.get(node)?.cost ?? Infinity)) offers.set(node, offer);
      }
    }
    for (const [node, { route, cost }] of offers) {
      this.routes.set(node, route);
      this.costs.set(node, cost);
      this.fresh.push(node);
    }
    // A switch on two rings has just reached its other one, which comes before any link outside them.
    if (offers.size > 0) this.serveRings();
  }

  /** RMR 3: the direction is the source's policy. A tie between the two goes clockwise. */
  private ringRoute(lsp: RingLsp, node: NodeId): { route: Route; cost: number } {
    const costOf = (direction: Direction): number => {
      const leg = lsp.leg(node, direction);
      return leg ? leg.metric + this.costOf(leg.anchor) : Infinity;
    };
    const { policy } = this.wiring.provisioning.nodes[node];
    const shortest = costOf('clockwise') <= costOf('anticlockwise') ? 'clockwise' : 'anticlockwise';
    const hasChoice = DIRECTIONS.every((direction) => lsp.leg(node, direction));
    let directions: readonly [Direction, Direction] = [shortest, shortest];
    if (hasChoice && policy !== 'shortest') directions = policy === 'balanced' ? DIRECTIONS : [policy, policy];
    return { route: { kind: 'ring', lsp, directions }, cost: costOf(shortest) };
  }

  /** Dijkstra's algorithm over the links outside the rings. It stops at a ring that is still to be served. */
  private followOtherLinks(): void {
    const frontier = new MinHeap<NodeId>();
    const offerNeighbours = (node: NodeId): void => {
      for (const neighbour of this.otherNeighbours(node)) frontier.push(this.costVia(neighbour, node), neighbour);
    };
    this.fresh.forEach(offerNeighbours);
    const hubs = new Set<NodeId>();
    while (frontier.size > 0) {
      const node = frontier.pop();
      if (this.costs.has(node)) continue;
      const [nextHop, backupHop] = this.otherNeighbours(node)
        .filter((neighbour) => this.costs.has(neighbour) && !hubs.has(neighbour))
        .sort((a, b) => this.costVia(node, a) - this.costVia(node, b));
      this.routes.set(node, { kind: 'direct', nextHop, backupHop });
      this.costs.set(node, this.costVia(node, nextHop));
      if ([...this.unservedRings].some((ring) => ring.has(node))) hubs.add(node);
      else offerNeighbours(node);
    }
    this.fresh = [...hubs];
  }

  /** The neighbours that share no ring with a switch. */
  private otherNeighbours(node: NodeId): NodeId[] {
    const own = this.rings.filter((ring) => ring.has(node));
    return this.wiring.neighbours(node).filter((neighbour) => !own.some((ring) => ring.has(neighbour)));
  }

  private costVia(node: NodeId, nextHop: NodeId): number {
    return this.wiring.metric(node, nextHop) + this.costOf(nextHop);
  }

  private costOf(node: NodeId): number {
    return this.costs.get(node) ?? Infinity;
  }
}
