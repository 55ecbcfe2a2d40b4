// Values as people write them, and the byte strings that carry them (P4Runtime 8.4).
import ipaddr from 'ipaddr.js';
import { InputError } from '../common/errors.js';
import { Buffer } from '../common/platform/platform.js';

/** A whole number, a flag, big-endian bytes, or text: an IPv4, IPv6 or MAC address, or a decimal or 0x number. */
export type Value = number | bigint | boolean | string | Uint8Array;

/** A number wherever that is exact, because bigints are many times slower. */
export type Integer = number | bigint;

const EXACT_BITS = 53;
const MAC_ADDRESS = /^[0-9a-f]{1,2}(:[0-9a-f]{1,2}){5}$/i;
const PLAIN_IPV4 = /^(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)$/;
const NUMERAL = /^(\d+|0x[0-9a-f]+|0b[01]+)$/i;

// Controllers repeat a few addresses and labels in a great many entries, so conversions are remembered.
const CACHE_SIZE = 1 << 16;
const parsedTexts = new Map<string, Integer>();
const textBytes = new Map<string, Uint8Array>();
const byteStrings = new Map<number | string, Uint8Array>();

/** Ports, ids and most labels are below this, and need no hashing. */
const SMALL_VALUES = 1 << 15;
const smallByteStrings = new Array<Uint8Array | undefined>(SMALL_VALUES);

function remember<K, V>(cache: Map<K, V>, key: K, value: V): V {
  if (cache.size >= CACHE_SIZE) cache.clear();
  cache.set(key, value);
  return value;
}

function narrow(value: bigint): Integer {
  return value <= Number.MAX_SAFE_INTEGER ? Number(value) : value;
}

function parseText(text: string): Integer {
  if (NUMERAL.test(text)) return narrow(BigInt(text));
  const octets = PLAIN_IPV4.exec(text)?.slice(1).map(Number);
  if (octets?.every((octet) => octet < 256)) return octets.reduce((value, octet) => 256 * value + octet);
  if (MAC_ADDRESS.test(text)) return text.split(':').reduce((value, octet) => 256 * value + parseInt(octet, 16), 0);
  // The library finds that a text is of the other family by throwing, which is slow.
  if (text.includes(':') && !text.includes('%') && ipaddr.IPv6.isValid(text)) {
    return fromBytes(Uint8Array.from(ipaddr.IPv6.parse(text).toByteArray()));
  }
  throw new InputError(`${JSON.stringify(text)} is not a number or an IPv4, IPv6 or MAC address`);
}

/** The unsigned integer that a value stands for. */
export function toInteger(value: Value): Integer {
  if (typeof value === 'number') {
    if (Number.isSafeInteger(value) && value >= 0) return value;
    if (value > Number.MAX_SAFE_INTEGER) throw new InputError(`${value} is too big to be exact; use a bigint or text`);
  } else if (typeof value === 'string') {
    return parsedTexts.get(value) ?? remember(parsedTexts, value, parseText(value));
  } else if (typeof value === 'boolean') {
    return Number(value);
  } else if (typeof value === 'bigint') {
    if (value >= 0n) return narrow(value);
  } else if (value instanceof Uint8Array) {
    return fromBytes(value);
  }
  throw new InputError(`${formatValue(value)} is not a whole number of 0 or more`);
}

export function fitsWidth(value: Integer, width: number): boolean {
  if (typeof value === 'bigint') return BigInt.asUintN(width, value) === value;
  if (value <= 0x7fffffff) return width >= 31 || value >> width === 0;
  return value < 2 ** width;
}

/** The integer that a value stands for, checked against the width of its field. */
export function toField(value: Value, width: number): Integer {
  const integer = toInteger(value);
  if (!fitsWidth(integer, width)) throw new InputError(`${formatValue(value)} does not fit in bit<${width}>`);
  return integer;
}

/** The byte string for a value, checked against the width of its field. Never change the result. */
export function fieldBytes(value: Value, width: number): Uint8Array {
  if (typeof value !== 'string') return toBytes(toField(value, width));
  const bytes = textBytes.get(value) ?? remember(textBytes, value, toBytes(toInteger(value)));
  return 8 * bytes.length <= width ? bytes : toBytes(toField(value, width));
}

/** The canonical byte string: the shortest that holds the value, and one byte for zero. Never change the result. */
export function toBytes(value: Integer): Uint8Array {
  if (typeof value === 'number' && value < SMALL_VALUES) return (smallByteStrings[value] ??= shortestBytes(value));
  // V8 hashes a bigint by its lowest 64 bits, in which all IPv6 prefixes are alike.
  const key = typeof value === 'bigint' ? value.toString(16) : value;
  return byteStrings.get(key) ?? remember(byteStrings, key, shortestBytes(key));
}

/** Of a number, or of hexadecimal digits. */
function shortestBytes(value: number | string): Uint8Array {
  if (typeof value === 'string')
    return new Uint8Array(Buffer.from(value.length % 2 === 0 ? value : `0${value}`, 'hex'));
  let length = 1;
  for (let limit = 256; value >= limit; limit *= 256) length++;
  const bytes = new Uint8Array(length);
  for (let rest = value; length > 0; rest = Math.floor(rest / 256)) bytes[--length] = rest % 256;
  return bytes;
}

/** Reads a big-endian byte string of any length. */
export function fromBytes(bytes: Uint8Array): Integer {
  if (bytes.length > 6) return narrow(wideFromBytes(bytes));
  let value = 0;
  for (let index = 0; index < bytes.length; index++) value = value * 256 + bytes[index];
  return value;
}

/** Room for an IPv6 address. */
const scratch = new DataView(new ArrayBuffer(16));

function wideFromBytes(bytes: Uint8Array): bigint {
  const padding = scratch.byteLength - bytes.length;
  if (padding < 0) return BigInt(`0x${Buffer.from(bytes).toString('hex')}`);
  for (let at = 0; at < scratch.byteLength; at++) scratch.setUint8(at, at < padding ? 0 : bytes[at - padding]);
  return (scratch.getBigUint64(0) << 64n) | scratch.getBigUint64(8);
}

/** A field's type follows its width, not its value: a number up to 53 bits, a bigint beyond. */
export function forWidth(value: Integer, width: number): Integer {
  return width > EXACT_BITS ? BigInt(value) : Number(value);
}

export function allOnes(width: number): Integer {
  return width > EXACT_BITS ? (1n << BigInt(width)) - 1n : 2 ** width - 1;
}

/** Whether `value` has a bit set after the first `prefixLength` of its `width` bits. */
export function exceedsPrefix(value: Integer, prefixLength: number, width: number): boolean {
  const hostBits = width - prefixLength;
  return typeof value === 'number' ? value % 2 ** hostBits !== 0 : BigInt.asUintN(hostBits, value) !== 0n;
}

/** Whether `value` has a bit set that `mask` does not. */
export function exceedsMask(value: Integer, mask: Integer): boolean {
  return (BigInt(value) & ~BigInt(mask)) !== 0n;
}

/** A value as it was written, for messages. */
export function formatValue(value: unknown): string {
  if (value instanceof Uint8Array) return `0x${Buffer.from(value).toString('hex')}`;
  if (typeof value !== 'object' || value === null) return String(value);
  const fields = Object.entries(value).map(([name, field]) => `${name}: ${formatValue(field)}`);
  return fields.length === 0 ? '{}' : `{ ${fields.join(', ')} }`;
}
