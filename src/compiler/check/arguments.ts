// Matching arguments to parameters, inferring type arguments, and copy-in and copy-out (P4_16 6.8, 8.20).
import { didYouMean } from '../../common/errors.js';
import { fail } from '../diagnostics.js';
import { plural } from '../../common/wording/words.js';
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import { hasAnnotation } from './annotations.js';
import { capture, emitAll, notConstant, type Context } from './context.js';
import { convert } from './conversions.js';
import { evaluate } from './expressions.js';
import { isAdaptable } from './operators.js';
import { bindTypes, resolveParameters, resolveType, typeVariables } from './resolve-types.js';
import type { Scope } from './scope.js';
import { allocate, freeze, needsWidth, pin } from './storage.js';
import { argumentsOf, contains, DONT_CARE, fieldsOf, isBlock, isRecord, isStorable, sameType, show } from './types.js';
import type { Parameter, Type } from './types.js';
import { describe, isKnown, typeOf, type Data, type Value } from './values.js';

/** What is being called. */
export interface Callee extends Pick<ast.Signature, 'name' | 'typeParameters' | 'parameters'> {
  kind: string;
  scope: Scope;
}

export interface Call {
  at: ir.Position;
  arguments: ast.Argument[];
  /** Absent, or `_`, where they are to be inferred. */
  typeArguments?: Type[];
  /** For a constructor: the control-plane name of an instance that is made for this parameter. */
  nameFor?(parameter: string): string;
}

export interface Bound extends Parameter {
  /** Absent for an `@optional` parameter that was left out. A location for `out` and `inout`. */
  value?: Value;
  /** What an `inout` argument held when it was evaluated, if a later argument may have changed it. */
  initial?: Value;
  at: ir.Position;
}

export interface Binding {
  /** The callee's scope with its type parameters bound. */
  scope: Scope;
  typeArguments: Type[];
  arguments: Bound[];
}

export function isOutput({ direction }: { direction: ir.Direction }): boolean {
  return direction === 'out' || direction === 'inout';
}

function mayBeLeftOut(parameter: ast.Parameter): boolean {
  return parameter.defaultValue !== undefined || hasAnnotation(parameter, 'optional');
}

/** Why these arguments cannot be given to these parameters, if they cannot. Types play no part. */
function whyNot({ name, parameters }: Pick<Callee, 'name' | 'parameters'>, given: ast.Argument[]): string | undefined {
  const names = parameters.map((parameter) => parameter.name);
  const stranger = given.find((argument) => argument.name !== undefined && !names.includes(argument.name))?.name;
  if (stranger) return `${name} has no parameter "${stranger}".${didYouMean(stranger, names)}`;
  if (given.length > names.length) return `${name} takes ${plural(names.length, 'argument')}, not ${given.length}.`;
  const supplied = given.map((argument, index) => argument.name ?? names[index]);
  const missing = parameters.find((parameter) => !supplied.includes(parameter.name) && !mayBeLeftOut(parameter));
  return missing && `${name} needs an argument for "${missing.name}".`;
}

/** Overloads differ in the number or the names of their parameters (P4_16 7.2.10.2). */
export function chooseOverload<Overload extends { declaration: ast.Signature }>(
  overloads: Overload[],
  { arguments: given, at }: Call,
): Overload {
  const fitting = overloads.filter(({ declaration }) => whyNot(declaration, given) === undefined);
  if (fitting.length === 1) return fitting[0];
  if (fitting.length > 1) fail(at, `this call fits more than one ${overloads[0].declaration.name}.`);
  const distance = ({ declaration }: Overload): number => Math.abs(declaration.parameters.length - given.length);
  const [nearest] = overloads.toSorted((a, b) => distance(a) - distance(b));
  return fail(at, whyNot(nearest.declaration, given)!);
}

/** Evaluates and checks the arguments of a call. */
export function bindArguments(context: Context, callee: Callee, call: Call): Binding {
  const problem = whyNot(callee, call.arguments);
  if (problem) fail(call.at, problem);
  const evaluated = evaluateArguments(context, callee, call);
  const typeArguments = inferTypes(context, callee, call, evaluated);
  const scope = bindTypes(callee.scope, callee.typeParameters, typeArguments);
  const bound = resolveParameters({ ...context, scope }, callee.parameters).map((parameter): Bound => {
    const { defaultValue } = parameter.declaration;
    const fallback = defaultValue && {
      value: evaluate({ ...context, scope, instanceName: call.nameFor?.(parameter.name) }, defaultValue),
      at: call.at,
    };
    const argument = evaluated.get(parameter.declaration) ?? fallback;
    if (!argument) return { ...parameter, at: call.at };
    return { ...parameter, ...argument, value: checkArgument(context, callee, parameter, argument) };
  });
  return { scope, typeArguments, arguments: bound };
}

type Evaluated = Pick<Bound, 'initial' | 'at'> & { value: Value };

function evaluateArguments(context: Context, callee: Callee, call: Call): Map<ast.Parameter, Evaluated> {
  const evaluated = new Map<ast.Parameter, Evaluated>();
  const noTables = callee.kind === 'action' ? 'in the argument of an action' : context.noTables;
  call.arguments.forEach(({ name, value: expression, at }, index) => {
    const parameter = callee.parameters.find((other) => other.name === name) ?? callee.parameters[index];
    const inner = { ...context, noTables, instanceName: call.nameFor?.(parameter.name) };
    const [value, effects] = capture(inner, (captured) => evaluate(captured, expression));
    if (effects.length > 0) {
      for (const [other, earlier] of evaluated) protect(context, other, earlier);
      emitAll(context, effects);
    }
    evaluated.set(parameter, { value, at });
  });
  return evaluated;
}

/** Keeps an argument from the effects of a later one. */
function protect(context: Context, parameter: ast.Parameter, argument: Evaluated): void {
  const { value, at } = argument;
  if (parameter.direction === 'inout') argument.initial ??= freeze(context, value, at);
  argument.value = isOutput(parameter) && value.kind === 'data' ? pin(context, value, at) : freeze(context, value, at);
}

function inferTypes(context: Context, callee: Callee, call: Call, evaluated: Map<ast.Parameter, Evaluated>): Type[] {
  const variables = typeVariables(callee.typeParameters);
  const types = variables.map((variable, index) => {
    const given = call.typeArguments?.[index];
    return given && given.kind !== 'dontCare' ? given : variable;
  });
  const solved = new Map<Type, Type | undefined>(variables.filter((v, i) => types[i] === v).map((v) => [v, undefined]));
  if (solved.size === 0) return types;

  const inner = { ...context, scope: bindTypes(callee.scope, callee.typeParameters, types) };
  // Integers and lists go last: they adapt to whatever the other arguments decide.
  const inOrder = [...evaluated].sort(([, a], [, b]) => Number(isAdaptable(a.value)) - Number(isAdaptable(b.value)));
  for (const [parameter, { value, at }] of inOrder) {
    const pattern = resolveType(inner, parameter.type);
    unify(pattern, typeOf(value), solved);
    if (parameter.direction === 'in' && contains(solved.get(pattern) ?? pattern, ({ kind }) => kind === 'integer'))
      needsWidth(at);
  }

  const leftOut = callee.parameters.some((parameter) => !evaluated.has(parameter));
  return types.map((type, index) => {
    if (!solved.has(type)) return type;
    const mayStayOpen = leftOut || call.typeArguments?.[index] !== undefined;
    const fallback = (): never =>
      fail(call.at, `the type argument ${show(type)} of ${callee.name} cannot be inferred.`);
    return solved.get(type) ?? (mayStayOpen ? DONT_CARE : fallback());
  });
}

/** Solves the variables in `pattern` as far as `actual` shows. Mismatches are reported later, by conversion. */
function unify(pattern: Type, actual: Type, solved: Map<Type, Type | undefined>): void {
  const pair = (patterns: Type[], actuals: Type[]): void =>
    patterns.forEach((part, index) => actuals[index] && unify(part, actuals[index], solved));
  const typesOf = (fields: { type: Type }[]): Type[] => fields.map(({ type }) => type);
  if (solved.has(pattern)) {
    if (!solved.get(pattern) && actual.kind !== 'unknown') solved.set(pattern, actual);
  } else if (isBlock(pattern) && isBlock(actual) && pattern.declaration !== actual.declaration) {
    pair(typesOf(pattern.parameters), typesOf(actual.parameters));
  } else if (isRecord(pattern) && actual.kind === 'tuple') {
    pair(typesOf(pattern.fields), actual.elements);
  } else if (isRecord(pattern) && actual.kind === 'struct' && !actual.declaration) {
    for (const { name, type } of fieldsOf(pattern)) pair([type], typesOf(actual.fields.filter((f) => f.name === name)));
  } else {
    pair(argumentsOf(pattern), argumentsOf(actual));
  }
}

function checkArgument(context: Context, callee: Callee, parameter: Parameter, { value, at }: Evaluated): Value {
  const { name, type, direction } = parameter;
  const what = `argument "${name}" of ${callee.name}`;
  if (value.kind === 'dontCare') {
    if (direction !== 'out') fail(at, `"_" can stand only for an out argument, and ${what} is not one.`);
    if (!isStorable(type)) fail(at, `the type of ${what} cannot be inferred from "_".`);
    return allocate(context, 'ignored', type);
  }
  if (!('type' in value)) fail(at, `${what} cannot be ${describe(value)}.`);
  if (isOutput(parameter)) {
    if (!sameType(typeOf(value), type)) fail(at, `${what} must be ${show(type)}, not ${describe(value)}.`);
    return requireWritable(value, at, `${what} is ${direction}, so it`);
  }
  if (value.kind === 'block' && callee.kind !== 'constructor') fail(at, `${what} cannot be a ${value.type.kind}.`);
  if (type.kind === 'dontCare' && typeOf(value).kind === 'integer') needsWidth(at);
  const converted = convert(context, value, type, at, what);

  if (direction === 'none' && callee.kind !== 'action' && !isKnown(converted)) notConstant(context, at, what);
  return converted;
}

export function requireWritable(value: Value, at: ir.Position, what: string): Data {
  if (value.kind === 'data' && value.isWritable) return value;
  return fail(at, `${what} must be writable: a variable, an out or inout parameter, or a part of one.`);
}
