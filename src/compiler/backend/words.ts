/**
 * Every P4 scalar is held as 32-bit words, least significant first. A word is a signed 32-bit integer, which V8 keeps
 * unboxed; bits above the scalar's width are zero, even for `int<W>`.
 */

/** A number wherever that is exact, because bigints are many times slower. */
export type Integer = number | bigint;

/** How many words hold `width` bits. */
export function wordCount(width: number): number {
  return (width + 31) >>> 5;
}

/** The lowest `bits` bits of a word set, for 0 to 32 bits. */
export function lowMask(bits: number): number {
  return bits >= 32 ? -1 : ((1 << bits) - 1) | 0;
}

/** The words of `value` modulo 2 to the `width`. */
export function toWords(value: bigint, width: number): number[] {
  if (width === 0) return [];
  if (width <= 32) return [Number(BigInt.asUintN(width, value)) | 0];
  const unsigned = BigInt.asUintN(width, value);
  const words: number[] = [];
  for (let low = 0n; low < width; low += 32n) words.push(Number(BigInt.asIntN(32, unsigned >> low)) | 0);
  return words;
}

/** The unsigned value of the `width` bits that start at word `offset`. */
export function fromWords(words: ArrayLike<number>, offset: number, width: number): bigint {
  let value = 0n;
  for (let index = wordCount(width) - 1; index >= 0; index--) {
    value = (value << 32n) | BigInt(words[offset + index] >>> 0);
  }
  return value;
}

/** Appends the words of an unsigned `value` modulo 2 to the `width`. */
function pushWords(words: number[], value: Integer, width: number): void {
  if (typeof value === 'bigint') return void words.push(...toWords(value, width));
  for (let rest = value, bits = width; bits > 0; bits -= 32) {
    words.push(rest & lowMask(bits));
    if (bits > 32) rest = Math.floor(rest / 2 ** 32);
  }
}

/** The words of several scalars, one after another. */
export function packValues(values: readonly Integer[], widths: readonly number[]): number[] {
  const words: number[] = [];
  for (let index = 0; index < widths.length; index++) pushWords(words, values[index], widths[index]);
  return words;
}

/** The inverse of `packValues`. */
export function unpackValues(words: ArrayLike<number>, widths: readonly number[], start = 0): bigint[] {
  let offset = start;
  return widths.map((width) => {
    const value = fromWords(words, offset, width);
    offset += wordCount(width);
    return value;
  });
}
