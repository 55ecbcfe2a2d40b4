// Typing and constant folding of unary and binary operators (P4_16 8.5 to 8.9).
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import { LIMITS } from '../limits.js';
import type { Context } from './context.js';
import { convert, isUntyped, unwrapEnum } from './conversions.js';
import { checkedBits } from './resolve-types.js';
import { needsWidth, stored } from './storage.js';
import { bits, BOOL, contains, isStorable, lowerType, sameType, STRING, type Type } from './types.js';
import { bool, constant, data, describe, integer, isKnown, numberOf, typeOf } from './values.js';
import type { Data, List, Value } from './values.js';

/** A binary operator with its operands, and where it is. */
interface Operation {
  context: Context;
  operator: ir.BinaryOperator;
  left: Value;
  right: Value;
  at: ir.Position;
}

const FOLD: Partial<Record<ir.BinaryOperator, (a: bigint, b: bigint) => bigint | boolean>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '|+|': (a, b) => a + b,
  '|-|': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

function isNumeric(type: Type): boolean {
  return type.kind === 'bits' || type.kind === 'integer';
}

export function unary(operator: '!' | '~' | '-' | '+', written: Value, at: ir.Position): Value {
  const operand = unwrapEnum(written);
  const type = typeOf(operand);
  const number = numberOf(operand);
  if (operator === '!' ? type.kind !== 'bool' : !isNumeric(type)) {
    fail(at, `"${operator}" cannot be applied to ${describe(operand)}.`);
  }
  if (operator === '+') return operand.kind === 'data' ? data(type, operand.ir) : operand;
  if (operand.kind === 'integer' && operator === '-') return integer(-operand.value);
  if (operand.kind !== 'data') return needsWidth(at);
  if (number !== undefined) return constant(type, { '!': 1n - number, '~': ~number, '-': -number }[operator]);
  return data(type, { kind: 'unary', type: type as ir.ScalarType, operator, operand: operand.ir });
}

/** Any binary operator but `&&` and `||`, whose right operand may not be evaluated. */
export function binary(
  context: Context,
  operator: ir.BinaryOperator,
  left: Value,
  right: Value,
  at: ir.Position,
): Value {
  const operation = { context, operator, left: unwrapEnum(left), right: unwrapEnum(right), at };
  if (operator === '==' || operator === '!=') return equality(operation);
  if (operator === '++') return concatenation(operation);
  if (!isNumeric(typeOf(operation.left)) || !isNumeric(typeOf(operation.right))) mismatch(operation);
  return operator === '<<' || operator === '>>' ? shift(operation) : arithmetic(operation);
}

function mismatch({ operator, left, right, at }: Operation): never {
  const hint =
    typeOf(left).kind === 'bits' && typeOf(right).kind === 'bits' ? ' Cast one to the type of the other.' : '';
  return fail(at, `"${operator}" cannot be applied to ${describe(left)} and ${describe(right)}.${hint}`);
}

function build(type: Type, operator: ir.BinaryOperator, left: Value, right: Value): Data {
  const shape = lowerType(type) as ir.ScalarType;
  return data(type, { kind: 'binary', type: shape, operator, left: (left as Data).ir, right: (right as Data).ir });
}

/** Whether a value takes its type from what it meets. */
export function isAdaptable(value: Value): boolean {
  if (value.kind === 'list') return isUntyped(value);
  return ['integer', 'choice'].includes(value.kind) || (value.kind === 'invalid' && value.type.kind === 'unknown');
}

/** Both operands in one type. */
function balance(operation: Operation): [Value, Value] {
  const { context, left, right, at } = operation;
  const type = typeOf(isAdaptable(left) && !isAdaptable(right) ? right : left);
  const other = isAdaptable(left) && !isAdaptable(right) ? left : right;
  const isInteger = typeOf(other).kind === 'integer';
  if (isInteger ? !isNumeric(type) : !isAdaptable(other) && !sameType(typeOf(other), type)) mismatch(operation);
  const pair = [left, right].map((operand) => convert(context, operand, type, at, 'the other operand'));
  if (pair.some(({ kind }) => kind === 'choice')) needsWidth(at);
  return [pair[0], pair[1]];
}

function checkedInteger(value: bigint, at: ir.Position): Value {
  if (BigInt.asIntN(LIMITS.width + 2, value) !== value) fail(at, `this integer has more than ${LIMITS.width} bits.`);
  return integer(value);
}

function arithmetic(operation: Operation): Value {
  const { operator, at } = operation;
  const isSaturating = operator === '|+|' || operator === '|-|';
  if (operator === '/' || operator === '%') checkDivision(operation);
  const [left, right] = balance(operation);
  const type = typeOf(left);
  const [a, b] = [numberOf(left), numberOf(right)];
  if (b === 0n && (operator === '/' || operator === '%')) fail(at, 'division by zero.');
  if (a === undefined || b === undefined) return build(/^[<>]/.test(operator) ? BOOL : type, operator, left, right);
  const result = FOLD[operator]!(a, b);
  if (typeof result === 'boolean') return bool(result);
  if (type.kind !== 'bits') return isSaturating ? needsWidth(at) : checkedInteger(result, at);
  return constant(type, isSaturating ? saturate(result, type) : result);
}

function saturate(value: bigint, { width, signed }: ir.BitsType): bigint {
  const highest = (1n << BigInt(signed ? width - 1 : width)) - 1n;
  const lowest = signed ? -highest - 1n : 0n;
  if (value > highest) return highest;
  return value < lowest ? lowest : value;
}

function checkDivision({ context, operator, left, right, at }: Operation): void {
  for (const operand of [left, right]) {
    const type = typeOf(operand);
    if (type.kind === 'bits' && type.signed) fail(at, `"${operator}" is not defined on signed values.`);
    if ((numberOf(operand) ?? 0n) < 0n) fail(at, `"${operator}" is not defined on negative numbers.`);
  }
  const divisor = numberOf(right);
  const isPowerOfTwo = divisor !== undefined && (divisor & (divisor - 1n)) === 0n;
  if (!context.isDry && !isPowerOfTwo && !(isKnown(left) && isKnown(right))) {
    context.compilation.warn(at, `p4c accepts "${operator}" at run time only by a constant power of two.`);
  }
}

function shift({ operator, left, right, at }: Operation): Value {
  const [type, amountType] = [typeOf(left), typeOf(right)];
  const [value, amount] = [numberOf(left), numberOf(right)];
  if (amount === undefined) {
    if (amountType.kind !== 'bits' || type.kind !== 'bits') needsWidth(at);
    if (amountType.signed) fail(at, 'the amount of a shift cannot be signed.');
    return build(type, operator, left, right);
  }
  if (amount < 0n) fail(at, 'the amount of a shift cannot be negative.');
  const most = BigInt(type.kind === 'bits' ? type.width : LIMITS.width + 2);
  const places = amount > most ? most : amount;
  if (value === undefined) {
    return type.kind === 'bits' ? build(type, operator, left, constant(bits(32), places)) : needsWidth(at);
  }
  const result = operator === '<<' ? value << places : value >> places;
  return type.kind === 'bits' ? constant(type, result) : checkedInteger(result, at);
}

function concatenation(operation: Operation): Value {
  const { left, right, at } = operation;
  if (left.kind === 'string' && right.kind === 'string') {
    if (left.value.length + right.value.length > LIMITS.width) fail(at, `this string is longer than ${LIMITS.width}.`);
    return { kind: 'string', type: STRING, value: left.value + right.value };
  }
  const [high, low] = [typeOf(left), typeOf(right)];
  if (high.kind !== 'bits' || low.kind !== 'bits') return mismatch(operation);
  const type = checkedBits(BigInt(high.width + low.width), high.signed, at);
  const [a, b] = [numberOf(left), numberOf(right)];
  if (a === undefined || b === undefined) return build(type, '++', left, right);
  return constant(type, (a << BigInt(low.width)) | BigInt.asUintN(low.width, b));
}

function equality(operation: Operation): Value {
  const { context, operator, at } = operation;
  const isEqual = operator === '==';
  if (operation.left.kind === 'list' && operation.right.kind === 'list') return listEquality(operation);
  const [left, right] = balance(operation);
  const type = typeOf(left);
  const [a, b] = [left, right].map((value) => {
    if (value.kind === 'string') return value.value;
    return value.kind === 'matchKind' ? value.name : numberOf(value);
  });
  if (a !== undefined && b !== undefined) return bool((a === b) === isEqual);
  if (!isStorable(type) || contains(type, ({ kind }) => kind === 'variable')) mismatch(operation);
  if (left.kind !== 'data' && right.kind !== 'data') return bool((left.kind === right.kind) === isEqual);
  return build(BOOL, operator, stored(context, left, at), stored(context, right, at));
}

/** Element by element, so that constant lists fold, and integers meet their widths. */
function listEquality(operation: Operation): Value {
  const { context, operator, at } = operation;
  const given = [operation.left, operation.right] as List[];
  const arePlain = given.every(({ type, hasDots }) => type.kind === 'tuple' && !hasDots);
  const [left, right] = arePlain ? given : (balance(operation) as List[]);
  if (left.elements.length !== right.elements.length) mismatch(operation);
  const tests = left.elements.map((element, index) => binary(context, '==', element, right.elements[index], at));
  if (tests.some((test) => numberOf(test) === 0n)) return bool(operator === '!=');
  const open = tests.filter((test) => !isKnown(test));
  const all = open.length > 0 ? open.reduce((sofar, test) => build(BOOL, '&&', sofar, test)) : bool(true);
  return operator === '==' ? all : unary('!', all, at);
}
