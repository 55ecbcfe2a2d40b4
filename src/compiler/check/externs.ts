// Calls of extern functions and methods. Those of the core library become statements of their own.
import { printable } from '../../common/errors.js';
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import { type Binding, type Bound } from './arguments.js';
import { emit, emitAll, type Context } from './context.js';
import { asResult, copyIn, holderFor, resultFor, returnTypeOf } from './inlining.js';
import { lowerArgument } from './storage.js';
import { contains, fieldsOf, isRecord, lowerType, show, sizeInBits, type Type } from './types.js';
import { bool, NOTHING, numberOf, typeOf, type Value, type ValueOf } from './values.js';

export function lowerArguments(context: Context, bound: Bound[]): ir.Argument[] {
  return bound.map(({ name, direction, value, at }) => ({
    name,
    direction,
    value: value && lowerArgument(context, value, at),
  }));
}

export function callExtern(
  context: Context,
  declaration: ast.Routine,
  binding: Binding,
  position: ir.Position,
  object?: ValueOf<'object'>,
): Value {
  const { name } = declaration;
  const type = returnTypeOf(context, declaration, binding);
  const fullName = object ? `${object.type.name}.${name}` : name;
  if (fullName === 'static_assert') return staticAssert(binding.arguments, position);
  const result = resultFor(context, name, type, position);
  const core = CORE.get(`${fullName}/${binding.arguments.length}`);
  if (core && binding.arguments.every(({ value }) => value)) {
    const values = lowerArguments(context, binding.arguments).map(({ value }) => value!);
    const subject = result || binding.arguments.length === 0 ? type : typeOf(binding.arguments[0].value!);
    emit(context, core({ context, position, subject, values: result ? [result.ir] : values }));
    return asResult(result);
  }

  // An argument that a later one has changed is passed through a copy of what it held.
  const holders = binding.arguments.map((argument) =>
    argument.initial ? holderFor(context, argument, false) : NOTHING,
  );
  const copyOut = copyIn(context, binding.arguments, holders);
  const passed = binding.arguments.map((argument, i) =>
    argument.initial ? { ...argument, value: holders[i] } : argument,
  );
  const call: ir.Statement = {
    kind: 'extern',
    position,
    instance: object?.instance,
    name,
    typeArguments: binding.typeArguments.map(lowerType),
    arguments: lowerArguments(context, passed),
    result: result?.variable,
    actionOrder: context.actionOrder,
  };
  emit(context, call);
  emitAll(context, copyOut);
  if (!object && !context.isDry) {
    const { functions, digests } = context.compilation.catalog;
    if (context.place !== 'parser') functions.add(name);
    if (name === 'digest' && binding.typeArguments[0]) digests.push({ type: binding.typeArguments[0], call, position });
  }
  return asResult(result);
}

function staticAssert([check, message]: Bound[], at: ir.Position): Value {
  if (check?.value && numberOf(check.value) === 1n) return bool(true);
  return fail(
    at,
    `static_assert failed${message?.value?.kind === 'string' ? `: ${printable(message.value.value)}` : '.'}`,
  );
}

interface CoreCall {
  context: Context;
  position: ir.Position;
  /** The type of the result, or else of the first argument. */
  subject: Type;
  /** The result, or else the arguments. */
  values: ir.Expression[];
}

/** By name and number of arguments. */
const CORE = new Map<string, (call: CoreCall) => ir.Statement>([
  ['packet_in.extract/1', extract],
  ['packet_in.extract/2', extract],
  ['packet_in.lookahead/0', lookahead],
  ['packet_in.advance/1', ({ position, values }) => ({ kind: 'advance', position, bits: values[0] })],
  ['packet_out.emit/1', emitHeaders],
  ['verify/2', verify],
]);

function hasVarbit(type: Type): boolean {
  return contains(type, ({ kind }) => kind === 'varbit');
}

function isGeneric(type: Type): boolean {
  return contains(type, ({ kind }) => kind === 'variable');
}

/** P4_16 13.8 */
function extract({ position, subject, values: [target, size] }: CoreCall): ir.Statement {
  if (!isGeneric(subject)) {
    if (subject.kind !== 'header') {
      const hint = subject.kind === 'stack' ? ' Did you mean its ".next"?' : '';
      fail(position, `extract needs a header, not ${show(subject)}.${hint}`);
    }
    if (hasVarbit(subject) && !size)
      fail(position, `${show(subject)} has a varbit field, so extract needs its length.`);
    if (size && !hasVarbit(subject))
      fail(position, `${show(subject)} has no varbit field, so extract takes no length.`);
  }
  return { kind: 'extract', position, target, size };
}

function lookahead({ position, subject, values: [target] }: CoreCall): ir.Statement {
  const isFixed = sizeInBits(subject, 'min') !== undefined && !hasVarbit(subject);
  if (!isGeneric(subject) && (!isFixed || contains(subject, ({ kind }) => kind === 'union'))) {
    fail(position, `lookahead needs a type of fixed size, not ${show(subject)}.`);
  }
  return { kind: 'lookahead', position, target };
}

/** P4_16 16.1 */
function emitHeaders({ position, subject, values: [value] }: CoreCall): ir.Statement {
  const check = (type: Type): void => {
    if (type.kind === 'header' || type.kind === 'variable') return;
    if (type.kind === 'stack') return check(type.element);
    if (!isRecord(type) && type.kind !== 'tuple') {
      fail(position, `emit needs headers, or stacks, unions or structs of them, not ${show(type)}.`);
    }
    for (const field of fieldsOf(type)) check(field.type);
  };
  check(subject);
  return { kind: 'emit', position, value };
}

/** P4_16 13.7 */
function verify({ context, position, values: [condition, error] }: CoreCall): ir.Statement {
  if (context.place !== 'parser') fail(position, 'verify can be used only in a parser.');
  return { kind: 'verify', position, condition, error };
}
