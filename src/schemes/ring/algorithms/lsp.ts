// RMR 3.4: ring LSPs and their labels.
import { RunError } from '../../../common/errors.js';
import type { NodeId } from '../../../topology/topology.js';
import type { Wiring } from './provisioning.js';
import { opposite, type Direction, type Ring } from './ring.js';

/** In the whole network. */
const MAX_LSPS = 4095;

export class TooManyLsps extends RunError {
  constructor() {
    super(`the rings need more than the ${MAX_LSPS} LSPs that there are labels for.`);
  }
}

/** The rest of the way along one direction of an LSP. */
export interface Leg {
  readonly nextHop: NodeId;
  /** Where it ends. */
  readonly anchor: NodeId;
  readonly hops: number;
  readonly metric: number;
}

/**
 * A counter-rotating pair of LSPs. The draft's RL_k has one anchor. One for traffic that leaves the ring is anchored
 * on all the hubs that lead there, and ends at the first that it meets: that is our answer to RMR 7.2.
 */
export class RingLsp {
  private readonly legs: Record<Direction, ReadonlyMap<NodeId, Leg>>;

  constructor(
    wiring: Wiring,
    readonly ring: Ring,
    readonly anchors: readonly NodeId[],
    readonly number: number,
  ) {
    this.legs = {
      clockwise: this.measure(wiring, 'clockwise'),
      anticlockwise: this.measure(wiring, 'anticlockwise'),
    };
  }

  /** Undefined at an anchor, and where a half-ring ends before any anchor. */
  leg(node: NodeId, direction: Direction): Leg | undefined {
    return this.legs[direction].get(node);
  }

  /** CL_jk or AL_jk, made to be read: 20003 is the second switch's label for LSP 3 clockwise, and 25003 the other. */
  label(node: NodeId, direction: Direction): number {
    return 10_000 * (1 + (node % 100)) + (direction === 'clockwise' ? 0 : 5000) + this.number;
  }

  /** Works upstream from each anchor, as far as the next. */
  private measure(wiring: Wiring, direction: Direction): Map<NodeId, Leg> {
    const legs = new Map<NodeId, Leg>();
    for (const anchor of this.anchors) {
      let [nextHop, hops, metric] = [anchor, 0, 0];
      let node = this.ring.next(anchor, opposite(direction));
      while (node !== undefined && !this.anchors.includes(node)) {
        metric += wiring.metric(node, nextHop);
        legs.set(node, { nextHop, anchor, hops: ++hops, metric });
        nextHop = node;
        node = this.ring.next(node, opposite(direction));
      }
    }
    return legs;
  }
}

/** Makes each LSP once. */
export class LspSet {
  private readonly lsps = new Map<string, RingLsp>();
  /** RMR 4.5: an LSP keeps its number, and so its labels, when the ring changes. */
  private readonly numbers: Map<string, number>;

  constructor(
    private readonly wiring: Wiring,
    earlier?: LspSet,
  ) {
    this.numbers = new Map(earlier?.numbers);
  }

  all(): RingLsp[] {
    return [...this.lsps.values()];
  }

  anchoredOn(ring: Ring, anchors: readonly NodeId[]): RingLsp {
    const sorted = anchors.toSorted((a, b) => a - b);
    const key = `${ring.id}:${sorted.join()}`;
    let lsp = this.lsps.get(key);
    if (!lsp) this.lsps.set(key, (lsp = new RingLsp(this.wiring, ring, sorted, this.numberOf(key))));
    return lsp;
  }

  private numberOf(key: string): number {
    const number = this.numbers.get(key) ?? this.numbers.size;
    if (number >= MAX_LSPS) throw new TooManyLsps();
    this.numbers.set(key, number);
    return number;
  }
}
