// How a frame travels between a switch's port and the relay: in VXLAN (RFC 7348 section 5), with a network identifier
// for each port. It lets a plain UDP socket read and write whole Ethernet frames, with no native code and no root.

/** The two ends of every tunnel. The addresses are in RFC 2544's range for test equipment. */
export const TUNNEL = { switches: '198.18.1.1', relay: '198.18.1.2', udpPort: 4789 } as const;

const HEADER_BYTES = 8;
const VALID_IDENTIFIER = 0x08;

/** The IPv4, UDP and VXLAN headers, and the frame's own Ethernet header. */
export const TUNNEL_OVERHEAD_BYTES = 20 + 8 + HEADER_BYTES + 14;

/** Ports count from 0 over all the switches. */
export function identifierOf(port: number): number {
  return port + 1;
}

export function encapsulate(port: number, frame: Buffer): Buffer {
  const datagram = Buffer.allocUnsafe(HEADER_BYTES + frame.length).fill(0, 0, HEADER_BYTES);
  datagram[0] = VALID_IDENTIFIER;
  datagram.writeUIntBE(identifierOf(port), 4, 3);
  datagram.set(frame, HEADER_BYTES);
  return datagram;
}

export function decapsulate(datagram: Buffer): [port: number, frame: Buffer] {
  return [datagram.readUIntBE(4, 3) - identifierOf(0), datagram.subarray(HEADER_BYTES)];
}
