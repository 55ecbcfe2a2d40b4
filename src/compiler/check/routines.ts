// Declarations of functions, actions and extern prototypes (P4_16 10, 14.1, 7.2.10).
import { fail } from '../diagnostics.js';
import type * as ast from '../syntax/ast.js';
import { fieldIds, hasAnnotation, qualify, readAnnotations } from './annotations.js';
import { isOutput } from './arguments.js';
import type { ActionRecord } from './catalog.js';
import { dry, dryRun, type Context } from './context.js';
import { evaluateKnown } from './expressions.js';
import { emitBody, returnTypeOf } from './inlining.js';
import { bindTypes, resolveParameters, typeVariables } from './resolve-types.js';
import { checkDistinct } from './scope.js';
import { alwaysReturns } from './statements.js';
import { allocate } from './storage.js';
import { contains, isBlock, isStorable, show, type Parameter, type Type } from './types.js';
import type { Routine, Value } from './values.js';

export function declareRoutine(context: Context, declaration: ast.Routine): void {
  const routine: Routine = { declaration, scope: context.scope.child() };
  const { scope, parameters, returnType } = checkPrototype(context, declaration);
  if (declaration.kind === 'action') routine.action = describeAction(context, declaration, parameters);
  // The actions of a control were checked with the control, so they need no dry run each time it is inlined.
  if (declaration.body && (context.isDry || context.place === 'top level')) {
    checkReturns(declaration, returnType);
    dryRun({ ...context, scope }, (inner) =>
      emitBody(withPlaceholders(inner, parameters, declaration.kind), declaration, returnType),
    );
  }

  const earlier = context.scope.own(declaration.name);
  if (earlier?.kind !== 'routines' || routine.action || earlier.overloads[0].action) {
    context.scope.declare(declaration, { kind: 'routines', overloads: [routine] });
    return;
  }
  checkOverloads(
    declaration,
    earlier.overloads.map((overload) => overload.declaration),
  );
  context.scope.redeclare(declaration, { kind: 'routines', overloads: [...earlier.overloads, routine] });
}

export function checkReturns({ name, body, at }: ast.Routine, returnType: Type): void {
  if (returnType.kind !== 'void' && !alwaysReturns(body)) fail(at, `${name} does not return a value on every path.`);
}

/** Refuses an overload that no call could tell from an earlier one. */
export function checkOverloads(routine: ast.Routine, earlier: ast.Routine[]): void {
  const signature = ({ name, parameters }: ast.Routine): string => `${name}(${parameters.map((p) => p.name).sort()})`;
  if (earlier.some((other) => signature(other) === signature(routine))) {
    fail(routine.at, `${routine.name} is already declared with these parameters.`);
  }
}

/** Checks all but the body, with a variable for each type parameter. */
export function checkPrototype(
  context: Context,
  declaration: ast.Routine,
): Pick<Context, 'scope'> & { parameters: Parameter[]; returnType: Type } {
  const { typeParameters, kind } = declaration;
  const scope = bindTypes(context.scope, typeParameters, typeVariables(typeParameters));
  const inner = { ...context, scope };
  readAnnotations(context, declaration.annotations);
  checkDistinct([...typeParameters, ...declaration.parameters], 'parameter');
  const parameters = resolveParameters(inner, declaration.parameters);
  checkParameters(inner, parameters, kind);
  const returnType = returnTypeOf(context, declaration, { scope });
  if (isBlock(returnType) || returnType.kind === 'dontCare' || (returnType.kind === 'integer' && kind !== 'function')) {
    fail(declaration.returnType!.at, `${declaration.name} cannot return ${show(returnType)}.`);
  }
  return { scope, parameters, returnType };
}

/** What the parameters belong to. A parser or control that has no body is a `prototype`. */
export type Owner = ast.Routine['kind'] | 'parser' | 'control' | 'package' | 'prototype' | 'blockConstructor';

/** P4_16 6.8.2, and appendix F. */
export function checkParameters(context: Context, parameters: Parameter[], owner: Owner): void {
  const isConstructor = owner === 'constructor' || owner === 'blockConstructor' || owner === 'package';
  parameters.forEach(({ name, type, direction, declaration }, index) => {
    const { at, defaultValue } = declaration;
    const isOptional = hasAnnotation(declaration, 'optional');
    readAnnotations(context, declaration.annotations);
    const isAllowed = isBlock(type)
      ? isConstructor && !type.declaration.definition && (type.kind !== 'package' || owner === 'package')
      : type.kind !== 'void' && type.kind !== 'dontCare' && (owner !== 'action' || isStorable(type));
    if (!isAllowed) fail(declaration.type.at, `this parameter cannot have type ${show(type)}.`);
    if (isConstructor && direction !== 'none') fail(at, 'the parameter of a constructor cannot have a direction.');
    if (owner === 'action' && direction !== 'none' && parameters[index - 1]?.direction === 'none') {
      fail(at, "an action's parameters with a direction must come before those without.");
    }
    if (isOptional && ['action', 'function', 'parser', 'control', 'blockConstructor'].includes(owner)) {
      fail(at, 'only the parameters of externs and packages can be @optional.');
    }
    if (!defaultValue) return;
    if (isOutput({ direction }) || isOptional) {
      fail(at, `an ${isOptional ? '@optional' : direction} parameter cannot have a default value.`);
    }
    if (contains(type, ({ kind }) => kind === 'variable')) return;
    evaluateKnown({ ...dry(context), instanceName: '' }, defaultValue, type, `the default value of ${name}`);
  });
}

/** For a dry run: a scope in which each parameter has its type, and no particular value. */
export function withPlaceholders(context: Context, parameters: Parameter[], owner: Owner): Context {
  const scope = context.scope.child();
  let { hasPending } = context;
  for (const parameter of parameters) {
    const value = placeholder(context, parameter);
    hasPending ||= owner !== 'action' && parameter.direction === 'none' && ['data', 'pending'].includes(value.kind);
    scope.declare(parameter.declaration, value);
  }
  return { ...context, scope, hasPending };
}

function placeholder(context: Context, { name, type, direction, declaration }: Parameter): Value {
  if (type.kind === 'extern') return { kind: 'object', type };
  if (isBlock(type)) return { kind: 'block', type, path: name, order: [], arguments: new Map(), at: declaration.at };
  return isStorable(type)
    ? { ...allocate(context, name, type), isWritable: isOutput({ direction }) }
    : { kind: 'pending' };
}

function describeAction(context: Context, declaration: ast.Routine, parameters: Parameter[]): ActionRecord {
  const notes = readAnnotations(context, declaration.annotations);
  const fromEntry = parameters
    .filter(({ direction }) => direction === 'none')
    .map(({ name, type, declaration: { annotations, at } }) => ({
      name,
      type,
      at,
      notes: readAnnotations(context, annotations),
    }));
  const ids = fieldIds(fromEntry);
  return {
    name: qualify(context.path, declaration.name, notes),
    position: declaration.at,
    isTopLevel: context.place === 'top level',
    notes,
    order: context.order,
    parameters: fromEntry.map((field, index) => ({
      ...field,
      name: qualify('', field.name, field.notes),
      id: ids[index],
    })),
  };
}
