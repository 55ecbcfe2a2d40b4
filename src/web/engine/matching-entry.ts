import { isValue } from '../../p4runtime/entities.js';
import type { Match, TableEntry } from '../../p4runtime/index.js';
import { toInteger, type Value } from '../../p4runtime/values.js';
import type { FieldView } from '../../harness/trace/types.js';

const big = (value: Value): bigint => BigInt(toInteger(value));

/** The entry that a key hits: of those that match, the one with the highest priority or longest prefix (P4Runtime 9.1.1). */
export function matchingEntry(entries: readonly TableEntry[], key: readonly FieldView[]): TableEntry | undefined {
  const given = ({ match }: TableEntry): FieldView[] => key.filter(({ name }) => Object.hasOwn(match, name));
  const prefixLength = (match: Match, { width }: FieldView): number =>
    !isValue(match) && 'prefixLength' in match ? match.prefixLength : width;
  const rank = (entry: TableEntry): number =>
    entry.priority || given(entry).reduce((sum, field) => sum + prefixLength(entry.match[field.name], field), 0);
  return entries
    .filter((entry) => given(entry).every((field) => matches(entry.match[field.name], field)))
    .sort((a, b) => rank(b) - rank(a))[0];
}

function matches(match: Match, field: FieldView): boolean {
  const value = BigInt(field.value);
  if (isValue(match)) return big(match) === value;
  if ('prefixLength' in match) return (value ^ big(match.value)) >> BigInt(field.width - match.prefixLength) === 0n;
  if ('mask' in match) return ((value ^ big(match.value)) & big(match.mask)) === 0n;
  return big(match.low) <= value && value <= big(match.high);
}
