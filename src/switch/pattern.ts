/** Between P4Runtime's field matches and the classifier's words. */
import { isOneExactWord, type KeyField } from '../compiler/backend/resources.js';
import { fromWords, lowMask, packValues, pushWords, wordCount } from '../compiler/backend/words.js';
import type { Pattern, Range } from './classifier.js';
import type { FieldMatch, TableKey } from './device.js';

/** Whether entries are ranked by priority, not by prefix length (P4Runtime 9.1). */
export function needsPriority(fields: readonly KeyField[]): boolean {
  return fields.some(({ kind }) => kind !== 'exact' && kind !== 'lpm');
}

function matchOn(matches: readonly FieldMatch[], id: number): FieldMatch | undefined {
  for (let index = 0; index < matches.length; index++) if (matches[index].fieldId === id) return matches[index];
  return undefined;
}

/** Appends the words of a field whose top `ones` bits are set. */
function pushPrefixMask(words: number[], ones: number, width: number): void {
  for (let low = 0; low < width; low += 32) {
    words.push(lowMask(width - low) & ~lowMask(Math.max(0, width - ones - low)));
  }
}

export function toPattern(fields: readonly KeyField[], { match, priority }: TableKey): Pattern {
  // Labels, ports and ids are most of a large network's entries.
  if (isOneExactWord(fields) && match[0]?.kind === 'exact' && typeof match[0].value === 'number') {
    const all = lowMask(fields[0].width);
    return { key: [match[0].value & all], mask: [all], ranges: undefined, rank: 0 };
  }
  const key: number[] = [];
  const mask: number[] = [];
  let ranges: Range[] | undefined;
  let prefixLength = 0;
  for (const { id, width } of fields) {
    const given = matchOn(match, id);
    if (given?.kind === 'range') {
      const [low, high] = [packValues([given.low], [width]), packValues([given.high], [width])];
      (ranges ??= []).push({ offset: key.length, low, high });
    }
    const isMasked = given === undefined || given.kind === 'range';
    pushWords(key, isMasked ? 0 : given.value, width);
    if (given?.kind === 'ternary') pushWords(mask, given.mask, width);
    else pushPrefixMask(mask, isMasked ? 0 : given.kind === 'lpm' ? given.prefixLength : width, width);
    if (given?.kind === 'lpm') prefixLength += given.prefixLength;
  }
  for (let word = 0; word < key.length; word++) key[word] &= mask[word];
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
