/** Between P4Runtime's field matches and the classifier's words. */
import type { KeyField } from '../compiler/backend/resources.js';
import { fromWords, type Integer, lowMask, packValues, wordCount } from '../compiler/backend/words.js';
import type { Pattern, Range } from './classifier.js';
import type { FieldMatch, TableKey } from './device.js';

/** Whether entries are ranked by priority, not by prefix length (P4Runtime 9.1). */
function needsPriority(fields: readonly KeyField[]): boolean {
  return fields.some(({ kind }) => kind !== 'exact' && kind !== 'lpm');
}

function matchOn(matches: readonly FieldMatch[], id: number): FieldMatch | undefined {
  for (let index = 0; index < matches.length; index++) if (matches[index].fieldId === id) return matches[index];
  return undefined;
}

/** Takes a bigint apart, two words at a time. Each shift or mask would make a new one. */
const wide = new DataView(new ArrayBuffer(8));

/** Writes the words of an unsigned `value` modulo 2 to the `width`, and gives the offset after them. */
export function putWords(words: number[], offset: number, value: Integer, width: number): number {
  let rest = value;
  for (let low = 0; low < width; low += 32) {
    if (typeof rest === 'number') {
      words[offset++] = rest & lowMask(width - low);
      if (width - low > 32) rest = Math.floor(rest / 2 ** 32);
      continue;
    }
    if (low % 64 === 0) wide.setBigUint64(0, low === 0 ? rest : (rest >>= 64n), true);
    words[offset++] = wide.getInt32((low % 64) / 8, true) & lowMask(width - low);
  }
  return offset;
}

/** Writes the words of a field whose top `ones` bits are set. */
function putPrefixMask(words: number[], offset: number, ones: number, width: number): void {
  for (let low = 0; low < width; low += 32) {
    words[offset++] = lowMask(width - low) & ~lowMask(Math.max(0, width - ones - low));
  }
}

export function toPattern(fields: readonly KeyField[], { match, priority }: TableKey): Pattern {
  const length = keyWordsOf(fields);
  const key = new Array<number>(length);
  const mask = new Array<number>(length);
  let ranges: Range[] | undefined;
  let prefixLength = 0;
  for (let index = 0, offset = 0; index < fields.length; index++) {
    const { id, width } = fields[index];
    const given = matchOn(match, id);
    if (given?.kind === 'range') {
      (ranges ??= []).push({ offset, low: packValues([given.low], [width]), high: packValues([given.high], [width]) });
    }
    const isMasked = given === undefined || given.kind === 'range';
    if (given?.kind === 'ternary') putWords(mask, offset, given.mask, width);
    else putPrefixMask(mask, offset, isMasked ? 0 : given.kind === 'lpm' ? given.prefixLength : width, width);
    if (given?.kind === 'lpm') prefixLength += given.prefixLength;
    offset = putWords(key, offset, isMasked ? 0 : given.value, width);
  }
  for (let word = 0; word < length; word++) key[word] &= mask[word];
  return { key, mask, ranges, rank: needsPriority(fields) ? (priority ?? 0) : prefixLength };
}

export function keyWordsOf(fields: readonly KeyField[]): number {
  return fields.reduce((sum, { width }) => sum + wordCount(width), 0);
}

function readMatch({ id: fieldId, kind, width }: KeyField, pattern: Pattern, offset: number): FieldMatch | undefined {
  if (kind === 'range') {
    const range = pattern.ranges?.find((candidate) => candidate.offset === offset);
    return range && { fieldId, kind, low: fromWords(range.low, 0, width), high: fromWords(range.high, 0, width) };
  }
  const value = fromWords(pattern.key, offset, width);
  const mask = fromWords(pattern.mask, offset, width);
  if (mask === 0n) return undefined;
  if (kind === 'ternary') return { fieldId, kind, value, mask };
  if (kind === 'lpm') return { fieldId, kind, value, prefixLength: mask.toString(2).replaceAll('0', '').length };
  return { fieldId, kind, value };
}

export function fromPattern(fields: readonly KeyField[], pattern: Pattern): Required<TableKey> {
  const match: FieldMatch[] = [];
  let offset = 0;
  for (const field of fields) {
    const read = readMatch(field, pattern, offset);
    if (read !== undefined) match.push(read);
    offset += wordCount(field.width);
  }
  return { match, priority: needsPriority(fields) ? pattern.rank : 0 };
}
