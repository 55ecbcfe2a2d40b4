// The sets that select cases and table entries match (P4_16 8.15).
import { fail } from '../diagnostics.js';
import { plural } from '../../common/wording/words.js';
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import { dry, notConstant, type Context } from './context.js';
import { cast, convert, unwrapEnum } from './conversions.js';
import { evaluate } from './expressions.js';
import { lowerType, sameType, type Type } from './types.js';
import { numberOf, typeOf, type Value } from './values.js';

/** Enums and errors take 32 bits, as they do in BMv2. */
export function widthOf(type: ir.Type): number {
  if (type.kind === 'bool') return 1;
  return type.kind === 'bits' ? type.width : 32;
}

/** A constant of a scalar type as an unsigned bit pattern. */
export function bitPattern(context: Context, value: Value, type: Type, at: ir.Position, what: string): bigint {
  const number = numberOf(convert(context, value, type, at, what)) ?? notConstant(context, at, what);
  return BigInt.asUintN(widthOf(lowerType(type)), number);
}

/** A plain number may match a key that is a serializable enum or a `type`. */
export function keyPattern(context: Context, value: Value, type: Type, at: ir.Position): bigint {
  if (value.kind === 'list' && value.elements.length === 1) return keyPattern(context, value.elements[0], type, at);
  const isPlain = value.kind === 'integer' && (type.kind === 'newType' || type.kind === 'serializableEnum');
  const isUnderlying = type.kind === 'serializableEnum' && sameType(typeOf(unwrapEnum(value)), type.underlying);
  const typed = isPlain || isUnderlying ? cast(context, value, type, at) : value;
  return bitPattern(context, typed, type, at, 'the value to match');
}

/** One set for each key. A lone `_` or `default` covers them all. */
export function checkKeySets(context: Context, written: ast.KeySet[], types: Type[]): ir.KeySet[] {
  const [first] = written;
  if (written.length === 1 && first.kind === 'any') return types.map(() => ({ kind: 'any' }));
  if (written.length !== types.length) {
    fail(
      first.at,
      `this has ${plural(written.length, 'value')} to match, but there ${types.length === 1 ? 'is' : 'are'} ${plural(types.length, 'key')}.`,
    );
  }
  return written.map((set, index) => checkKeySet(dry(context), set, types[index]));
}

function checkKeySet(context: Context, set: ast.KeySet, type: Type): ir.KeySet {
  const pattern = (expression: ast.Expression): bigint =>
    keyPattern(context, evaluate(context, expression), type, expression.at);
  if (set.kind === 'any') return { kind: 'any' };
  if (set.kind === 'value') return { kind: 'value', value: pattern(set.value) };
  if (lowerType(type).kind !== 'bits') fail(set.at, `a ${set.kind} can match only a number.`);
  const [left, right] = [pattern(set.left), pattern(set.right)];
  return set.kind === 'mask'
    ? { kind: 'mask', value: left & right, mask: right }
    : { kind: 'range', low: left, high: right };
}
