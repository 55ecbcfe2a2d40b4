// The packets that a switch's generator feeds it. p4/shared/headers.p4 has the other half of the format.

/** Generator applications, as on Tofino. Those from `firstFree` to 7 are for the mechanisms' own timers. */
export const APP = { tick: 0, portDown: 1, portUp: 2, firstFree: 3 } as const;

/** Generator packets are UDP over IPv4 to this port, so that a plain socket can send them. */
export const GENERATOR_UDP_PORT = 49001;
export const GENERATOR_ADDRESSES = { source: '198.18.0.1', destination: '198.18.0.2' } as const;

/** Every interval, a batch of packets whose `packet_id` counts from 0. No packets stops the timer. */
export interface Timer {
  readonly app: number;
  readonly intervalNs: number;
  readonly packets: number;
}

/** The UDP payload: the six bytes that Tofino's generator writes. `port` matters only in a port event. */
export function generatorPayload(app: number, packetId: number, port = 0): Uint8Array {
  return Uint8Array.of(app, 0, port >> 8, port & 0xff, packetId >> 8, packetId & 0xff);
}
