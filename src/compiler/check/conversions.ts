// Implicit and explicit casts (P4_16 8.11).
import { didYouMean } from '../../common/errors.js';
import { fail } from '../diagnostics.js';
import { plural } from '../../common/wording/words.js';
import type * as ir from '../ir.js';
import { capture, emit, notConstant, type Context } from './context.js';
import { allocate, assign } from './storage.js';
import { fieldsOf, isBlock, isRecord, isScalar, isStorable, lowerType, sameType, show, underlying } from './types.js';
import type { BlockType, Type } from './types.js';
import { constant, data, describe, integer, isKnown, numberOf, typeOf } from './values.js';
import type { Data, List, Value, ValueOf } from './values.js';

/** A member of a serializable enum as its number; anything else as it is. */
export function unwrapEnum(value: Value): Value {
  return value.kind === 'data' && value.type.kind === 'serializableEnum'
    ? data(value.type.underlying, value.ir)
    : value;
}

/** The value as a `type`, if no explicit cast is needed for that (P4_16 8.11.2). `what` names it in the error. */
export function convert(context: Context, value: Value, type: Type, at: ir.Position, what: string): Value {
  const from = typeOf(value);
  if (type.kind === 'dontCare') return value;
  if (value.kind === 'choice') {
    return choose(context, value, type, at, (inner, branch) => convert(inner, branch, type, at, what));
  }
  if (value.kind === 'dots') return defaultValue(type, at);
  if (value.kind === 'invalid' && from.kind === 'unknown' && (type.kind === 'header' || type.kind === 'union')) {
    return { kind: 'invalid', type };
  }
  if (value.kind === 'list' && isUntyped(value)) return convertList(context, value, type, at, what);
  if (sameType(from, type)) return value;
  if (value.kind === 'integer' && type.kind === 'bits') return fit(context, value.value, type, at);
  // The specification asks for a cast here, but p4c does not, and programs rely on that.
  const inner = underlying(type);
  if (value.kind === 'integer' && type.kind === 'newType' && inner.kind === 'bits')
    return data(type, fit(context, value.value, inner, at).ir);
  if (sameType(typeOf(unwrapEnum(value)), type)) return unwrapEnum(value);
  if (isBlock(from) && isBlock(type) && !type.declaration.definition && from.kind === type.kind) {
    checkSignature(from, type, at);
    return value;
  }
  if (type.kind === 'integer' && from.kind === 'bits' && isKnown(value)) return integer(numberOf(value)!);
  const hint = castable(from, type) ? ` Cast it with (${show(type)}).` : '';
  return fail(at, `${what} must be ${show(type)}, not ${describe(value)}.${hint}`);
}

/** Whether a list has only the type of its own elements. */
export function isUntyped({ type }: List): boolean {
  return type.kind === 'tuple' || (type.kind === 'struct' && !type.declaration);
}

/** An integer as a bit string, with a warning if it does not fit. */
export function fit(context: Context, value: bigint, type: ir.BitsType, at: ir.Position): Data {
  const result = constant(type, value);
  if (numberOf(result) !== value) {
    context.compilation.warn(at, `${value} does not fit in ${show(type)}, and becomes ${numberOf(result)}.`);
  }
  return result;
}

/** Gives both branches of a `?:` their type. */
export function choose(
  context: Context,
  { condition, then, otherwise }: ValueOf<'choice'>,
  type: Type,
  position: ir.Position,
  toType: (context: Context, branch: Value) => Value,
): Value {
  if (type.kind === 'integer') return { kind: 'choice', type, condition, then, otherwise };
  if (!isStorable(type)) notConstant(context, position, `a choice between values of type ${show(type)}`);
  if (isScalar(type)) {
    const [first, second] = [then, otherwise].map((branch) => (toType(context, branch) as Data).ir);
    return data(type, {
      kind: 'conditional',
      type: first.type,
      condition: condition.ir,
      then: first,
      otherwise: second,
    });
  }
  const result = allocate(context, 'chosen', type);
  const [first, second] = [then, otherwise].map(
    (branch) => capture(context, (inner) => assign(inner, result, toType(inner, branch), position))[1],
  );
  emit(context, { kind: 'if', position, condition: condition.ir, then: first, otherwise: second, lowered: true });
  return { ...result, isWritable: false, isStable: true };
}

/** What `...` stands for (P4_16 7.3). */
function defaultValue(type: Type, at: ir.Position): Value {
  if (isScalar(type)) return constant(type, 0n);
  if (type.kind === 'integer') return integer(0);
  if (type.kind === 'string') return { kind: 'string', type, value: '' };
  if (type.kind === 'header' || type.kind === 'union') return { kind: 'invalid', type };
  if (type.kind === 'varbit') return { kind: 'dots', type };
  if (!isStorable(type) || type.kind === 'variable') fail(at, `${show(type)} has no default value.`);
  return { kind: 'list', type, elements: fieldsOf(type).map((field) => defaultValue(field.type, at)) };
}

function convertList(context: Context, list: List, type: Type, at: ir.Position, what: string): Value {
  const names = list.type.kind === 'struct' ? list.type.fields.map(({ name }) => name) : undefined;
  if (type.kind === 'list' && !names) {
    const elements = list.elements.map((element) => convert(context, element, type.element, at, 'each element'));
    return { kind: 'list', type, elements };
  }
  const accepts = names ? ['struct', 'header'] : ['struct', 'header', 'tuple', 'stack'];
  if (!accepts.includes(type.kind)) fail(at, `${what} must be ${show(type)}, not a list.`);
  const fields = fieldsOf(type);
  const known = fields.map(({ name }) => name);
  const stranger = names?.find((name) => !known.includes(name));
  if (stranger) fail(at, `${show(type)} has no field "${stranger}".${didYouMean(stranger, known)}`);
  if (!names && (list.elements.length > fields.length || (list.elements.length < fields.length && !list.hasDots))) {
    fail(at, `${show(type)} needs ${plural(fields.length, 'element')}, not ${list.elements.length}.`);
  }
  const elements = fields.map((field, index) => {
    const element = list.elements[names ? names.indexOf(field.name) : index];
    if (element)
      return convert(context, element, field.type, at, `${isRecord(type) ? 'field' : 'element'} ${field.name}`);
    return list.hasDots ? defaultValue(field.type, at) : fail(at, `field ${field.name} of ${show(type)} has no value.`);
  });
  return { kind: 'list', type, elements };
}

/** A parser or control fits a declared type when their parameters agree. */
function checkSignature(actual: BlockType, wanted: BlockType, at: ir.Position): void {
  const problem = `${actual.name} cannot be used as ${wanted.name}`;
  if (actual.kind === 'package') fail(at, `${problem}.`);
  const isOptional = ({ declaration }: BlockType['parameters'][number]): boolean =>
    declaration.annotations.some(({ name }) => name === 'optional');
  const count = actual.parameters.length;
  if (count > wanted.parameters.length || !wanted.parameters.slice(count).every(isOptional)) {
    fail(at, `${problem}: it has ${plural(count, 'parameter')}, and needs ${wanted.parameters.length}.`);
  }
  actual.parameters.forEach((parameter, index) => {
    const { direction, type } = wanted.parameters[index];
    if (parameter.direction === direction && sameType(parameter.type, type)) return;
    const needed = `${direction === 'none' ? '' : `${direction} `}${show(type)}`;
    fail(at, `${problem}: its parameter ${parameter.name} must be "${needed}".`);
  });
}

/** Whether one explicit cast leads from one scalar type to the other (P4_16 8.11.1). */
function castable(from: Type, to: Type): boolean {
  if (sameType(from, to)) return true;
  if (from.kind === 'integer') return ['bits', 'bool'].includes(underlying(to).kind);
  if (to.kind === 'newType' && sameType(from, to.underlying)) return true;
  if (from.kind === 'newType') return sameType(from.underlying, to);
  if (from.kind === 'serializableEnum') return castable(from.underlying, to);
  if (to.kind === 'serializableEnum') return sameType(from, to.underlying);
  if (from.kind === 'bits' && to.kind === 'bits') return from.width === to.width || from.signed === to.signed;
  const isOneBit = (type: Type): boolean => type.kind === 'bits' && type.width === 1 && !type.signed;
  return (from.kind === 'bool' && isOneBit(to)) || (isOneBit(from) && to.kind === 'bool');
}

/** `(type) value` */
export function cast(context: Context, value: Value, type: Type, at: ir.Position): Value {
  const from = typeOf(value);
  const number = numberOf(value);
  if (value.kind === 'choice')
    return choose(context, value, type, at, (inner, branch) => cast(inner, branch, type, at));
  if (type.kind === 'integer' && underlying(from).kind === 'bits') {
    return integer(number ?? notConstant(context, at, 'a value cast to int'));
  }
  if (['list', 'dots', 'invalid'].includes(value.kind) && type.kind !== 'dontCare') {
    return convert(context, value, type, at, 'the value that is cast');
  }
  if (!castable(from, type) || type.kind === 'dontCare') {
    const hint = from.kind === 'bits' && type.kind === 'bits' ? ' Change the sign and the width in two casts.' : '';
    fail(at, `${describe(value)} cannot be cast to ${show(type)}.${hint}`);
  }
  if (!isScalar(type)) return value.kind === 'data' ? data(type, value.ir) : value;
  if (number !== undefined) {
    if (underlying(type).kind === 'bool' && number !== 0n && number !== 1n)
      fail(at, 'only 0 and 1 can be cast to bool.');
    return constant(type, number);
  }
  const operand = (value as Data).ir;
  if (sameType(underlying(from), underlying(type))) return data(type, operand);
  return data(type, { kind: 'cast', type: lowerType(type) as ir.ScalarType, operand });
}
