// Fields, elements and slices.
import { didYouMean } from '../../common/errors.js';
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import { capture, emitAll, notConstant, type Context } from './context.js';
import { unwrapEnum } from './conversions.js';
import { evaluate, evaluateAll, evaluateNumber } from './expressions.js';
import { binary, unary } from './operators.js';
import { checkedBits } from './resolve-types.js';
import { allocate, needsWidth, partOf, pin, reference, stored } from './storage.js';
import { bits, BOOL, fieldsOf, isRecord, lowerType, show, type Type, type TypeOf } from './types.js';
import { constant, data, describe, integer, numberOf, typeOf, type Data, type Value, type ValueOf } from './values.js';

/** `base.name` */
export function evaluateMember(context: Context, base: Value, member: ast.Name): Value {
  const { name, at } = member;
  const type = typeOf(base);
  if (base.kind === 'typeName') return enumMember(base.named, member);
  if (base.kind === 'applied') return applyResult(context, base, member);
  if (type.kind === 'stack') return stackMember(context, base, type, member);
  if (!isRecord(type)) fail(at, `${describe(base)} has no field "${name}".`);
  const index = type.fields.findIndex((field) => field.name === name);
  if (index < 0) {
    const names = type.fields.map((field) => field.name);
    const isMethod = type.kind === 'header' && ['isValid', 'setValid', 'setInvalid'].includes(name);
    fail(at, `${show(type)} has no field "${name}".${isMethod ? ` Did you mean ${name}()?` : didYouMean(name, names)}`);
  }
  return base.kind === 'list' ? base.elements[index] : partOf(stored(context, base, at), type.fields[index]);
}

function enumMember(type: Type, { name, at }: ast.Name): Value {
  if (type.kind !== 'enum' && type.kind !== 'serializableEnum')
    fail(at, `the type ${show(type)} has no member "${name}".`);
  const names = type.kind === 'enum' ? type.members : [...type.members.keys()];
  if (!names.includes(name)) fail(at, `${type.name} has no member "${name}".${didYouMean(name, names)}`);
  return constant(type, type.kind === 'enum' ? BigInt(names.indexOf(name)) : type.members.get(name)!);
}

/** `hit`, `miss` and `action_run` (P4_16 14.2.2). */
function applyResult(context: Context, { statement, table }: ValueOf<'applied'>, { name, at }: ast.Name): Value {
  if (name === 'action_run') {
    const index = allocate(context, 'action_run', bits(32));
    statement.actionRun = index.variable;
    return { kind: 'actionRun', table, index: index.ir };
  }
  if (name !== 'hit' && name !== 'miss') fail(at, `applying a table gives hit, miss and action_run, not "${name}".`);
  statement.hit = allocate(context, 'hit', BOOL).variable;
  const hit = { ...reference(statement.hit, BOOL, false), isStable: true };
  return name === 'hit' ? hit : unary('!', hit, at);
}

/** P4_16 8.18 */
function stackMember(context: Context, base: Value, type: TypeOf<'stack'>, { name, at }: ast.Name): Value {
  const members = ['size', 'next', 'last', 'lastIndex', 'nextIndex'];
  if (!members.includes(name)) fail(at, `a stack has no field "${name}". Index it first, as in [0].${name}.`);
  if (name === 'size') return constant(bits(32), BigInt(type.size));
  if (context.place !== 'parser') fail(at, `"${name}" of a stack can be used only in a parser.`);
  const stack = stored(context, base, at);
  if (name === 'next' || name === 'last') {
    const element = data(type.element, { kind: name, type: lowerType(type.element), base: stack.ir });
    return { ...element, isWritable: name === 'next' && stack.isWritable };
  }
  const next = data(bits(32), { kind: 'nextIndex', type: bits(32), base: stack.ir });
  return name === 'nextIndex' ? next : binary(context, '-', next, integer(1), at);
}

/** `base[index]` */
export function evaluateIndex(context: Context, expression: ast.ExpressionOf<'index'>): Value {
  const { at } = expression.index;
  let base = evaluate(context, expression.base);
  const type = typeOf(base);
  if (type.kind !== 'stack' && type.kind !== 'tuple') {
    const hint = type.kind === 'bits' ? ' One bit is a slice, as in [3:3].' : '';
    fail(expression.at, `${describe(base)} cannot be indexed.${hint}`);
  }
  const [index, effects] = capture(context, (inner) => unwrapEnum(evaluate(inner, expression.index)));
  if (effects.length > 0 && base.kind === 'data') base = pin(context, base, at);
  emitAll(context, effects);
  if (!['bits', 'integer'].includes(typeOf(index).kind)) fail(at, `an index must be a number, not ${describe(index)}.`);

  const number = numberOf(index);
  if (number !== undefined) {
    const size = type.kind === 'stack' ? type.size : type.elements.length;
    if (number < 0n || number >= size) fail(at, `index ${number} is outside ${show(type)}.`);
    if (base.kind === 'list') return base.elements[Number(number)];
    return partOf(stored(context, base, at), fieldsOf(type)[Number(number)]);
  }
  if (type.kind === 'tuple') notConstant(context, at, 'the index of a tuple');
  if (index.kind !== 'data') needsWidth(at);
  const stack = stored(context, base, at);
  const element = data(type.element, { kind: 'index', type: lowerType(type.element), base: stack.ir, index: index.ir });
  return { ...element, isWritable: stack.isWritable };
}

/** `base[high:low]` (P4_16 8.6) */
export function evaluateSlice(context: Context, expression: ast.ExpressionOf<'slice'>): Value {
  const base = evaluate(context, expression.base);
  const high = evaluateNumber(context, expression.high, 'the bound of a slice');
  const low = evaluateNumber(context, expression.low, 'the bound of a slice');
  if (high < low) fail(expression.at, `a slice is written [high:low]. Did you mean [${low}:${high}]?`);
  return slice(base, high, low, expression.at);
}

/** `base[low +: width]`. With a `low` that is known only at run time, it can be read but not written. */
export function evaluatePart(context: Context, expression: ast.ExpressionOf<'part'>): Value {
  const { at } = expression;
  const [base, start] = evaluateAll(context, [expression.base, expression.low]);
  const width = evaluateNumber(context, expression.width, 'the width of a slice');
  if (width < 1n) fail(expression.width.at, 'a slice needs at least one bit.');
  const low = typeOf(start).kind === 'bool' ? undefined : numberOf(start);
  if (low !== undefined) return slice(base, low + width - 1n, low, at);
  return slice(binary(context, '>>', base, start, at), width - 1n, 0n, at);
}

function slice(written: Value, high: bigint, low: bigint, at: ir.Position): Data {
  const base = unwrapEnum(written);
  const from = typeOf(base);
  if (from.kind !== 'bits' && from.kind !== 'integer') fail(at, `${describe(base)} cannot be sliced.`);
  if (low < 0n) fail(at, 'the bound of a slice cannot be negative.');
  if (from.kind === 'bits' && high >= from.width) fail(at, `${show(from)} has no bit ${high}.`);
  const type = checkedBits(high - low + 1n, false, at);
  const number = numberOf(base);
  if (number !== undefined) return constant(type, number >> low);
  if (base.kind !== 'data') return needsWidth(at);
  const offset = base.ir.kind === 'slice' ? base.ir.low : 0;
  const whole = base.ir.kind === 'slice' ? base.ir.base : base.ir;
  const result = data(type, {
    kind: 'slice',
    type,
    base: whole,
    high: Number(high) + offset,
    low: Number(low) + offset,
  });
  return { ...result, isWritable: base.isWritable };
}
