/** Between P4Runtime's field matches and the classifier's words. */
import type { KeyField } from '../compiler/backend/resources.js';
import { fromWords, packValues, toWords, wordCount } from '../compiler/backend/words.js';
import type { Pattern, Range } from './classifier.js';
import type { FieldMatch, TableKey } from './device.js';

const ALL_ONES = -1n;

/** Whether entries are ranked by priority, not by prefix length (P4Runtime 9.1). */
export function needsPriority(fields: readonly KeyField[]): boolean {
  return fields.some(({ kind }) => kind !== 'exact' && kind !== 'lpm');
}

function maskOf(match: FieldMatch | undefined, width: number): bigint {
  if (match === undefined || match.kind === 'range') return 0n;
  if (match.kind === 'ternary') return match.mask;
  return match.kind === 'lpm' ? ALL_ONES << BigInt(width - match.prefixLength) : ALL_ONES;
}

export function toPattern(fields: readonly KeyField[], { match, priority }: TableKey): Pattern {
  const values: bigint[] = [];
  const masks: bigint[] = [];
  let ranges: Range[] | undefined;
  let prefixLength = 0;
  let offset = 0;
  for (const { id, width } of fields) {
    const given = match.find(({ fieldId }) => fieldId === id);
    const mask = maskOf(given, width);
    masks.push(mask);
    values.push(given === undefined || given.kind === 'range' ? 0n : given.value & mask);
    if (given?.kind === 'lpm') prefixLength += given.prefixLength;
    if (given?.kind === 'range') {
      (ranges ??= []).push({ offset, low: toWords(given.low, width), high: toWords(given.high, width) });
    }
    offset += wordCount(width);
  }
  const widths = fields.map(({ width }) => width);
  const rank = needsPriority(fields) ? (priority ?? 0) : prefixLength;
  return { key: packValues(values, widths), mask: packValues(masks, widths), ranges, rank };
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
