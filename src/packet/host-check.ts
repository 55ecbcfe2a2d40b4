// What a host's IP stack checks before it hands a datagram to a socket.
import { ETHERNET_BYTES, ETHERTYPE, onesSum, PROTOCOL_UDP, UDP_BYTES } from './frames.js';

const IPV6_BYTES = 40;

/** A UDP socket, with the addresses of its host or its group. */
export interface Socket {
  readonly mac: Uint8Array;
  readonly address: Uint8Array;
  readonly port: number;
}

/** Where the payload starts. If the frame is not a good datagram for that socket, it gives what is wrong with it. */
export function udpPayloadAt(frame: Uint8Array, { mac, address, port }: Socket): number | string {
  const isGroupFrame = (frame[0] & 1) === 1;
  if (!isGroupFrame && !holds(frame, 0, mac)) return 'a wrong MAC address';
  const isIpv4 = address.length === 4;
  if (wordAt(frame, 12) !== (isIpv4 ? ETHERTYPE.ipv4 : ETHERTYPE.ipv6)) return 'a wrong EtherType';

  const ip = ETHERNET_BYTES;
  const udp = ip + (isIpv4 ? 4 * (frame[ip] & 0x0f) : IPV6_BYTES);
  if (isIpv4 && onesSum(frame, ip, udp) !== 0xffff) return 'a wrong IPv4 checksum';
  if (!holds(frame, ip + (isIpv4 ? 16 : 24), address)) return 'a wrong IP address';
  if (frame[ip + (isIpv4 ? 9 : 6)] !== PROTOCOL_UDP) return 'a wrong IP protocol';
  return wordAt(frame, udp + 2) === port ? udp + UDP_BYTES : 'a wrong UDP port';
}

function wordAt(frame: Uint8Array, offset: number): number {
  return (frame[offset] << 8) | frame[offset + 1];
}

function holds(frame: Uint8Array, offset: number, expected: Uint8Array): boolean {
  for (let at = 0; at < expected.length; at++) if (frame[offset + at] !== expected[at]) return false;
  return true;
}
