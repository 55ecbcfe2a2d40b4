// PIM Join/Prune messages on the wire (RFC 7761 4.9.5), with Join Attributes (RFC 5384 3.4).
import ipaddr from 'ipaddr.js';
import { Buffer } from '../../common/platform/platform.js';
import { addressBytes, ETHERNET_BYTES, ETHERTYPE, groupMac, macBytes, onesSum } from '../../packet/frames.js';

const PROTOCOL_PIM = 103;
const VERSION_2_JOIN_PRUNE = 0x23;
const ALL_PIM_ROUTERS = { ipv4: '224.0.0.13', ipv6: 'ff02::d' } as const;
const ADDRESS_FAMILY = { ipv4: 1, ipv6: 2 } as const;
const ENCODING = { native: 0, withAttributes: 1 } as const;
const SPARSE_BIT = 0x04;
const LAST_ATTRIBUTE_BIT = 0x40;
const ATTRIBUTE_TYPE_MASK = 0x3f;
const NETWORK_CONTROL = 0xc0;
/** State is never refreshed, so it is asked to last until it is pruned. */
const HOLD_FOR_EVER = 0xffff;

/** RFC 5496 section 4 and RFC 7891 section 5. */
export const VECTOR_TYPE = { node: 0, adjacency: 4 } as const;

export interface VectorAttribute {
  readonly type: number;
  readonly address: string;
}

/** A Join or a Prune of one (S,G). */
export interface JoinPrune {
  readonly kind: 'join' | 'prune';
  /** The neighbour that it is meant for. */
  readonly upstream: string;
  readonly source: string;
  readonly group: string;
  readonly vectors: readonly VectorAttribute[];
}

/** A whole Ethernet frame, to ALL-PIM-ROUTERS with a TTL of 1. */
export function encodeJoinPrune(message: JoinPrune, sender: { mac: string; address: string }): Buffer {
  const family = ipaddr.parse(sender.address).kind();
  const [from, to] = [addressBytes(sender.address), addressBytes(ALL_PIM_ROUTERS[family])];
  const pim = Buffer.concat([
    Buffer.of(VERSION_2_JOIN_PRUNE, 0, 0, 0),
    encodedAddress(message.upstream),
    Buffer.of(0, 1), // reserved, and the number of groups
    word(HOLD_FOR_EVER),
    encodedAddress(message.group, ENCODING.native, 0),
    word(message.kind === 'join' ? 1 : 0),
    word(message.kind === 'prune' ? 1 : 0),
    encodedAddress(message.source, message.vectors.length > 0 ? ENCODING.withAttributes : ENCODING.native, SPARSE_BIT),
    ...message.vectors.map((vector, index) => attribute(vector, index === message.vectors.length - 1)),
  ]);
  pim.writeUInt16BE(0xffff - checksum(pim, family === 'ipv6' ? Buffer.concat([from, to]) : undefined), 2);
  const ip = (family === 'ipv4' ? ipv4Header : ipv6Header)(from, to, pim.length);
  return Buffer.concat([groupMac(to), macBytes(sender.mac), word(ETHERTYPE[family]), ip, pim]);
}

/** Every (S,G) Join and Prune in a frame. None if it is another kind of message, or damaged. */
export function decodeJoinPrune(bytes: Uint8Array): JoinPrune[] {
  try {
    const pim = checkedPayload(Buffer.from(bytes));
    return pim?.[0] === VERSION_2_JOIN_PRUNE ? readMessage(new Reader(pim.subarray(4))) : [];
  } catch (error) {
    if (error instanceof RangeError) return [];
    throw error;
  }
}

function word(value: number): Buffer {
  return Buffer.of(value >> 8, value & 0xff);
}

/** RFC 7761 4.9.1. A group or a source has flags and a mask length; a unicast address has neither. */
function encodedAddress(address: string, encoding: number = ENCODING.native, flags?: number): Buffer {
  const bytes = addressBytes(address);
  const family = bytes.length === 4 ? ADDRESS_FAMILY.ipv4 : ADDRESS_FAMILY.ipv6;
  return Buffer.of(family, encoding, ...(flags === undefined ? [] : [flags, 8 * bytes.length]), ...bytes);
}

/** The F bit stays clear, so a router that does not know the type discards it (RFC 7891 section 10). */
function attribute({ type, address }: VectorAttribute, isLast: boolean): Buffer {
  const value = encodedAddress(address);
  return Buffer.of(type | (isLast ? LAST_ATTRIBUTE_BIT : 0), value.length, ...value);
}

/** RFC 7761 4.9: over IPv6 it covers a pseudo-header too. */
function checksum(pim: Buffer, ipv6Addresses: Buffer | undefined): number {
  const pseudoHeader = ipv6Addresses ? onesSum(ipv6Addresses, 0, ipv6Addresses.length, pim.length + PROTOCOL_PIM) : 0;
  return onesSum(pim, 0, pim.length, pseudoHeader);
}

function ipv4Header(from: Buffer, to: Buffer, payloadBytes: number): Buffer {
  const header = Buffer.of(0x45, NETWORK_CONTROL, 0, 0, 0, 0, 0, 0, 1, PROTOCOL_PIM, 0, 0, ...from, ...to);
  header.writeUInt16BE(header.length + payloadBytes, 2);
  header.writeUInt16BE(0xffff - onesSum(header, 0, header.length), 10);
  return header;
}

function ipv6Header(from: Buffer, to: Buffer, payloadBytes: number): Buffer {
  return Buffer.of(0x60 | (NETWORK_CONTROL >> 4), 0, 0, 0, ...word(payloadBytes), PROTOCOL_PIM, 1, ...from, ...to);
}

/** The PIM message in a frame, if its checksum is right. */
function checkedPayload(frame: Buffer): Buffer | undefined {
  const ip = frame.subarray(ETHERNET_BYTES);
  const type = frame.readUInt16BE(ETHERNET_BYTES - 2);
  if (type === ETHERTYPE.ipv4 && ip[9] === PROTOCOL_PIM) {
    const pim = ip.subarray(4 * (ip[0] & 0x0f), ip.readUInt16BE(2));
    return checksum(pim, undefined) === 0xffff ? pim : undefined;
  }
  if (type !== ETHERTYPE.ipv6 || ip[6] !== PROTOCOL_PIM) return undefined;
  const pim = ip.subarray(40, 40 + ip.readUInt16BE(4));
  return checksum(pim, ip.subarray(8, 40)) === 0xffff ? pim : undefined;
}

function readMessage(reader: Reader): JoinPrune[] {
  const messages: JoinPrune[] = [];
  const upstream = reader.address(false).address;
  const groups = reader.take(4)[1];
  for (let index = 0; index < groups; index++) {
    const group = reader.address(true).address;
    const [joined, pruned] = [reader.take(2).readUInt16BE(), reader.take(2).readUInt16BE()];
    for (let nth = 0; nth < joined + pruned; nth++) {
      const { address: source, encoding } = reader.address(true);
      const vectors = encoding === ENCODING.withAttributes ? readVectors(reader) : [];
      messages.push({ kind: nth < joined ? 'join' : 'prune', upstream, source, group, vectors });
    }
  }
  return messages;
}

/** Attributes of other types are passed over. */
function readVectors(reader: Reader): VectorAttribute[] {
  const vectors: VectorAttribute[] = [];
  for (let isLast = false; !isLast;) {
    const [flagsAndType, length] = reader.take(2);
    const value = new Reader(reader.take(length));
    const type = flagsAndType & ATTRIBUTE_TYPE_MASK;
    if (type === VECTOR_TYPE.node || type === VECTOR_TYPE.adjacency) {
      vectors.push({ type, address: value.address(false).address });
    }
    isLast = (flagsAndType & LAST_ATTRIBUTE_BIT) !== 0;
  }
  return vectors;
}

/** Throws a RangeError at anything that a message cannot hold. */
class Reader {
  constructor(private rest: Buffer) {}

  take(length: number): Buffer {
    if (length > this.rest.length) throw new RangeError('the message is cut short');
    const taken = this.rest.subarray(0, length);
    this.rest = this.rest.subarray(length);
    return taken;
  }

  address(hasMask: boolean): { address: string; encoding: number } {
    const [family, encoding] = this.take(hasMask ? 4 : 2);
    if (family !== ADDRESS_FAMILY.ipv4 && family !== ADDRESS_FAMILY.ipv6) throw new RangeError('unknown family');
    const bytes = this.take(family === ADDRESS_FAMILY.ipv4 ? 4 : 16);
    return { address: ipaddr.fromByteArray([...bytes]).toString(), encoding };
  }
}
