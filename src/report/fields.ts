import { Buffer } from '../common/platform/platform.js';
import { formatAddress, formatMac } from '../harness/trace/frame.js';

const ADDRESS_WORDS = /addr|ip(v4)?\b|src|dst|source|destination|group|subnet|prefix/i;

/** A P4 value as people write it. P4 has only widths, so a 32-bit field is taken for an address by its name. */
export function formatField(name: string, width: number, value: number | bigint | string): string {
  const hex = BigInt(value)
    .toString(16)
    .padStart(Math.ceil(width / 4), '0');
  const last = lastPart(name);
  if (width === 128 || (width === 32 && ADDRESS_WORDS.test(last))) return formatAddress(Buffer.from(hex, 'hex'));
  if (width === 48 && (/mac/i.test(last) || ADDRESS_WORDS.test(last))) return formatMac(Buffer.from(hex, 'hex'));
  return width > 64 || (width === 16 && /type|checksum/i.test(last)) ? `0x${hex}` : String(BigInt(value));
}

/** `ipv4_lpm` for `MyIngress.ipv4_lpm`. */
export function lastPart(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}
