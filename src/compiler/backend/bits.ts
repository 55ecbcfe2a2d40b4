/** Moving bits about. Slices, casts, concatenation, constant shifts, `extract` and `emit` all come down to `gather`. */
import { lowMask, toWords, wordCount } from './words.js';

/** A scalar as JavaScript expressions, one for each word. Each can be an operand as it stands. */
export interface Value {
  readonly words: readonly string[];
  readonly width: number;
}

/** An expression of at most 32 bits, with zeros above them. */
export interface Piece {
  readonly code: string;
  readonly bits: number;
}

export function literal(word: number): string {
  return word < 0 ? `(${word})` : `${word}`;
}

/** The number that an expression is, if it is a literal. */
export function literalOf(code: string): number | undefined {
  return /^(\d+|\(-\d+\))$/.test(code) ? Number(code.replace(/[()]/g, '')) : undefined;
}

export function constant(value: bigint, width: number): Value {
  return { words: toWords(value, width).map(literal), width };
}

/** How many bits of a scalar are in its word number `index`. */
export function bitsInWord(width: number, index: number): number {
  return Math.min(32, width - 32 * index);
}

/** Cuts any 32-bit expression down to `bits`. */
export function masked(code: string, bits: number): string {
  return bits >= 32 ? `((${code}) | 0)` : `((${code}) & ${lowMask(bits)})`;
}

/** A word of `bits` bits as a number to compare or divide. */
export function numeric(word: string, bits: number, signed: boolean): string {
  if (signed) return bits >= 32 ? word : `(${word} << ${32 - bits} >> ${32 - bits})`;
  if (bits < 32) return word;
  const known = literalOf(word);
  return known === undefined ? `(${word} >>> 0)` : `${known >>> 0}`;
}

export function piecesOf({ words, width }: Value): Piece[] {
  return words.map((code, index) => ({ code, bits: bitsInWord(width, index) }));
}

/** The `count` bits of a piece from its bit `from`, moved to bit `to`. */
function move({ code, bits }: Piece, from: number, count: number, to: number): string {
  const known = literalOf(code);
  if (known !== undefined) return literal(((known >>> from) & lowMask(count)) << to);
  let moved = from > 0 ? `(${code} >>> ${from})` : code;
  if (from + count < bits) moved = `(${moved} & ${lowMask(count)})`;
  return to > 0 ? `(${moved} << ${to})` : moved;
}

/** At most 32 bits, from bit `low`, of pieces laid side by side with the least significant first. */
export function gather(pieces: readonly Piece[], low: number, count: number): string {
  const terms: string[] = [];
  let start = 0;
  for (const piece of pieces) {
    const from = Math.max(low, start);
    const to = Math.min(low + count, start + piece.bits);
    if (from < to) terms.push(move(piece, from - start, to - from, from - low));
    start += piece.bits;
    if (start >= low + count) break;
  }
  const nonZero = terms.filter((term) => term !== '0');
  return nonZero.length > 1 ? `(${nonZero.join(' | ')})` : (nonZero[0] ?? '0');
}

/** Like `gather`, for any width. Bits outside the pieces are zero, so `low` may be negative. */
export function gatherValue(pieces: readonly Piece[], low: number, width: number): Value {
  const words = Array.from({ length: wordCount(width) }, (_, index) =>
    gather(pieces, low + 32 * index, bitsInWord(width, index)),
  );
  return { words, width };
}

export function slice(value: Value, low: number, width: number): Value {
  return gatherValue(piecesOf(value), low, width);
}

/** The most significant comes first, as in `++`. */
export function concatenate(...values: Value[]): Value {
  const width = values.reduce((sum, value) => sum + value.width, 0);
  return gatherValue(values.toReversed().flatMap(piecesOf), 0, width);
}

export function signBit(value: Value): string {
  return gather(piecesOf(value), value.width - 1, 1);
}

/** Truncates, or extends with zeros or the sign. */
export function resize(value: Value, width: number, signed = false): Value {
  if (!signed || width <= value.width) return slice(value, 0, width);
  const added = width - value.width;
  const sign = `(0 - ${signBit(value)})`;
  const words = Array.from({ length: wordCount(added) }, (_, index) => masked(sign, bitsInWord(added, index)));
  return concatenate({ words, width: added }, value);
}

/** A scalar as one unsigned number. One that does not fit 32 bits becomes 2 to the 32, which is past every limit. */
export function unsignedNumber({ words, width }: Value): string {
  const low = numeric(words[0] ?? '0', width, false);
  const high = words.slice(1).filter((word) => word !== '0');
  return high.length === 0 ? low : `((${high.join(' | ')}) !== 0 ? ${2 ** 32} : ${low})`;
}
