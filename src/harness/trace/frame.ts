// What a frame holds, read by the protocols' standards and not by the P4 program.
import ipaddr from 'ipaddr.js';
import { Buffer } from '../../common/platform/platform.js';
import { addressBytes, ETHERNET_BYTES, ETHERTYPE, macBytes, onesSum } from '../../packet/frames.js';
import type { Host } from '../../topology/topology.js';
import type { PacketView } from './types.js';

const IPV4_BYTES = 20;
const IPV6_BYTES = 40;
const LABEL_BYTES = 4;
const SRH_BYTES = 8;
const PROTOCOL = { ipv4: 4, ipv6: 41, routing: 43 } as const;
const PROTOCOL_NAMES: Record<number, string> = { 1: 'ICMP', 6: 'TCP', 17: 'UDP', 58: 'ICMPv6' };

export const formatAddress = (bytes: Uint8Array): string => ipaddr.fromByteArray([...bytes]).toString();
export const formatMac = (bytes: Uint8Array): string =>
  Buffer.from(bytes)
    .toString('hex')
    .replace(/(..)(?!$)/g, '$1:');
const formatType = (etherType: number): string => `EtherType 0x${etherType.toString(16).padStart(4, '0')}`;

/** RFC 3032 2.1. */
function labelStack(bytes: Buffer): PacketView['labels'] {
  const labels = [];
  for (let at = 0; at + LABEL_BYTES <= bytes.length; at += LABEL_BYTES) {
    const word = bytes.readUInt32BE(at);
    labels.push({ label: word >>> 12, ttl: word & 0xff });
    if (word & 0x100) break;
  }
  return labels;
}

function describeIp(bytes: Buffer): string[] {
  const between = (at: number, length: number): string =>
    `${formatAddress(bytes.subarray(at, at + length))} > ${formatAddress(bytes.subarray(at + length, at + 2 * length))}`;
  if (bytes[0] >> 4 === 4 && bytes.length >= IPV4_BYTES) {
    const payload = bytes.subarray(Math.max(IPV4_BYTES, 4 * (bytes[0] & 0x0f)));
    return [`IPv4 ${between(12, 4)} ttl ${bytes[8]}`, ...describePayload(bytes[9], payload)];
  }
  if (bytes[0] >> 4 === 6 && bytes.length >= IPV6_BYTES) {
    return [`IPv6 ${between(8, 16)} hops ${bytes[7]}`, ...describePayload(bytes[6], bytes.subarray(IPV6_BYTES))];
  }
  return [];
}

/** RFC 8754 2. The list is stored last segment first, and shown in the order of travel. */
function describeSegments(bytes: Buffer): string[] {
  const length = SRH_BYTES * (bytes[1] + 1);
  const segments = [];
  for (let at = SRH_BYTES; at + 16 <= Math.min(length, bytes.length); at += 16) {
    segments.unshift(formatAddress(bytes.subarray(at, at + 16)));
  }
  return [`SRH [${segments.join(', ')}] ${bytes[3]} left`, ...describePayload(bytes[0], bytes.subarray(length))];
}

function describePayload(protocol: number, bytes: Buffer): string[] {
  if (protocol === PROTOCOL.ipv4 || protocol === PROTOCOL.ipv6) return describeIp(bytes);
  if (protocol === PROTOCOL.routing && bytes.length >= SRH_BYTES) return describeSegments(bytes);
  return [PROTOCOL_NAMES[protocol] ?? `protocol ${protocol}`];
}

export function viewOf(frame: Buffer): PacketView {
  const etherType = frame.length >= ETHERNET_BYTES ? frame.readUInt16BE(12) : undefined;
  const payload = frame.subarray(ETHERNET_BYTES);
  const labels = etherType === ETHERTYPE.mpls ? labelStack(payload) : [];
  const isKnown = Object.values<number | undefined>(ETHERTYPE).includes(etherType);
  const layers = isKnown ? describeIp(payload.subarray(LABEL_BYTES * labels.length)) : [];
  if (labels.length > 0) layers.unshift(`MPLS [${labels.map(({ label, ttl }) => `${label} ttl ${ttl}`).join(', ')}]`);
  if (layers.length === 0)
    layers.push(etherType === undefined ? 'less than an Ethernet header' : formatType(etherType));
  const ttl = etherType === ETHERTYPE.ipv4 ? payload[8] : etherType === ETHERTYPE.ipv6 ? payload[7] : labels.at(0)?.ttl;
  return { length: frame.length, labels, ttl, summary: layers.join(' | '), hex: frame.toString('hex') };
}

/** Why a host's IP stack would throw the frame away, if it would. */
export function whyDiscarded(host: Host, frame: Buffer): string | undefined {
  if (frame.length < ETHERNET_BYTES) return 'it is less than an Ethernet header';
  const isGroupFrame = (frame[0] & 1) === 1;
  const mac = frame.subarray(0, 6);
  if (!isGroupFrame && !mac.equals(macBytes(host.mac)))
    return `it is for MAC address ${formatMac(mac)}, not ${host.mac}`;

  const etherType = frame.readUInt16BE(12);
  if (etherType !== ETHERTYPE.ipv4 && etherType !== ETHERTYPE.ipv6) return `it is not IP, but ${formatType(etherType)}`;
  const isIpv4 = etherType === ETHERTYPE.ipv4;
  const ip = frame.subarray(ETHERNET_BYTES);
  if (ip.length < (isIpv4 ? IPV4_BYTES : IPV6_BYTES)) return 'its IP header is cut short';
  if (isIpv4 && onesSum(ip, 0, 4 * (ip[0] & 0x0f)) !== 0xffff) return 'its IPv4 header checksum is wrong';

  const [destination, own] = isIpv4 ? [ip.subarray(16, 20), host.ipv4] : [ip.subarray(24, 40), host.ipv6];
  if (destination.equals(addressBytes(own)) || ipaddr.fromByteArray([...destination]).range() === 'multicast')
    return undefined;
  return `it is for ${formatAddress(destination)}, not ${own}`;
}
