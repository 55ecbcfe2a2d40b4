// How the ring program numbers things. These agree with p4/shared/ring_headers.p4.
import type { RingLsp } from './algorithms/lsp.js';
import { DIRECTIONS, type Direction, type Ring } from './algorithms/ring.js';
import { APP } from '../../packet/generator.js';
import type { NodeId } from '../../topology/topology.js';

export const NO_HOP = 0xffff;
export const MAX_RINGS_AT_A_SWITCH = 32;

export const RING_APP = { indication: APP.firstFree, oam: APP.firstFree + 1 } as const;
export const RING_REASON = { neighbour: 16, lspBroken: 17 } as const;

/** One direction of an LSP. It is also a BFD discriminator, which may not be zero. */
export function lspId(lsp: RingLsp, direction: Direction): number {
  return 1 + 2 * lsp.number + DIRECTIONS.indexOf(direction);
}

/** A way is one direction of one of a switch's rings. Registers hold its state, so it keeps its number for good. */
export class Ways {
  private readonly ringIds = new Map<NodeId, number[]>();

  of(node: NodeId, ring: Ring, direction: Direction): number {
    const ids = this.ringIds.get(node) ?? [];
    if (!ids.includes(ring.id)) this.ringIds.set(node, [...ids, ring.id]);
    const slot = ids.includes(ring.id) ? ids.indexOf(ring.id) : ids.length;
    return 2 * slot + DIRECTIONS.indexOf(direction);
  }

  count(node: NodeId): number {
    return 2 * (this.ringIds.get(node)?.length ?? 0);
  }

  meaning(node: NodeId, way: number): { ringId: number | undefined; direction: Direction } {
    return { ringId: this.ringIds.get(node)?.[way >> 1], direction: DIRECTIONS[way & 1] };
  }
}
