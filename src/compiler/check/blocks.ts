// Parsers and controls: checking their declarations, and inlining their instances (P4_16 13.10, 14.4, 15).
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import { readAnnotations } from './annotations.js';
import { bindArguments, isOutput, type Bound, type Call } from './arguments.js';
import { capture, dryRun, emitAll, emitLanding, inNewScope, newJump, type Context } from './context.js';
import { declareAll } from './declarations.js';
import { canAlias, copyIn, holderFor } from './inlining.js';
import { callSubParser, lowerStates, reachableStates } from './parsers.js';
import { resolveParameters } from './resolve-types.js';
import { checkParameters, withPlaceholders } from './routines.js';
import { checkDistinct, type Scope } from './scope.js';
import { checkStatements } from './statements.js';
import { reference, staticPath } from './storage.js';
import { declareTemplate } from './type-declarations.js';
import { isStorable, lowerType, VOID, type BlockType } from './types.js';
import { isKnown, NOTHING, numberOf, type Block, type Value } from './values.js';

/** An instance whose locals have been declared. */
interface Opened {
  /** What stands for each parameter. */
  holders: Value[];
  scope: Scope;
  /** Gives the local variables their first values, each time the instance is applied. */
  start: ir.Statement[];
  /** Those of the top-level block that it belongs to. */
  variables: ir.Variable[];
}

const opened = new WeakMap<Block, Opened>();

export function declareProgrammable(context: Context, declaration: ast.Programmable): void {
  const { kind, definition, typeParameters } = declaration;
  const type = declareTemplate(context, declaration) as BlockType;
  const inner = { ...context, scope: type.scope };
  checkParameters(inner, type.parameters, definition || kind === 'package' ? kind : 'prototype');
  checkDistinct(
    [...typeParameters, ...declaration.parameters, ...(definition?.constructorParameters ?? [])],
    'parameter',
  );
  if (!definition) return;

  const constructorParameters = resolveParameters(inner, definition.constructorParameters);
  checkParameters(inner, constructorParameters, 'blockConstructor');
  dryRun({ ...inner, place: kind as 'parser' | 'control', path: declaration.name }, (checking) => {
    const body = inNewScope(withPlaceholders(checking, [...constructorParameters, ...type.parameters], kind));
    declareAll(body, definition.locals);
    if (kind === 'parser') lowerStates(body, declaration, 'accept', '');
    else emitApply(body, declaration);
  });
}

function emitApply(context: Context, { name, definition, at }: ast.Programmable): void {
  const jump = newJump(name);
  const inner = inNewScope({ ...context, returns: { jump, type: VOID }, loop: undefined });
  readAnnotations(context, definition!.apply!.annotations);
  emitLanding(context, jump, capture(inner, (body) => checkStatements(body, definition!.apply!.body))[1], at);
}

function inside(context: Context, block: Block, scope: Scope): Context {
  const { path, order, type } = block;
  // An instance that was made as an argument is listed with the block that applies it.
  const place = type.kind as 'parser' | 'control';
  return {
    ...context,
    scope,
    place,
    path,
    order: order[0] === context.order[0] ? order : context.order,
    noTables: undefined,
  };
}

function open(context: Context, block: Block, holders: Value[]): Opened {
  const outer = block.scope!.child();
  const { parameters, definition } = block.type.declaration;
  parameters.forEach((parameter, index) => outer.declare(parameter, holders[index]));
  const scope = outer.child();
  const [, start] = capture(inside(context, block, scope), (inner) => declareAll(inner, definition!.locals));
  return { holders, scope, start, variables: context.variables };
}

/** `instance.apply(arguments)` */
export function applyBlock(context: Context, block: Block, call: Call): Value {
  const { kind, name, declaration, scope: typeScope } = block.type;
  if (kind === 'package') fail(call.at, 'a package cannot be applied.');
  if (context.place !== kind)
    fail(
      call.at,
      `a ${kind} can be applied only from a ${kind}, and this is ${context.place === 'action' ? 'an' : 'a'} ${context.place}.`,
    );
  const callee = { kind, name, typeParameters: [], parameters: declaration.parameters, scope: typeScope };
  const bound = bindArguments(context, callee, call).arguments;
  if (context.isDry) return NOTHING;

  const { scope, start, holders } = openFor(context, block, bound, call.at);
  const copyOut = copyIn(context, bound, holders);
  emitAll(context, start);
  const inner = { ...inside(context, block, scope), beforeExit: [...copyOut, ...context.beforeExit] };
  if (kind === 'parser') callSubParser(inner, declaration, call.at);
  else emitApply(inner, declaration);
  emitAll(context, copyOut);
  return NOTHING;
}

/**
 * An instance's tables exist once, so they must name the same storage at every application. That storage is the first
 * application's arguments, with no copying, unless a later application turns out to differ: the instance is then marked
 * as shared, and the program is compiled again with variables of the instance's own.
 */
function openFor(context: Context, block: Block, bound: Bound[], at: ir.Position): Opened {
  const { sharedInstances } = context.compilation;
  const isShared = sharedInstances.has(block.path);
  const isDirect = (argument: Bound): boolean =>
    (argument.direction === 'none' && argument.value !== undefined && isKnown(argument.value)) ||
    (!isShared && canAlias(argument, bound));
  const earlier = opened.get(block);
  if (!earlier) {
    const holders = bound.map((argument) => holderFor(context, argument, isDirect(argument)));
    opened.set(block, open(context, block, holders));
    return opened.get(block)!;
  }
  if (earlier.variables !== context.variables)
    fail(at, 'applying one instance from two top-level blocks is not supported.');
  const holders = bound.map((argument, index) => {
    const holder = earlier.holders[index];
    const isSame = isSameStorage(holder, argument.value!);
    if (argument.direction === 'none' && !isSame) {
      fail(argument.at, `applying one instance with different values of "${argument.name}" is not supported.`);
    }
    if (isSame && isDirect(argument)) return argument.value!;
    sharedInstances.add(block.path);
    return holder;
  });
  return { ...earlier, holders };
}

function isSameStorage(a: Value, b: Value): boolean {
  if (a.kind !== 'data' || b.kind !== 'data' || isKnown(a)) {
    return a === b || (numberOf(a) !== undefined && numberOf(a) === numberOf(b));
  }
  const [left, right] = [staticPath(a.ir), staticPath(b.ir)];
  return left !== undefined && left.length === right?.length && left.every((step, index) => step === right[index]);
}

/** A parser or control that the architecture runs. */
export function lowerTopLevel(outer: Context, block: Block): ir.Parser | ir.Control {
  const { name, declaration, kind } = block.type;
  // The bodies of abstract methods at the top level may have needed variables, and any block can run those.
  const context: Context = { ...outer, out: [], variables: [...outer.variables], tables: new Set() };
  const parameters = block.type.parameters.map(({ name: own, type, direction }) => ({
    name: own,
    type: lowerType(type),
    direction,
  }));
  const holders = block.type.parameters.map((parameter, index): Value => {
    const { type } = parameter;
    if (type.kind === 'extern') return { kind: 'object', type };
    if (!isStorable(type)) fail(parameter.declaration.at, 'the architecture cannot supply this parameter.');
    return reference(parameters[index], type, isOutput(parameter));
  });
  const { scope, start } = open(context, block, holders);
  const inner = inside(context, block, scope);
  const common = { name, position: declaration.at, parameters, variables: context.variables };
  if (kind === 'parser') {
    const next = lowerStates(inner, declaration, 'accept', '');
    const first = { name: '(locals)', position: declaration.at, body: start, keys: [], cases: [{ match: [], next }] };
    return { kind, ...common, states: reachableStates(start.length > 0 ? first : next) };
  }
  emitAll(inner, start);
  emitApply(inner, declaration);
  return { kind: 'control', ...common, tables: [...context.tables], body: context.out };
}
