// Calls of functions and actions become their bodies, between copy-in and copy-out (P4_16 6.8).
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import { isOutput, type Binding, type Bound } from './arguments.js';
import { capture, emitAll, emitLanding, newJump, type Context } from './context.js';
import { resolveType } from './resolve-types.js';
import { checkStatements } from './statements.js';
import { allocate, assign, invalidate, mayOverlap, pin, staticPath } from './storage.js';
import { isStorable, show, VOID, type Type } from './types.js';
import { isKnown, NOTHING, type Data, type Routine, type Value } from './values.js';

/**
 * Whether a parameter can simply be its argument, with no copy: the callee cannot tell the difference unless it reaches
 * the same storage by another name.
 */
export function canAlias(argument: Bound, all: Bound[]): boolean {
  const { value } = argument;
  if (value?.kind !== 'data' || argument.initial || !staticPath(value.ir)) return false;
  const clashes = (other: Bound): boolean =>
    other !== argument &&
    (isOutput(other) || isOutput(argument)) &&
    other.value?.kind === 'data' &&
    isLocation(other.value.ir) &&
    mayOverlap(value.ir, other.value.ir);
  return !all.some(clashes);
}

/** Any other expression is copied before the callee starts, so it clashes with nothing. */
function isLocation(expression: ir.Expression): boolean {
  return expression.kind === 'variable' || ('base' in expression && isLocation(expression.base));
}

/** Copies arguments into what stands for each parameter, and returns the statements that copy them out again. */
export function copyIn(context: Context, all: Bound[], holders: Value[]): ir.Statement[] {
  const copies = all.flatMap((argument, index) => {
    const holder = holders[index];
    return holder.kind === 'data' && argument.value ? [{ ...argument, value: argument.value, holder }] : [];
  });
  const isAlias = ({ value, holder }: (typeof copies)[number]): boolean =>
    value.kind === 'data' && value.ir === holder.ir;
  const outputs = copies.filter((copy) => isOutput(copy) && !isAlias(copy));
  const targets = outputs.map(({ value, at }) => pin(context, value as Data, at));
  for (const copy of copies) {
    if (copy.direction !== 'out' && !isAlias(copy)) assign(context, copy.holder, copy.initial ?? copy.value, copy.at);
  }
  for (const { direction, holder, at } of copies) if (direction === 'out') invalidate(context, holder, at);
  const copyOut = (inner: Context): void =>
    outputs.forEach(({ holder, at }, i) => assign(inner, targets[i], holder, at));
  return capture(context, copyOut)[1];
}

/** What the callee's body sees under a parameter's name. */
export function holderFor(context: Context, argument: Bound, isShared: boolean): Value {
  const { name, type, value, at } = argument;
  if (!value) return fail(at, `leaving out the @optional argument "${name}" is supported only for externs.`);
  const holder = isShared || !isStorable(type) ? value : allocate(context, name, type);
  return holder.kind === 'data' ? { ...holder, isWritable: isOutput(argument) } : holder;
}

export function returnTypeOf(context: Context, { returnType }: ast.Routine, { scope }: Pick<Binding, 'scope'>): Type {
  return returnType ? resolveType({ ...context, scope }, returnType) : VOID;
}

/** Somewhere for a call to leave its result. */
export function resultFor(
  context: Context,
  name: string,
  type: Type,
  at: ir.Position,
): ReturnType<typeof allocate> | undefined {
  if (type.kind === 'void') return undefined;
  if (!isStorable(type)) fail(at, `calling a function that returns ${show(type)} is not supported.`);
  return allocate(context, name, type);
}

export function asResult(result: Data | undefined): Value {
  return result ? { kind: 'data', type: result.type, ir: result.ir, isStable: true } : NOTHING;
}

/** Emits a call of a function or an action. */
export function inline(context: Context, { declaration, action }: Routine, binding: Binding, at: ir.Position): Value {
  const type = returnTypeOf(context, declaration, binding);
  const result = resultFor(context, declaration.name, type, at);
  if (context.isDry) return asResult(result);

  // An action inside a control can name that control's variables, so only a copy is safe there.
  const seesOnlyParameters = !action || action.isTopLevel;
  const holders = binding.arguments.map((argument) => {
    const isConstant = argument.value !== undefined && argument.direction === 'none' && isKnown(argument.value);
    const isUnchanging = !isOutput(argument) && argument.value?.kind === 'data' && argument.value.isStable === true;
    const isShared = isUnchanging || (seesOnlyParameters && canAlias(argument, binding.arguments));
    return holderFor(context, argument, (isConstant && !action) || isShared);
  });
  const copyOut = copyIn(context, binding.arguments, holders);
  const scope = binding.scope.child();
  binding.arguments.forEach((argument, index) => scope.declare(argument.declaration, holders[index]));
  const actionOrder = context.actionOrder ?? action?.order;
  emitBody(
    { ...context, scope, actionOrder, beforeExit: [...copyOut, ...context.beforeExit] },
    declaration,
    type,
    result,
  );
  emitAll(context, copyOut);
  return asResult(result);
}

/** The body of a function or action, in a scope that holds its parameters. */
export function emitBody(context: Context, routine: ast.Routine, type: Type, result?: Data): void {
  const jump = newJump(routine.name);
  const place = routine.kind === 'action' ? 'action' : 'function';
  const inner: Context = {
    ...context,
    place,
    returns: { jump, type, result },
    loop: undefined,
    instanceName: undefined,
  };
  const [, body] = capture(inner, (captured) => checkStatements(captured, routine.body!.body));
  emitLanding(context, jump, body, routine.at);
}
