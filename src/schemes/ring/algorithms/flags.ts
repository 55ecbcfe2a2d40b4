// RMR 4.1: what each node would advertise once its ring is identified.
import type { NodeId } from '../../../topology/topology.js';
import type { Wiring } from './provisioning.js';
import type { Ring } from './ring.js';

/** RMR 1.1: the two-bit ring direction. */
export const RING_DIRECTION = { undefined: 0b00, clockwise: 0b01, anticlockwise: 0b10, express: 0b11 } as const;

const SUPPORTS_BFD = 0b100;
const USES_BFD = 0b01;

export interface Advertisement {
  /** MV, SS, SO, SU and M. No signalling protocol is supported or used, because the controller hands out labels. */
  readonly nodeFlags: number;
  readonly neighbours: readonly {
    readonly node: NodeId;
    readonly direction: keyof typeof RING_DIRECTION;
    /** RD and OAM. */
    readonly flags: number;
  }[];
}

export function advertisement(wiring: Wiring, ring: Ring, node: NodeId, usesHellos: boolean): Advertisement {
  const { mastership } = wiring.provisioning.nodes[node];
  return {
    nodeFlags: (mastership << 14) | (SUPPORTS_BFD << 9) | Number(node === ring.master),
    neighbours: wiring.neighbours(node).map((neighbour) => {
      const direction = ringDirection(wiring, ring, node, neighbour);
      const flags = (RING_DIRECTION[direction] << 14) | ((usesHellos ? USES_BFD : 0) << 12);
      return { node: neighbour, direction, flags };
    }),
  };
}

function ringDirection(wiring: Wiring, ring: Ring, node: NodeId, neighbour: NodeId): keyof typeof RING_DIRECTION {
  const isKeptOff = wiring.bundle(node, neighbour).every((arc) => wiring.override(arc) === 'none');
  return ring.directionOf(node, neighbour) ?? (ring.has(neighbour) && !isKeptOff ? 'express' : 'undefined');
}
