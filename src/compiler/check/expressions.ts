// Evaluates expressions left to right (P4_16 8.1). Effects are emitted as statements; the value returned is pure.
import { fail } from '../diagnostics.js';
import type * as ast from '../syntax/ast.js';
import { evaluateCall } from './calls.js';
import { capture, emit, emitAll, nested, notConstant, Postponed, type Context } from './context.js';
import { cast, choose, convert, fit, unwrapEnum } from './conversions.js';
import { evaluateIndex, evaluateMember, evaluatePart, evaluateSlice } from './members.js';
import { binary, isAdaptable, unary } from './operators.js';
import { checkedBits, resolveType, withinLimits } from './resolve-types.js';
import { freeze } from './storage.js';
import { BOOL, sameType, show, STRING, underlying, UNKNOWN, type Type } from './types.js';
import { bool, constant, data, describe, integer, isKnown, numberOf, typeOf } from './values.js';
import type { Data, Value, ValueOf } from './values.js';

export function evaluate(context: Context, expression: ast.Expression): Value {
  return nested(context, expression.at, () => evaluateKind(context, expression));
}

function evaluateKind(context: Context, expression: ast.Expression): Value {
  const { at } = expression;
  switch (expression.kind) {
    case 'integer':
      return evaluateLiteral(context, expression);
    case 'bool':
      return bool(expression.value);
    case 'string':
      return { kind: 'string', type: STRING, value: expression.value };
    case 'name': {
      const value = context.scope.lookUp(expression);
      if (value.kind === 'pending') throw new Postponed();
      return value;
    }
    case 'type':
      return { kind: 'typeName', named: resolveType(context, expression.type) };
    case 'dontCare':
      return { kind: 'dontCare' };
    case 'dots':
    case 'invalid':
      return { kind: expression.kind, type: UNKNOWN };
    case 'member':
      return evaluateMember(context, evaluate(context, expression.base), expression);
    case 'index':
      return evaluateIndex(context, expression);
    case 'slice':
      return evaluateSlice(context, expression);
    case 'part':
      return evaluatePart(context, expression);
    case 'list':
      return evaluateList(context, expression);
    case 'unary':
      return unary(expression.operator, evaluate(context, expression.operand), at);
    case 'binary': {
      if (expression.operator === '&&' || expression.operator === '||') return evaluateLogical(context, expression);
      const [left, right] = evaluateAll(context, [expression.left, expression.right]);
      return binary(context, expression.operator, left, right, at);
    }
    case 'conditional':
      return evaluateConditional(context, expression);
    case 'cast':
      return cast(context, evaluate(context, expression.operand), resolveType(context, expression.type), at);
    case 'call':
      return evaluateCall(context, expression);
  }
}

function evaluateLiteral(context: Context, { value, width, signed, at }: ast.ExpressionOf<'integer'>): Value {
  if (width === undefined) return integer(value);
  const type = checkedBits(BigInt(Math.min(width, Number.MAX_SAFE_INTEGER)), signed === true, at);
  // `-8s128` is in range, though `8s128` is not.
  return signed && value < 1n << BigInt(width) ? constant(type, value) : fit(context, value, type, at);
}

/** In order, so that no value is changed by the effects of a later one. */
export function evaluateAll(context: Context, expressions: ast.Expression[]): Value[] {
  const values: Value[] = [];
  let frozen = 0;
  for (const expression of expressions) {
    const [value, effects] = capture(context, (inner) => evaluate(inner, expression));
    if (effects.length > 0) {
      for (; frozen < values.length; frozen++) values[frozen] = freeze(context, values[frozen], expression.at);
      emitAll(context, effects);
    }
    values.push(value);
  }
  return values;
}

export function evaluateAs(context: Context, expression: ast.Expression, type: Type, what: string): Value {
  return convert(context, evaluate(context, expression), type, expression.at, what);
}

export function evaluateCondition(context: Context, expression: ast.Expression, what = 'a condition'): Data {
  const value = evaluate(context, expression);
  if (typeOf(value).kind !== 'bool') {
    const hint = typeOf(value).kind === 'bits' ? ' Compare it with "!= 0".' : '';
    fail(expression.at, `${what} must be bool, not ${describe(value)}.${hint}`);
  }
  return value as Data;
}

/** A number that must be known at compile time. */
export function evaluateNumber(context: Context, expression: ast.Expression, what: string): bigint {
  const value = evaluate(context, expression);
  const { kind } = underlying(typeOf(value));
  if (kind !== 'bits' && kind !== 'integer') fail(expression.at, `${what} must be a number, not ${describe(value)}.`);
  return numberOf(value) ?? notConstant(context, expression.at, what);
}

export function evaluateString(context: Context, expression: ast.Expression, what: string): string {
  return (evaluateAs(context, expression, STRING, what) as ValueOf<'string'>).value;
}

/** A value of the given type that must be known at compile time. */
export function evaluateKnown(context: Context, expression: ast.Expression, type: Type, what: string): Value {
  const value = evaluateAs(context, expression, type, what);
  return isKnown(value) ? value : notConstant(context, expression.at, what);
}

function evaluateList(context: Context, { elements: written, hasDots, at }: ast.ExpressionOf<'list'>): Value {
  const elements = evaluateAll(
    context,
    written.map(({ value }) => value),
  );
  elements.forEach((element, index) => {
    if (!('type' in element)) fail(written[index].at, `a list cannot hold ${describe(element)}.`);
  });
  const fields = written.map(({ name }, index) => ({ name: name!, type: typeOf(elements[index]) }));
  const type: Type =
    written[0]?.name === undefined
      ? { kind: 'tuple', elements: elements.map(typeOf) }
      : { kind: 'struct', name: 'struct', arguments: [], fields };
  return { kind: 'list', type: withinLimits(type, at), elements, hasDots };
}

/** `&&` and `||`: the right operand's effects happen only if it is needed. */
function evaluateLogical(context: Context, expression: ast.ExpressionOf<'binary'>): Value {
  const { operator, at } = expression;
  const what = `an operand of "${operator}"`;
  let left = evaluateCondition(context, expression.left, what);
  const isDecided = numberOf(left) === (operator === '&&' ? 0n : 1n);
  if (isDecided && !context.isDry) return left;
  const [right, effects] = capture(context, (inner) => evaluateCondition(inner, expression.right, what));
  if (isDecided) return left;
  if (isKnown(left)) {
    emitAll(context, effects);
    return data(BOOL, right.ir);
  }
  if (effects.length > 0) {
    left = freeze(context, left, at) as Data;
    const needed = operator === '&&' ? left : (unary('!', left, at) as Data);
    emit(context, { kind: 'if', position: at, condition: needed.ir, then: effects, otherwise: [], lowered: true });
  }
  return data(BOOL, { kind: 'binary', type: BOOL, operator, left: left.ir, right: right.ir });
}

function evaluateConditional(context: Context, expression: ast.ExpressionOf<'conditional'>): Value {
  const { at } = expression;
  let condition = evaluateCondition(context, expression.condition);
  const taken = numberOf(condition);
  const [[then, thenEffects], [otherwise, otherwiseEffects]] = [expression.then, expression.otherwise].map(
    (branch, index) => {
      const isDry = context.isDry || taken === BigInt(index);
      return capture({ ...context, isDry }, (inner) => evaluate(inner, branch));
    },
  );
  const type = commonType(then, otherwise, at);
  const toType = (inner: Context, branch: Value): Value => convert(inner, branch, type, at, 'each branch of "?:"');
  if (taken !== undefined) {
    emitAll(context, taken === 1n ? thenEffects : otherwiseEffects);
    const value = toType(context, taken === 1n ? then : otherwise);
    return value.kind === 'data' ? data(type, value.ir) : value;
  }
  if (thenEffects.length + otherwiseEffects.length > 0) {
    condition = freeze(context, condition, at) as Data;
    emit(context, {
      kind: 'if',
      position: at,
      condition: condition.ir,
      then: thenEffects,
      otherwise: otherwiseEffects,
      lowered: true,
    });
  }
  const choice: Value = { kind: 'choice', type, condition, then, otherwise };
  return isAdaptable(then) && isAdaptable(otherwise) ? choice : choose(context, choice, type, at, toType);
}

function commonType(then: Value, otherwise: Value, at: ast.Node['at']): Type {
  const [first, second] = [typeOf(then), typeOf(otherwise)];
  for (const branch of [then, otherwise]) {
    if (!('type' in branch)) fail(at, `"?:" cannot choose ${describe(branch)}.`);
  }
  if (sameType(first, second)) return first;
  const [left, right] = [typeOf(unwrapEnum(then)), typeOf(unwrapEnum(otherwise))];
  if (isAdaptable(otherwise) || sameType(left, right)) return left;
  if (isAdaptable(then)) return right;
  return fail(at, `the branches of "?:" have different types, ${show(first)} and ${show(second)}.`);
}
