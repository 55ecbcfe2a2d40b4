// Works out what a call calls.
import { didYouMean } from '../../common/errors.js';
import { fail } from '../diagnostics.js';
import type * as ast from '../syntax/ast.js';
import { warnIfDeprecated } from './annotations.js';
import { bindArguments, chooseOverload, type Call } from './arguments.js';
import { applyBlock } from './blocks.js';
import { callBuiltIn, isSizeMethod, sizeOf } from './built-ins.js';
import { dry, type Context } from './context.js';
import { evaluate } from './expressions.js';
import { callExtern } from './externs.js';
import { inline } from './inlining.js';
import { constructAnonymous, instantiateForApply } from './instances.js';
import { resolveTypeArguments } from './resolve-types.js';
import { applyTable } from './tables.js';
import { describe, type Routine, type Value, type ValueOf } from './values.js';

type CallExpression = ast.ExpressionOf<'call'>;

export function evaluateCall(context: Context, expression: CallExpression): Value {
  const { callee, at } = expression;
  if (callee.kind === 'type') return constructAnonymous(context, callee.type, expression);
  if (callee.kind === 'member') return callMember(context, callee, expression);
  const value = evaluate(context, callee);
  if (value.kind !== 'routines')
    fail(at, `${describe(value)} cannot be called.${value.kind === 'table' ? ' Use apply().' : ''}`);
  return callRoutine(context, value.overloads, expression);
}

function callMember(context: Context, callee: ast.ExpressionOf<'member'>, expression: CallExpression): Value {
  const { name, at } = callee;
  const call: Call = { at: expression.callee.at, arguments: expression.arguments };
  const isDirect = callee.base.kind === 'type' && name === 'apply';
  // The size methods look only at the type, so their operand has no effects (P4_16 9).
  const operand = isSizeMethod(name) ? dry(context) : context;
  const base = isDirect
    ? instantiateForApply(context, callee.base as ast.ExpressionOf<'type'>)
    : evaluate(operand, callee.base);
  if (base.kind === 'object') return callRoutine(context, methodsNamed(base, callee), expression, base);

  if (expression.typeArguments) fail(at, `${name} takes no type arguments.`);
  if (base.kind !== 'table' && base.kind !== 'block') {
    return isSizeMethod(name) ? sizeOf(context, base, name, call) : callBuiltIn(context, base, name, call);
  }
  if (name !== 'apply') fail(at, `${describe(base)} has no method "${name}". Did you mean "apply"?`);
  const located = { ...call, at: callee.base.at };
  return base.kind === 'table' ? applyTable(context, base, located) : applyBlock(context, base, located);
}

function methodsNamed({ type }: ValueOf<'object'>, { name, at }: ast.Name): Routine[] {
  const methods = type.declaration.methods.filter(({ kind }) => kind !== 'constructor');
  const named = methods.filter((method) => method.name === name);
  if (named.length === 0) {
    const names = methods.map((method) => method.name);
    fail(at, `${type.name} has no method "${name}".${didYouMean(name, names)}`);
  }
  return named.map((declaration) => ({ declaration, scope: type.scope }));
}

function callRoutine(
  context: Context,
  overloads: Routine[],
  expression: CallExpression,
  object?: ValueOf<'object'>,
): Value {
  const { at } = expression;
  const call: Call = { at, arguments: expression.arguments };
  const routine = chooseOverload(overloads, call);
  const { declaration, scope, action } = routine;
  if (expression.typeArguments) {
    call.typeArguments = resolveTypeArguments(context, declaration, expression.typeArguments, at);
  }
  if (action && context.place !== 'control' && context.place !== 'action') {
    fail(at, `an action cannot be called from a ${context.place}.`);
  }
  warnIfDeprecated(context, declaration, at);
  const binding = bindArguments(context, { ...declaration, scope }, call);
  if (!declaration.body) return callExtern(context, declaration, binding, at, object);

  // p4c lists in P4Info the actions that a control calls directly, but not those that only other actions call.
  const { actions } = context.compilation.catalog;
  if (action && !context.isDry && context.place === 'control' && !actions.has(action))
    actions.set(action, [context.order[0], Infinity]);
  return inline(context, routine, binding, at);
}
