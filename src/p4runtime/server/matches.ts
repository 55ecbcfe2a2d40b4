// Match fields between the wire and the device (P4Runtime 9.1.1).
import type { FieldMatch } from '../../switch/device.js';
import type * as wire from '../messages.js';
import type { Directory, KeyField } from '../schema.js';
import { allOnes, exceedsMask, exceedsPrefix, toBytes } from '../values.js';
import { fieldValue, find, invalid } from './checks.js';

function mustBeLeftOut(key: KeyField): Error {
  return invalid(`${key.name} matches anything, so it must be left out`);
}

function checkMatch(key: KeyField, { exact, optional, lpm, ternary, range }: wire.FieldMatch): FieldMatch {
  const { id: fieldId, kind, width } = key;
  if (kind === 'exact' && exact) return { fieldId, kind, value: fieldValue(key, exact.value) };
  if (kind === 'optional' && optional) return { fieldId, kind, value: fieldValue(key, optional.value) };
  if (kind === 'lpm' && lpm) {
    const value = fieldValue(key, lpm.value);
    const prefixLength = lpm.prefixLen ?? 0;
    if (prefixLength === 0) throw mustBeLeftOut(key);
    if (prefixLength < 0 || prefixLength > width) throw invalid(`${key.name} has no prefix of ${prefixLength} bits`);
    if (exceedsPrefix(value, prefixLength, width)) throw invalid(`${key.name} has bits set after its prefix`);
    return { fieldId, kind, value, prefixLength };
  }
  if (kind === 'ternary' && ternary) {
    const [value, mask] = [BigInt(fieldValue(key, ternary.value)), BigInt(fieldValue(key, ternary.mask))];
    if (mask === 0n) throw mustBeLeftOut(key);
    if (exceedsMask(value, mask)) throw invalid(`${key.name} has bits set outside its mask`);
    return { fieldId, kind, value, mask };
  }
  if (kind === 'range' && range) {
    const [low, high] = [BigInt(fieldValue(key, range.low)), BigInt(fieldValue(key, range.high))];
    if (low > high) throw invalid(`the range of ${key.name} is empty`);
    if (low === 0n && high >= allOnes(width)) throw mustBeLeftOut(key);
    return { fieldId, kind, low, high };
  }
  throw invalid(`${key.name} needs a match of kind ${kind}`);
}

function has(matches: readonly FieldMatch[], key: KeyField): boolean {
  return matches.some((match) => match.fieldId === key.id);
}

export function checkMatches(keys: Directory<KeyField>, matches: readonly wire.FieldMatch[] = []): FieldMatch[] {
  if (matches.length === 1 && keys.all.length === 1) return [checkMatch(find(keys, matches[0].fieldId), matches[0])];
  const checked: FieldMatch[] = [];
  for (const match of matches) {
    const key = find(keys, match.fieldId);
    if (has(checked, key)) throw invalid(`${key.name} is matched twice`);
    checked.push(checkMatch(key, match));
  }
  if (checked.length < keys.all.length) {
    const missing = keys.all.find((key) => key.kind === 'exact' && !has(checked, key));
    if (missing) throw invalid(`exact key ${missing.name} is missing`);
  }
  return checked;
}

export function matchToWire(match: FieldMatch): wire.FieldMatch {
  const { fieldId } = match;
  switch (match.kind) {
    case 'exact':
    case 'optional':
      return { fieldId, [match.kind]: { value: toBytes(match.value) } };
    case 'lpm':
      return { fieldId, lpm: { value: toBytes(match.value), prefixLen: match.prefixLength } };
    case 'ternary':
      return { fieldId, ternary: { value: toBytes(match.value), mask: toBytes(match.mask) } };
    case 'range':
      return { fieldId, range: { low: toBytes(match.low), high: toBytes(match.high) } };
  }
}
