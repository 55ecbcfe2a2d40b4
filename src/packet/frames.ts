// Ethernet frames with UDP in them, as a host's own stack would build them.
import ipaddr from 'ipaddr.js';
import { viewOf } from '../common/bytes.js';
import { Buffer } from '../common/platform/platform.js';
import type { Family } from '../topology/addresses.js';
import type { Host } from '../topology/topology.js';
import { GENERATOR_ADDRESSES, GENERATOR_UDP_PORT, generatorPayload } from './generator.js';

export const ETHERNET_BYTES = 14;
export const ETHERTYPE = { ipv4: 0x0800, ipv6: 0x86dd, mpls: 0x8847 } as const;
export const PROTOCOL_UDP = 17;
export const UDP_BYTES = 8;
const IP_BYTES = { ipv4: 20, ipv6: 40 } as const;
const DONT_FRAGMENT = 0x4000;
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
  const { onLinkPrefix, arp } = from;
  if (family === 'ipv4' && typeof arp === 'object' && Object.hasOwn(arp, to.ipv4)) return arp[to.ipv4];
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
  const frame = frameAround(packet, 0);
  writeIpHeaders(frame, packet, packet.protocol, packet.payload.length);
  return frame;
}

/** The UDP checksum is left at zero, which only IPv4 allows. */
export function udpFrame(datagram: Datagram): Buffer {
  const frame = frameAround(datagram, UDP_BYTES);
  writeUdpHeaders(frame, datagram, datagram.payload.length);
  return frame;
}

/** Writes the Ethernet, IP and UDP headers over zeros. */
export function writeUdpHeaders(frame: Uint8Array, headers: Omit<Datagram, 'payload'>, payloadBytes: number): void {
  const udp = writeIpHeaders(frame, headers, PROTOCOL_UDP, UDP_BYTES + payloadBytes);
  const view = viewOf(frame);
  view.setUint16(udp, headers.sourcePort);
  view.setUint16(udp + 2, headers.destinationPort);
  view.setUint16(udp + 4, UDP_BYTES + payloadBytes);
}

type Addressing = Omit<IpPacket, 'protocol' | 'payload'>;

function ipPayloadAt({ source }: Addressing): number {
  return ETHERNET_BYTES + (source.length === 4 ? IP_BYTES.ipv4 : IP_BYTES.ipv6);
}

/** The payload, after zeros for the headers. */
function frameAround(packet: Omit<IpPacket, 'protocol'>, transportBytes: number): Buffer {
  return Buffer.concat([Buffer.alloc(ipPayloadAt(packet) + transportBytes), packet.payload]);
}

/** Gives the place where the IP payload starts. */
function writeIpHeaders(frame: Uint8Array, headers: Addressing, protocol: number, payloadBytes: number): number {
  const { source, destination, ttl = HOST_TTL } = headers;
  const [view, ip, end] = [viewOf(frame), ETHERNET_BYTES, ipPayloadAt(headers)];
  put(frame, 0, headers.destinationMac);
  put(frame, 6, headers.sourceMac);
  put(frame, end - 2 * source.length, source);
  put(frame, end - source.length, destination);
  if (source.length === 4) {
    view.setUint16(12, ETHERTYPE.ipv4);
    view.setUint32(ip, (0x45 << 24) | (IP_BYTES.ipv4 + payloadBytes));
    view.setUint32(ip + 6, (DONT_FRAGMENT << 16) | (ttl << 8) | protocol);
    view.setUint16(ip + 10, 0xffff - onesSum(frame, ip, end));
  } else {
    view.setUint16(12, ETHERTYPE.ipv6);
    view.setUint8(ip, 0x60);
    view.setUint32(ip + 4, (payloadBytes << 16) | (protocol << 8) | ttl);
  }
  return end;
}

/** For a few bytes, this is quicker than `set`. */
function put(frame: Uint8Array, at: number, bytes: Uint8Array): void {
  for (let index = 0; index < bytes.length; index++) frame[at + index] = bytes[index];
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
