// The actions that a table lists, and the calls of them in its default action and entries (P4_16 14.2.1.2, 14.2.1.3).
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import { readAnnotations } from './annotations.js';
import { bindArguments, type Bound } from './arguments.js';
import type { TableRecord } from './catalog.js';
import { capture, dry, type Context } from './context.js';
import { evaluate } from './expressions.js';
import { inline } from './inlining.js';
import { bitPattern } from './key-sets.js';
import { resolveParameters } from './resolve-types.js';
import { reference } from './storage.js';
import { isScalar, lowerType, show } from './types.js';
import { describe, type Routine } from './values.js';

export type Listed = TableRecord['actions'][number] & {
  action: ir.Action;
  /** What the list gives for the parameters that have a direction. */
  arguments: ast.Argument[];
};

/** `name` or `name(arguments)` */
function readCall(context: Context, expression: ast.Expression): { routine: Routine; arguments: ast.Argument[] } {
  const call = expression.kind === 'call' ? expression : undefined;
  const callee = call?.callee ?? expression;
  if (callee.kind !== 'name' || call?.typeArguments)
    fail(expression.at, 'expected the name of an action, or a call of one.');
  const value = evaluate(context, callee);
  if (value.kind !== 'routines' || !value.overloads[0].action)
    fail(callee.at, `"${callee.name}" is not an action: it is ${describe(value)}.`);
  return { routine: value.overloads[0], arguments: call?.arguments ?? [] };
}

function noAction(at: ir.Position): ast.Expression {
  return { kind: 'name', at, name: 'NoAction', isGlobal: true };
}

/** With `NoAction` added when the table needs it for its default. */
export function listActions(context: Context, table: ast.Table, needsNoAction: boolean): Listed[] {
  const { at } = table;
  if (!table.actions) fail(at, `table ${table.name} needs an "actions" property.`);
  const listed: Listed[] = [];
  for (const written of table.actions) {
    const next = listAction(context, written);
    if (listed.some(({ record }) => record === next.record || (record.name === next.record.name && !context.isDry))) {
      fail(written.at, `table ${table.name} already lists an action named ${next.record.name}.`);
    }
    listed.push(next);
  }
  if (needsNoAction && !listed.some(({ routine }) => routine === readCall(context, noAction(at)).routine)) {
    listed.push(listAction(context, { at, action: noAction(at), annotations: [{ at, name: 'defaultonly' }] }));
  }
  return listed;
}

function listAction(context: Context, { action: expression, annotations, at }: ast.ActionRef): Listed {
  const { routine, arguments: given } = readCall(context, expression);
  const { declaration, scope } = routine;
  const record = routine.action!;
  const notes = readAnnotations(context, annotations);
  const [isTableOnly, isDefaultOnly] = [notes.all.has('tableonly'), notes.all.has('defaultonly')];
  if (isTableOnly && isDefaultOnly) fail(at, 'an action cannot be both @tableonly and @defaultonly.');

  const directional = declaration.parameters.filter(({ direction }) => direction !== 'none');
  const fromEntry = resolveParameters({ ...context, scope }, declaration.parameters.slice(directional.length));
  if (given.length > directional.length && fromEntry.length > 0) {
    fail(given.at(-1)!.at, `"${fromEntry[0].name}" comes from the table's entries, so it cannot be given here.`);
  }
  const parameters = record.parameters.map(({ name, id, type }) => {
    if (!isScalar(type) && !context.isDry)
      fail(at, `an entry cannot supply "${name}" of ${declaration.name}, which is ${show(type)}.`);
    return { name, id, type: lowerType(type) };
  });
  const supplied = fromEntry.map((parameter, index): Bound => {
    return { ...parameter, at, value: { ...reference(parameters[index], parameter.type, false), isStable: true } };
  });
  const [, body] = capture(context, (inner) => {
    const binding = bindArguments(inner, { ...declaration, parameters: directional, scope }, { at, arguments: given });
    inline(inner, routine, { ...binding, arguments: [...binding.arguments, ...supplied] }, at);
  });
  const only = isTableOnly ? 'tableOnly' : 'defaultOnly';
  const action: ir.Action = {
    name: record.name,
    position: record.position,
    parameters,
    scope: isTableOnly || isDefaultOnly ? only : 'any',
    body,
  };
  return { routine, record, notes, action, arguments: given };
}

/** The action of an entry, or the default action, which is `NoAction` when none is written. */
export function checkActionCall(
  context: Context,
  listed: Listed[],
  written: ast.Expression | undefined,
  use: 'entry' | 'default',
): ir.ActionCall {
  const expression = written ?? noAction(listed[0].action.position);
  const { at } = expression;
  const { routine, arguments: given } = readCall(context, expression);
  const { declaration, scope } = routine;
  const found =
    listed.find((other) => other.routine === routine) ??
    fail(at, `${declaration.name} is not among the table's actions.`);
  const { action } = found;
  if (written && action.scope === (use === 'entry' ? 'defaultOnly' : 'tableOnly')) {
    fail(
      at,
      `${declaration.name} is @${action.scope.toLowerCase()}, so it cannot be ${use === 'entry' ? 'in an entry' : 'the default action'}.`,
    );
  }
  const checking = dry(context);
  const bound = bindArguments(checking, { ...declaration, scope }, { at, arguments: given }).arguments;
  bound.forEach(({ name, direction, at: where }, index) => {
    const textOf = (list: ast.Argument[]): string =>
      fingerprint(list.find((argument, i) => (argument.name ?? (i === index && name)) === name)?.value);
    if (direction !== 'none' && textOf(given) !== textOf(found.arguments)) {
      fail(where, `argument "${name}" must be written as it is in the table's actions.`);
    }
  });
  const values = bound
    .filter(({ direction }) => direction === 'none')
    .map(({ value, type, name, at: where }) =>
      isScalar(type) ? bitPattern(checking, value!, type, where, `argument "${name}" of ${declaration.name}`) : 0n,
    );
  return { action, arguments: values };
}

/** Equal for expressions that are written alike. */
function fingerprint(expression?: ast.Expression): string {
  return JSON.stringify(expression, (key, value: unknown) => {
    if (key === 'at' || key === 'radix') return undefined;
    return typeof value === 'bigint' ? String(value) : value;
  });
}
