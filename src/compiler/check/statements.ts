// P4_16 12
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import { readAnnotations } from './annotations.js';
import { requireWritable } from './arguments.js';
import { capture, emit, emitAll, inNewScope, jumpTo, nested, type Context } from './context.js';
import { convert } from './conversions.js';
import { declareVariable } from './declarations.js';
import { evaluate, evaluateAs, evaluateCondition } from './expressions.js';
import { checkFor, checkForIn } from './loops.js';
import { binary } from './operators.js';
import { assign, freeze, pin } from './storage.js';
import { checkSwitch } from './switches.js';
import { show } from './types.js';
import { numberOf, type Value } from './values.js';

const NOT_IN_PARSERS = new Set(['switch', 'for', 'forIn', 'return', 'exit']);

export function checkStatements(context: Context, statements: ast.Statement[]): void {
  for (const statement of statements) {
    const last = context.out.at(-1)?.kind;
    // The dry run has already checked whatever cannot be reached.
    if (!context.isDry && (last === 'break' || last === 'exit')) return;
    nested(context, statement.at, () => checkStatement(context, statement));
  }
}

/** The statements that one statement becomes, in a scope of its own. */
export function lowerStatement(context: Context, statement?: ast.Statement): ir.Statement[] {
  return capture(inNewScope(context), (inner) => checkStatements(inner, statement ? [statement] : []))[1];
}

function checkStatement(context: Context, statement: ast.Statement): void {
  const { kind, at } = statement;
  if (context.place === 'parser' && NOT_IN_PARSERS.has(kind)) {
    fail(at, `"${kind === 'forIn' ? 'for' : kind}" cannot be used in a parser.`);
  }
  switch (kind) {
    case 'block':
      readAnnotations(context, statement.annotations);
      return checkStatements(inNewScope(context), statement.body);
    case 'variable':
    case 'constant':
      if (context.scope.isParameter(statement.name))
        fail(at, `"${statement.name}" would hide the parameter of that name.`);
      return declareVariable(context, statement);
    case 'instantiation':
      return fail(at, "an instance cannot be made among statements. Declare it with the parser's or control's locals.");
    case 'assign':
      return checkAssignment(context, statement);
    case 'call':
      return void evaluate(context, statement.call);
    case 'if':
      return checkIf(context, statement);
    case 'switch':
      return checkSwitch(context, statement);
    case 'for':
      return checkFor(inNewScope(context), statement);
    case 'forIn':
      return checkForIn(inNewScope(context), statement);
    case 'return':
      return checkReturn(context, statement);
    case 'exit':
      if (context.place === 'function') fail(at, '"exit" cannot be used in a function.');
      emitAll(context, context.beforeExit);
      return emit(context, { kind: 'exit', position: at });
    case 'break':
    case 'continue':
      if (!context.loop) fail(at, `"${kind}" can be used only in a for loop.`);
      return jumpTo(context, kind === 'break' ? context.loop.exit : context.loop.next, at);
  }
}

function checkAssignment(context: Context, statement: ast.StatementOf<'assign'>): void {
  const { at, operator } = statement;
  let target = requireWritable(evaluate(context, statement.target), at, 'the target of an assignment');
  let current: Value = target;
  const [right, effects] = capture(context, (inner) => evaluate(inner, statement.value));
  if (effects.length > 0) {
    target = pin(context, target, at);
    if (operator) current = freeze(context, target, at);
    emitAll(context, effects);
  }
  const value = operator ? binary(context, operator, current, right, at) : right;
  assign(context, target, convert(context, value, target.type, statement.value.at, 'the value assigned'), at);
}

function checkIf(context: Context, statement: ast.StatementOf<'if'>): void {
  const condition = evaluateCondition(context, statement.condition);
  const known = context.isDry ? undefined : numberOf(condition);
  if (known !== undefined) {
    emitAll(context, lowerStatement(context, known === 1n ? statement.then : statement.otherwise));
    return;
  }
  const then = lowerStatement(context, statement.then);
  const otherwise = lowerStatement(context, statement.otherwise);
  emit(context, { kind: 'if', position: statement.at, condition: condition.ir, then, otherwise });
}

function checkReturn(context: Context, { value, at }: ast.StatementOf<'return'>): void {
  const { jump, type, result } = context.returns!;
  if (value && type.kind === 'void') fail(value.at, `this ${context.place} returns no value.`);
  if (!value && type.kind !== 'void') fail(at, `this function must return ${show(type)}.`);
  const returned = value && evaluateAs(context, value, type, 'the value returned');
  if (returned && result) assign(context, result, returned, at);
  jumpTo(context, jump, at);
}

/** Whether no path runs off the end of the statement. */
export function alwaysReturns(statement?: ast.Statement): boolean {
  switch (statement?.kind) {
    case 'return':
      return true;
    case 'block':
      return statement.body.some(alwaysReturns);
    case 'if':
      return alwaysReturns(statement.then) && alwaysReturns(statement.otherwise);
    case 'switch': {
      const last = statement.cases.at(-1);
      return (
        !last?.label && alwaysReturns(last?.body) && statement.cases.every(({ body }) => !body || alwaysReturns(body))
      );
    }
    default:
      return false;
  }
}
