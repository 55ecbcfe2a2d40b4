// RMR 3.4: reverse admission control. A request is admitted if it fits now and after any single failure.
import { surviving, type Failure } from '../../../topology/paths.js';
import type { NodeId } from '../../../topology/topology.js';
import { COINS } from './forwarding.js';
import type { Layout } from './layout.js';

export interface Request {
  readonly from: NodeId;
  readonly to: NodeId;
  readonly bandwidthBps: number;
}

/** Where a request does not fit: from one switch to its neighbour, during a failure or with none. */
export interface Shortfall {
  readonly from: NodeId;
  readonly to: NodeId;
  readonly failure: Failure;
  readonly freeBps: number;
}

/** One direction of a bundle, by the id of its first member's arc. */
type Reservations = Map<number, number>;

export class Admission {
  /** Failures do not coincide, so flows that different ones move can share the same spare capacity. */
  private readonly states: { readonly failure: Failure; readonly reserved: Reservations }[];

  constructor(private readonly layout: Layout) {
    const { links, topology } = layout.wiring;
    const failures: Failure[] = [
      {},
      ...[...links].map((link) => ({ links: [link] })),
      ...topology.nodes.map(({ id }) => ({ nodes: [id] })),
    ];
    this.states = failures.map((failure) => ({ failure, reserved: new Map() }));
  }

  /** Reserves the bandwidth, or reserves nothing and says why. */
  admit(request: Request): Shortfall | undefined {
    const needs = this.states.map((state) => ({ ...state, hops: this.hopsOf(request, state.failure) }));
    for (const { failure, reserved, hops } of needs) {
      for (const [key, { from, to }] of hops) {
        const freeBps = this.freeBps(from, to, failure, reserved.get(key) ?? 0);
        if (freeBps < request.bandwidthBps) return { from, to, failure, freeBps };
      }
    }
    for (const { reserved, hops } of needs) {
      for (const key of hops.keys()) reserved.set(key, (reserved.get(key) ?? 0) + request.bandwidthBps);
    }
    return undefined;
  }

  /** The wrapped path holds the steered one, so it is the one to count. A balanced flow may take either direction. */
  private hopsOf({ from, to }: Request, failure: Failure): Map<number, { from: NodeId; to: NodeId }> {
    const hops = new Map<number, { from: NodeId; to: NodeId }>();
    for (const coin of COINS) {
      const path = this.layout.path(from, to, coin, failure) ?? [];
      for (let index = 1; index < path.length; index++) {
        const [first] = this.layout.wiring.bundle(path[index - 1], path[index]);
        hops.set(first.id, first);
      }
    }
    return hops;
  }

  /** A bundle's members add up, but one flow takes only one of them. */
  private freeBps(from: NodeId, to: NodeId, failure: Failure, reservedBps: number): number {
    const { wiring } = this.layout;
    const members = wiring.bundle(from, to).filter(surviving(failure));
    const capacities = members.map((arc) => wiring.topology.links[arc.link].bandwidthBps);
    return Math.min(capacities.reduce((sum, capacity) => sum + capacity, 0) - reservedBps, ...capacities);
  }
}
