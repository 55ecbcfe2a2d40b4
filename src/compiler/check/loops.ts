// P4_16 12.8
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import { capture, emit, emitLanding, jumpTo, newJump, type Context, type Jump } from './context.js';
import { convert } from './conversions.js';
import { evaluate, evaluateAll, evaluateCondition } from './expressions.js';
import { binary, unary } from './operators.js';
import { resolveType } from './resolve-types.js';
import { checkStatements, lowerStatement } from './statements.js';
import { allocate, assign, freeze, partOf } from './storage.js';
import { fieldsOf, isStorable, show } from './types.js';
import { describe, integer, type Data, type Value } from './values.js';

/** Emits what `generate` does, so that the jump that it is given leads to the end. */
function breakable(context: Context, at: ir.Position, generate: (context: Context, exit: Jump) => void): void {
  const exit = newJump('loop');
  emitLanding(context, exit, capture(context, (inner) => generate(inner, exit))[1], at);
}

function repeat(context: Context, position: ir.Position, generate: (context: Context) => void): void {
  emit(context, { kind: 'loop', position, body: capture(context, generate)[1] });
}

function leaveIf(context: Context, condition: Value, exit: Jump, position: ir.Position): void {
  const [, then] = capture(context, (inner) => jumpTo(inner, exit, position));
  emit(context, { kind: 'if', position, condition: (condition as Data).ir, then, otherwise: [], lowered: true });
}

function iteration(context: Context, body: ast.Statement, exit: Jump): void {
  const next = newJump('loop');
  emitLanding(context, next, lowerStatement({ ...context, loop: { exit, next } }, body), body.at);
}

/** `for (start; condition; step) body` */
export function checkFor(context: Context, { start, condition, step, body, at }: ast.StatementOf<'for'>): void {
  checkStatements(context, start);
  breakable(context, at, (outer, exit) =>
    repeat(outer, at, (inner) => {
      leaveIf(inner, unary('!', evaluateCondition(inner, condition), at), exit, at);
      iteration(inner, body, exit);
      checkStatements(inner, step);
    }),
  );
}

/** `for (T name in first .. last) body`, and `for (T name in list) body`, which is unrolled. */
export function checkForIn(context: Context, { variable, first, last, body, at }: ast.StatementOf<'forIn'>): void {
  const type = resolveType(context, variable.type);
  if (last ? type.kind !== 'bits' : !isStorable(type)) fail(variable.at, `this loop cannot run over ${show(type)}.`);
  const values = (last ? evaluateAll(context, [first, last]) : elementsOf(context, first)).map((value) =>
    freeze(context, convert(context, value, type, first.at, `each value of ${variable.name}`), at),
  );
  const current = allocate(context, variable.name, type);
  context.scope.declare(variable, { ...current, isWritable: false });
  breakable(context, at, (outer, exit) => {
    if (!last) {
      for (const value of values) {
        assign(outer, current, value, at);
        iteration(outer, body, exit);
      }
      return;
    }
    const [low, high] = values;
    assign(outer, current, low, at);
    leaveIf(outer, binary(outer, '>', current, high, at), exit, at);
    repeat(outer, at, (inner) => {
      iteration(inner, body, exit);
      // Tested before the step, which would wrap if `high` were the largest value of the type.
      leaveIf(inner, binary(inner, '==', current, high, at), exit, at);
      assign(inner, current, binary(inner, '+', current, integer(1), at), at);
    });
  });
}

function elementsOf(context: Context, expression: ast.Expression): Value[] {
  const collection = evaluate(context, expression);
  if (collection.kind === 'list') return collection.elements;
  if (collection.kind !== 'data' || collection.type.kind !== 'stack') {
    fail(expression.at, `a loop runs over a range, a list or a stack, not ${describe(collection)}.`);
  }
  return fieldsOf(collection.type).map((field) => partOf(collection, field));
}
