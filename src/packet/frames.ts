// Ethernet frames with UDP in them, as a host's own stack would build them.
import ipaddr from 'ipaddr.js';
import { Buffer } from '../common/platform.js';
import type { Family } from '../topology/addresses.js';
import type { Host } from '../topology/topology.js';
import { GENERATOR_ADDRESSES, GENERATOR_UDP_PORT, generatorPayload } from './generator.js';

export const ETHERNET_BYTES = 14;
export const ETHERTYPE = { ipv4: 0x0800, ipv6: 0x86dd, mpls: 0x8847 } as const;
export const PROTOCOL_UDP = 17;
export const UDP_BYTES = 8;
const HOST_TTL = 64;

export function macBytes(mac: string): Buffer {
  return Buffer.from(mac.replace(/[:-]/g, ''), 'hex');
}

export function addressBytes(address: string): Buffer {
  return Buffer.from(ipaddr.parse(address).toByteArray());
}

/** The MAC address of an IP group (RFC 1112 6.4, RFC 2464 7). */
export function groupMac(group: Buffer): Buffer {
  if (group.length === 4) return Buffer.of(0x01, 0x00, 0x5e, group[1] & 0x7f, group[2], group[3]);
  return Buffer.of(0x33, 0x33, ...group.subarray(12));
}

/** The MAC address that one host sends to, to reach another. */
export function nextHopMac(from: Host, to: Host, family: Family): string {
  const { onLinkPrefix } = from;
  if (family === 'ipv6' || onLinkPrefix === undefined) return from.gatewayMac;
  return ipaddr.IPv4.parse(to.ipv4).match(ipaddr.IPv4.parse(from.ipv4), onLinkPrefix) ? to.mac : from.gatewayMac;
}

/** The ones' complement sum of RFC 1071, added to `sum`. It is 0xffff over bytes whose checksum is right. */
export function onesSum(bytes: Uint8Array, start: number, end: number, sum = 0): number {
  for (let at = start; at < end; at += 2) sum += (bytes[at] << 8) | (at + 1 < end ? bytes[at + 1] : 0);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return sum;
}

export interface IpPacket {
  readonly sourceMac: Buffer;
  readonly destinationMac: Buffer;
  /** Both of 4 bytes, or both of 16. */
  readonly source: Buffer;
  readonly destination: Buffer;
  readonly protocol: number;
  readonly payload: Uint8Array;
  readonly ttl?: number;
}

export interface Datagram extends Omit<IpPacket, 'protocol'> {
  readonly sourcePort: number;
  readonly destinationPort: number;
}

export function ipFrame(packet: IpPacket): Buffer {
  const isIpv4 = packet.source.length === 4;
  const type = Buffer.alloc(2);
  type.writeUInt16BE(isIpv4 ? ETHERTYPE.ipv4 : ETHERTYPE.ipv6);
  const header = isIpv4 ? ipv4Header(packet) : ipv6Header(packet);
  return Buffer.concat([packet.destinationMac, packet.sourceMac, type, header, packet.payload]);
}

/** The UDP checksum is left at zero, which only IPv4 allows. */
export function udpFrame(datagram: Datagram): Buffer {
  const udp = Buffer.alloc(UDP_BYTES);
  udp.writeUInt16BE(datagram.sourcePort, 0);
  udp.writeUInt16BE(datagram.destinationPort, 2);
  udp.writeUInt16BE(UDP_BYTES + datagram.payload.length, 4);
  return ipFrame({ ...datagram, protocol: PROTOCOL_UDP, payload: Buffer.concat([udp, datagram.payload]) });
}

function ipv4Header({ source, destination, protocol, payload, ttl = HOST_TTL }: IpPacket): Buffer {
  const header = Buffer.concat([Buffer.of(0x45, 0, 0, 0, 0, 0, 0x40, 0, ttl, protocol, 0, 0), source, destination]);
  header.writeUInt16BE(header.length + payload.length, 2);
  header.writeUInt16BE(0xffff - onesSum(header, 0, header.length), 10);
  return header;
}

function ipv6Header({ source, destination, protocol, payload, ttl = HOST_TTL }: IpPacket): Buffer {
  const header = Buffer.concat([Buffer.of(0x60, 0, 0, 0, 0, 0, protocol, ttl), source, destination]);
  header.writeUInt16BE(payload.length, 4);
  return header;
}

/** A whole generator packet, for targets that do not send it from a socket. */
export function generatorFrame(app: number, packetId: number, port = 0): Buffer {
  return udpFrame({
    sourceMac: macBytes('02:00:00:02:00:01'),
    destinationMac: macBytes('02:00:00:02:00:02'),
    source: addressBytes(GENERATOR_ADDRESSES.source),
    destination: addressBytes(GENERATOR_ADDRESSES.destination),
    sourcePort: GENERATOR_UDP_PORT,
    destinationPort: GENERATOR_UDP_PORT,
    payload: generatorPayload(app, packetId, port),
  });
}
