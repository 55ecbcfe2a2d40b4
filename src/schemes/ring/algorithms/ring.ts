// The terms of draft-ietf-mpls-rmr-06 ("RMR"), section 1.1.
import type { NodeId } from '../../../topology/topology.js';

export const DIRECTIONS = ['clockwise', 'anticlockwise'] as const;
export type Direction = (typeof DIRECTIONS)[number];

/** RMR 3: how a source picks a direction. */
export const POLICIES = ['shortest', ...DIRECTIONS, 'balanced'] as const;
export type Policy = (typeof POLICIES)[number];

/** RMR 3.7's three proposals, in its order, and none. */
export const LOOP_GUARDS = ['ttl-2n', 'ttl-exact', 'label', 'off'] as const;
export type LoopGuard = (typeof LOOP_GUARDS)[number];

/** RMR 3.1 and 3.3: what provisioning can say of a link. */
export const LINK_OVERRIDES = [...DIRECTIONS, 'express', 'none'] as const;
export type LinkOverride = (typeof LINK_OVERRIDES)[number];

export const MAX_TTL = 255;

/** A packet that is wrapped at the last link crosses 2n - 2 links at most, and its TTL must last. */
export const MAX_RING_NODES = Math.floor((MAX_TTL + 2) / 2);

export function opposite(direction: Direction): Direction {
  return direction === 'clockwise' ? 'anticlockwise' : 'clockwise';
}

/** An identified ring or, with `isHalf`, a half-ring (RMR 7.1): one with no link from its last node to its first. */
export class Ring {
  private readonly indexes: ReadonlyMap<NodeId, number>;

  constructor(
    readonly id: number,
    readonly master: NodeId,
    /** Clockwise. */
    readonly nodes: readonly NodeId[],
    readonly isHalf: boolean,
  ) {
    this.indexes = new Map(nodes.map((node, index) => [node, index]));
  }

  has(node: NodeId): boolean {
    return this.indexes.has(node);
  }

  /** The ring neighbour; undefined at the end of a half-ring. */
  next(node: NodeId, direction: Direction): NodeId | undefined {
    const from = this.indexes.get(node);
    if (from === undefined) return undefined;
    const index = from + (direction === 'clockwise' ? 1 : -1);
    return this.isHalf ? this.nodes[index] : this.nodes[(index + this.nodes.length) % this.nodes.length];
  }

  /** The direction from a node to its ring neighbour; undefined if the two are not neighbours. */
  directionOf(from: NodeId, to: NodeId): Direction | undefined {
    return DIRECTIONS.find((direction) => this.next(from, direction) === to);
  }

  /** The nodes clockwise, beginning with the master. */
  fromMaster(): NodeId[] {
    const index = this.nodes.indexOf(this.master);
    return [...this.nodes.slice(index), ...this.nodes.slice(0, index)];
  }
}
