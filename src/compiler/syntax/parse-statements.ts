import { fail } from '../diagnostics.js';
import type { BinaryOperator } from '../ir.js';
import type * as ast from './ast.js';
import type { Cursor } from './cursor.js';
import { parseInstanceOrVariable, parseVariable } from './parse-declarations.js';
import { parseAnnotations, parseExpression, parsePostfix } from './parse-expressions.js';
import { parseType, startsType } from './parse-types.js';

const COMPOUND_ASSIGNMENTS = new Set('*= /= %= += -= |+|= |-|= <<= >>= &= |= ^='.split(' '));

/** blockStatement: annotations "{" {statementOrDeclaration} "}" */
export function parseBlock(cursor: Cursor, annotations = parseAnnotations(cursor)): ast.Block {
  const { at } = cursor;
  return { kind: 'block', at, annotations, body: cursor.scoped(() => cursor.braced(() => parseStatement(cursor))) };
}

/** statementOrDeclaration */
export function parseStatement(cursor: Cursor): ast.Statement {
  return cursor.nested(() => {
    const annotations = parseAnnotations(cursor);
    const { text, at } = cursor.peek();
    if (text === '{') return parseBlock(cursor, annotations);
    if (text === 'for') return cursor.scoped(() => parseFor(cursor));
    if (text === 'const' || startsDeclaration(cursor)) return parseInstanceOrVariable(cursor, annotations);
    if (annotations.length > 0) fail(annotations[0].at, 'this statement cannot have an annotation.');
    if (text === 'if') return parseIf(cursor);
    if (text === 'switch') return parseSwitch(cursor);
    const statement = text === ';' ? { kind: 'block' as const, at, annotations, body: [] } : parseSimple(cursor);
    cursor.expect(';');
    return statement;
  });
}

/** Two names in a row are taken as a declaration too, so that a misspelt type is reported as such. */
function startsDeclaration(cursor: Cursor): boolean {
  if (cursor.isName() && cursor.isName(1) && !cursor.peek(1).startsLine) return true;
  if (!startsType(cursor)) return false;
  if (!cursor.isName()) return true;
  const start = cursor.index;
  parseType(cursor);
  const isDirectApplication = cursor.is('.');
  cursor.index = start;
  return !isDirectApplication;
}

/** A statement that a ";" ends. */
function parseSimple(cursor: Cursor): ast.Statement {
  const { text, at } = cursor.peek();
  if (text === 'exit' || text === 'break' || text === 'continue') {
    cursor.take();
    return { kind: text, at };
  }
  if (!cursor.accept('return')) return parseAssignmentOrCall(cursor);
  return { kind: 'return', at, value: cursor.is(';') ? undefined : parseExpression(cursor) };
}

/** lvalue ("=" | "+=" | ...) expression | lvalue "(" arguments ")" */
function parseAssignmentOrCall(cursor: Cursor): ast.Statement {
  const { at } = cursor;
  if (!cursor.isName() && !['.', '(', 'this'].includes(cursor.peek().text)) cursor.unexpected('a statement');
  const target = parsePostfix(cursor);
  if (cursor.accept('=')) return { kind: 'assign', at, target, value: parseExpression(cursor) };
  if (COMPOUND_ASSIGNMENTS.has(cursor.peekOperator())) {
    const operator = cursor.takeOperator().slice(0, -1) as BinaryOperator;
    return { kind: 'assign', at, operator, target, value: parseExpression(cursor) };
  }
  if (target.kind !== 'call') cursor.unexpected('"=" or "("');
  return { kind: 'call', at, call: target };
}

/** The body of an `if` or `for`, which cannot be a bare declaration. */
function parseBody(cursor: Cursor): ast.Statement {
  const body = parseStatement(cursor);
  if ('name' in body) fail(body.at, 'a declaration here needs braces around it.');
  return body;
}

function parseParenthesised(cursor: Cursor): ast.Expression {
  cursor.expect('(');
  const value = parseExpression(cursor);
  cursor.expect(')');
  return value;
}

/** "if" "(" expression ")" statement ["else" statement] */
function parseIf(cursor: Cursor): ast.Statement {
  const { at } = cursor.take();
  const condition = parseParenthesised(cursor);
  const then = parseBody(cursor);
  return { kind: 'if', at, condition, then, otherwise: cursor.accept('else') ? parseBody(cursor) : undefined };
}

/** "switch" "(" expression ")" "{" {("default" | expression) ":" [blockStatement]} "}" */
function parseSwitch(cursor: Cursor): ast.Statement {
  const { at } = cursor.take();
  const value = parseParenthesised(cursor);
  const cases = cursor.braced((): ast.SwitchCase => {
    const start = cursor.at;
    const label = cursor.accept('default') ? undefined : parseExpression(cursor);
    cursor.expect(':');
    return { at: start, label, body: cursor.is('{') || cursor.is('@') ? parseBlock(cursor) : undefined };
  });
  return { kind: 'switch', at, value, cases };
}

/** "for" "(" (statements ";" expression ";" statements | typeRef name "in" expression [".." expression]) ")" statement */
function parseFor(cursor: Cursor): ast.Statement {
  const { at } = cursor.take();
  cursor.expect('(');
  const start: ast.Statement[] = [];
  while (!cursor.accept(';')) {
    if (start.length > 0) cursor.expect(',');
    const annotations = parseAnnotations(cursor);
    if (!startsDeclaration(cursor)) {
      start.push(parseAssignmentOrCall(cursor));
      continue;
    }
    const variable = parseVariable(cursor, 'variable', annotations, parseType(cursor));
    if (start.length === 0 && !variable.value && cursor.accept('in')) {
      const first = parseExpression(cursor);
      const last = cursor.accept('..') ? parseExpression(cursor) : undefined;
      cursor.expect(')');
      return { kind: 'forIn', at, variable, first, last, body: parseBody(cursor) };
    }
    start.push(variable);
  }
  const condition = parseExpression(cursor);
  cursor.expect(';');
  const step = cursor.separated(')', () => parseAssignmentOrCall(cursor));
  return { kind: 'for', at, start, condition, step, body: parseBody(cursor) };
}
