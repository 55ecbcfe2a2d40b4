/** Hashes and checksums as BMv2 computes them: over the fields' bits in order, with zeros to fill the last byte. */

const RECENT_BITS = 8;
const RECENT_WORDS = 16;

/** A CRC of up to 32 bits, in the terms of Williams's "A painless guide to CRC error detection algorithms". */
export interface CrcParameters {
  readonly width: number;
  readonly polynomial: number;
  readonly initial: number;
  readonly reflected: boolean;
  /** By default as `reflected`, which is of the data. */
  readonly isResultReflected?: boolean;
  readonly finalXor: number;
}

function reflect(value: number, width: number): number {
  let reflected = 0;
  for (let bit = 0; bit < width; bit++) reflected = (reflected << 1) | ((value >>> bit) & 1);
  return reflected;
}

/** Table-driven. The register is kept at the bottom of a word if the CRC is reflected, else at the top. */
export class Crc {
  readonly table = new Int32Array(256);
  private readonly start: number;

  constructor(private readonly parameters: CrcParameters) {
    const { width, polynomial, initial, reflected } = parameters;
    this.start = reflected ? reflect(initial, width) : initial << (32 - width);
    for (let byte = 0; byte < 256; byte++) {
      let rest = (reflected ? reflect(byte, 8) : byte) << 24;
      for (let bit = 0; bit < 8; bit++) rest = (rest << 1) ^ (rest < 0 ? polynomial << (32 - width) : 0);
      this.table[byte] = reflected ? reflect(rest, 32) : rest;
    }
  }

  of(bytes: Uint8Array, length: number): number {
    const { width, reflected, isResultReflected = reflected, finalXor } = this.parameters;
    const rest = this.remainderOf(bytes, length);
    return (isResultReflected === reflected ? rest : reflect(rest, width)) ^ finalXor;
  }

  private remainderOf(bytes: Uint8Array, length: number): number {
    const { table } = this;
    const { width, reflected } = this.parameters;
    let rest = this.start;
    if (reflected) {
      for (let index = 0; index < length; index++) rest = table[(rest ^ bytes[index]) & 0xff] ^ (rest >>> 8);
      return rest;
    }
    for (let index = 0; index < length; index++) rest = table[(rest >>> 24) ^ bytes[index]] ^ (rest << 8);
    return rest >>> (32 - width);
  }
}

const CRC8 = new Crc({ width: 8, polynomial: 0x07, initial: 0, reflected: false, finalXor: 0 });
export const CRC16 = new Crc({ width: 16, polynomial: 0x8005, initial: 0, reflected: true, finalXor: 0 });
export const CRC32 = new Crc({ width: 32, polynomial: 0x04c11db7, initial: -1, reflected: true, finalXor: -1 });

/** What a byte adds to CRC-32 when 0, 1, 2 or 3 more follow it in the same step (Kounavis and Berry's slicing, 2005). */
const SLICES = new Int32Array(4 * 256);
SLICES.set(CRC32.table);
for (let at = 256; at < SLICES.length; at++) SLICES[at] = SLICES[SLICES[at - 256] & 0xff] ^ (SLICES[at - 256] >>> 8);

/** Collects bits, then hashes them. Each algorithm returns a word, and empties the hasher for the next use. */
export class Hasher {
  /** Each switch on a path hashes the same flow again. A slot holds a count of words, their CRC-32, and the words. */
  private readonly recent = new Int32Array(RECENT_WORDS << RECENT_BITS);
  /** The upper word of the last `identity`. */
  high = 0;
  private bytes = new Uint8Array(256);
  private view = new DataView(this.bytes.buffer);
  private length = 0;
  private pending = 0;
  private pendingBits = 0;

  /** Adds the low `bits` bits of a word, 1 to 32. */
  push(word: number, bits: number): void {
    if (this.length + 5 > this.bytes.length) this.grow();
    if (this.pendingBits !== 0 || (bits & 7) !== 0) return this.pushUnaligned(word, bits);
    this.view.setInt32(this.length, word << (32 - bits));
    this.length += bits >>> 3;
  }

  pushBytes(bytes: Uint8Array, start: number, end: number): void {
    for (let index = start; index < end; index++) this.push(bytes[index], 8);
  }

  /** Adds the first `length` bytes of a varbit field, which start at word `offset`. */
  pushVarbit(words: Int32Array, offset: number, length: number): void {
    for (let index = 0; index < length; index++) {
      this.push((words[offset + (index >>> 2)] >>> (8 * (index & 3))) & 0xff, 8);
    }
  }

  /** Pads to a whole byte. */
  align(): void {
    if (this.pendingBits > 0) this.push(0, 8 - this.pendingBits);
  }

  crc(crc: Crc): number {
    const length = this.finish();
    return crc.of(this.bytes, length);
  }

  crc8(): number {
    return this.crc(CRC8);
  }

  crc16(): number {
    return this.crc(CRC16);
  }

  crc32(): number {
    return this.crc(CRC32);
  }

  /** The CRC-32 of big-endian words. What has been pushed plays no part. */
  crc32OfWords(words: Int32Array, count: number): number {
    if (count > RECENT_WORDS - 2) return this.crc32OfNewWords(words, count);
    const { recent } = this;
    let mixed = 0;
    for (let index = 0; index < count; index++) mixed = Math.imul(mixed ^ words[index], 0x2545f491);
    const slot = (mixed >>> (32 - RECENT_BITS)) * RECENT_WORDS;
    let difference = recent[slot] ^ count;
    for (let index = 0; index < count; index++) difference |= recent[slot + 2 + index] ^ words[index];
    if (difference === 0) return recent[slot + 1];
    recent[slot] = count;
    for (let index = 0; index < count; index++) recent[slot + 2 + index] = words[index];
    return (recent[slot + 1] = this.crc32OfNewWords(words, count));
  }

  private crc32OfNewWords(words: Int32Array, count: number): number {
    let rest = -1;
    for (let index = 0; index < count; index++) {
      const word = words[index];
      rest =
        SLICES[768 + ((rest ^ (word >>> 24)) & 0xff)] ^
        SLICES[512 + (((rest >>> 8) ^ (word >>> 16)) & 0xff)] ^
        SLICES[256 + (((rest >>> 16) ^ (word >>> 8)) & 0xff)] ^
        SLICES[((rest >>> 24) ^ word) & 0xff];
    }
    return ~rest;
  }

  /** The checksum of 16-bit words, from their plain sum. What has been pushed plays no part. */
  csumOfSum(sum: number): number {
    const folded = (sum & 0xffff) + (sum >>> 16);
    return ((folded & 0xffff) + (folded >>> 16)) ^ 0xffff;
  }

  /** RFC 1071: the one's complement sum of 16-bit words, before it is complemented. */
  sum16(): number {
    const length = this.finish();
    const { view } = this;
    let sum = 0;
    for (let index = 0; index < length; index += 2) {
      sum += view.getUint16(index);
      sum = (sum & 0xffff) + (sum >>> 16);
    }
    return sum;
  }

  csum16(): number {
    return this.sum16() ^ 0xffff;
  }

  xor16(): number {
    const length = this.finish();
    let result = 0;
    for (let index = 0; index < length; index += 2) result ^= this.view.getUint16(index);
    return result;
  }

  /** The first eight bytes. */
  identity(): number {
    const length = Math.min(this.finish(), 8);
    let low = 0;
    this.high = 0;
    for (let index = 0; index < length; index++) {
      this.high = (this.high << 8) | (low >>> 24);
      low = (low << 8) | this.bytes[index];
    }
    return low;
  }

  private pushUnaligned(word: number, bits: number): void {
    if (bits > 16) this.pushShort(word >>> 16, bits - 16);
    this.pushShort(word & 0xffff, bits > 16 ? 16 : bits);
  }

  private pushShort(value: number, bits: number): void {
    const pending = (this.pending << bits) | value;
    let left = this.pendingBits + bits;
    for (; left >= 8; left -= 8) this.bytes[this.length++] = pending >>> (left - 8);
    this.pending = pending & 0xff;
    this.pendingBits = left;
  }

  /** Returns the number of bytes. A zero follows them, for the algorithms that read two at a time. */
  private finish(): number {
    this.align();
    const { length } = this;
    this.bytes[length] = 0;
    this.length = 0;
    return length;
  }

  private grow(): void {
    const larger = new Uint8Array(2 * this.bytes.length);
    larger.set(this.bytes);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }
}
