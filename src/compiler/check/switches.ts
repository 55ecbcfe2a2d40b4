// P4_16 12.7
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import type { TableRecord } from './catalog.js';
import { emit, type Context } from './context.js';
import { evaluate, evaluateKnown } from './expressions.js';
import { lowerStatement } from './statements.js';
import { isScalar, underlying } from './types.js';
import { describe, numberOf, withWidth, type Value } from './values.js';

export function checkSwitch(context: Context, statement: ast.StatementOf<'switch'>): void {
  if (context.place === 'action')
    context.compilation.warn(statement.at, 'p4c does not compile a switch in an action for BMv2.');
  const { value, labelOf } = subjectOf(context, statement.value);
  const result: ir.Statement = { kind: 'switch', position: statement.at, value, cases: [], otherwise: [] };
  const seen = new Set<bigint>();
  let values: bigint[] = [];
  statement.cases.forEach(({ label, body, at }, index) => {
    const isLast = index === statement.cases.length - 1;
    if (!label) {
      if (!isLast) fail(at, '"default" must be the last case.');
      result.otherwise = lowerStatement(context, body);
      return;
    }
    const number = labelOf(label);
    if (seen.has(number)) fail(at, 'this case repeats an earlier one.');
    seen.add(number);
    values.push(number);
    if (!body && !isLast) return;
    result.cases.push({ values, body: lowerStatement(context, body) });
    values = [];
  });
  emit(context, result);
}

interface Subject {
  value: ir.Expression;
  labelOf(label: ast.Expression): bigint;
}

function subjectOf(context: Context, expression: ast.Expression): Subject {
  let value: Value = evaluate(context, expression);
  if (value.kind === 'actionRun') {
    const { table, index } = value;
    return { value: index, labelOf: (label) => actionIndex(context, table, label) };
  }
  if (value.kind === 'integer') value = withWidth(value);
  if (value.kind !== 'data' || !isScalar(value.type) || underlying(value.type).kind === 'bool') {
    fail(expression.at, `a switch needs a number, an enum, an error or action_run, not ${describe(value)}.`);
  }
  const { type } = value;
  return { value: value.ir, labelOf: (label) => numberOf(evaluateKnown(context, label, type, 'a case label'))! };
}

function actionIndex(context: Context, { actions, table }: TableRecord, label: ast.Expression): bigint {
  const named = label.kind === 'name' ? evaluate(context, label) : undefined;
  const index = actions.findIndex(({ routine }) => named?.kind === 'routines' && routine === named.overloads[0]);
  if (index < 0) fail(label.at, `this case must name one of the actions of table ${table.name}.`);
  return BigInt(index);
}
