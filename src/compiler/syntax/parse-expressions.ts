import { fail } from '../diagnostics.js';
import type { BinaryOperator } from '../ir.js';
import { LIMITS } from '../limits.js';
import type * as ast from './ast.js';
import type { Cursor } from './cursor.js';
import type { Token } from './lexer.js';
import { parseElementType, parseType, parseTypeArguments, startsType } from './parse-types.js';

/** From the loosest binding to the tightest. Unlike in C, the bitwise operators bind tighter than comparisons. */
const LEVELS = ['||', '&&', '== !=', '< <= > >=', '|', '^', '&', '<< >>', '++ + - |+| |-|', '* / %'];
const PRECEDENCE = new Map(LEVELS.flatMap((level, index) => level.split(' ').map((operator) => [operator, index])));

const RADIXES: Record<string, { radix: number; prefix: string; digits: RegExp }> = {
  x: { radix: 16, prefix: '0x', digits: /^[\da-f]+$/i },
  d: { radix: 10, prefix: '', digits: /^\d+$/ },
  o: { radix: 8, prefix: '0o', digits: /^[0-7]+$/ },
  b: { radix: 2, prefix: '0b', digits: /^[01]+$/ },
};

/** Parentheses that were tried as a cast and were not one. Trying nested ones again would take exponential time. */
const notCasts = new WeakSet<Token>();

/** expression: binary ["?" expression ":" expression]. In `bit<...>`, it `endsAtAngle`. */
export function parseExpression(cursor: Cursor, endsAtAngle = false): ast.Expression {
  return cursor.nested(() => {
    const condition = parseBinary(cursor, 0, endsAtAngle);
    const { at } = cursor;
    if (!cursor.accept('?')) return condition;
    const then = parseExpression(cursor);
    cursor.expect(':');
    return { kind: 'conditional', at, condition, then, otherwise: parseExpression(cursor, endsAtAngle) };
  });
}

function parseBinary(cursor: Cursor, lowest: number, endsAtAngle = false): ast.Expression {
  let left = parseUnary(cursor);
  for (;;) {
    const precedence = PRECEDENCE.get(cursor.peekOperator());
    if (precedence === undefined || precedence < lowest || (endsAtAngle && cursor.is('>'))) return left;
    const { at } = cursor;
    const operator = cursor.takeOperator() as BinaryOperator;
    left = { kind: 'binary', at, operator, left, right: parseBinary(cursor, precedence + 1, endsAtAngle) };
  }
}

/** ("!" | "~" | "-" | "+" | "(" typeRef ")") unary | postfix */
function parseUnary(cursor: Cursor): ast.Expression {
  const { text, at } = cursor.peek();
  if (text === '!' || text === '~' || text === '-' || text === '+') {
    cursor.take();
    return { kind: 'unary', at, operator: text, operand: cursor.nested(() => parseUnary(cursor)) };
  }
  if (text === '(' && startsType(cursor, 1) && !notCasts.has(cursor.peek())) {
    const start = cursor.index++;
    const type = parseType(cursor);
    if (cursor.accept(')')) return { kind: 'cast', at, type, operand: cursor.nested(() => parseUnary(cursor)) };
    cursor.index = start;
    notCasts.add(cursor.peek());
  }
  return parsePostfix(cursor);
}

/** primary {"." name | "[" ... "]" | ["<" typeArguments ">"] "(" arguments ")"} */
export function parsePostfix(cursor: Cursor): ast.Expression {
  let base = parsePrimary(cursor);
  for (;;) {
    if (cursor.accept('.')) {
      base = { kind: 'member', base, ...cursor.name() };
    } else if (cursor.is('[')) {
      base = parseSubscript(cursor, base);
    } else if (cursor.is('(') || (cursor.is('<') && startsType(cursor, 1))) {
      const typeArguments = cursor.is('<') ? parseTypeArguments(cursor) : undefined;
      base = { kind: 'call', at: base.at, callee: base, typeArguments, arguments: parseArguments(cursor) };
    } else {
      return base;
    }
  }
}

/** "[" expression [(":" | "+:") expression] "]" */
function parseSubscript(cursor: Cursor, base: ast.Expression): ast.Expression {
  const { at } = cursor.take();
  const first = parseExpression(cursor);
  let result: ast.Expression = { kind: 'index', at, base, index: first };
  if (cursor.accept(':')) result = { kind: 'slice', at, base, high: first, low: parseExpression(cursor) };
  else if (cursor.accept('+:')) result = { kind: 'part', at, base, low: first, width: parseExpression(cursor) };
  cursor.expect(']');
  return result;
}

function parsePrimary(cursor: Cursor): ast.Expression {
  const { kind, text, at } = cursor.peek();
  if (kind === 'number') return parseInteger(cursor.take());
  if (kind === 'string') return { kind: 'string', at, value: cursor.take().text.slice(1, -1) };
  if (cursor.accept('true') || cursor.accept('false')) return { kind: 'bool', at, value: text === 'true' };
  if (cursor.accept('this')) return { kind: 'name', at, name: text, isGlobal: false };
  if (cursor.accept('...')) return { kind: 'dots', at };
  if (cursor.accept('{#}')) return { kind: 'invalid', at };
  if (text === '{') return parseList(cursor);
  if (cursor.accept('(')) {
    const inner = parseExpression(cursor);
    cursor.expect(')');
    return inner;
  }
  if (text === 'error' || cursor.isTypeName()) return { kind: 'type', at, type: parseElementType(cursor) };
  const isGlobal = cursor.accept('.');
  if (!cursor.isName()) cursor.unexpected('an expression');
  return { kind: 'name', at, name: cursor.take().text, isGlobal };
}

/** [width ("w" | "s")] ["0x" | "0d" | "0o" | "0b"] digits (P4_16 6.4.3.2) */
function parseInteger({ text, at }: Token): ast.Expression {
  const [, width, sign, letter = 'd', written] = /^(?:(\d+)([ws]))?(?:0([xdobXDOB]))?(.*)$/.exec(text)!;
  const { radix, prefix, digits } = RADIXES[letter.toLowerCase()];
  const plain = written.replaceAll('_', '');
  if (plain.length > LIMITS.width) fail(at, `this number has more than ${LIMITS.width} digits.`);
  if (!digits.test(plain)) fail(at, `"${text.slice(0, 40)}" is not a number.`);
  const value = BigInt(prefix + plain);
  return { kind: 'integer', at, value, radix, width: width ? Number(width) : undefined, signed: sign === 's' };
}

/** "{" [expressionList | kvList] ["," "..."] "}" */
function parseList(cursor: Cursor): ast.Expression {
  const { at } = cursor.take();
  const elements = cursor.separated('}', () => parseArgument(cursor));
  const isDots = (element?: ast.Argument): boolean => element?.value.kind === 'dots' && element.name === undefined;
  const hasDots = isDots(elements.at(-1));
  if (hasDots) elements.pop();
  const misplaced = elements.find(isDots);
  if (misplaced) fail(misplaced.at, '"..." must come last.');
  checkNaming(elements, 'elements');
  return { kind: 'list', at, elements, hasDots };
}

/** "(" argumentList ")" */
export function parseArguments(cursor: Cursor): ast.Argument[] {
  cursor.expect('(');
  const list = cursor.separated(')', () => parseArgument(cursor));
  checkNaming(list, 'arguments');
  return list;
}

/** [name "="] (expression | "_") */
function parseArgument(cursor: Cursor): ast.Argument {
  const { at } = cursor;
  const name = cursor.isName() && cursor.is('=', 1) ? cursor.take().text : undefined;
  if (name !== undefined) cursor.take();
  return { at, name, value: cursor.accept('_') ? { kind: 'dontCare', at } : parseExpression(cursor) };
}

function checkNaming(list: ast.Argument[], what: string): void {
  const seen = new Set<string>();
  for (const { name, at } of list) {
    if ((name === undefined) !== (list[0].name === undefined)) fail(at, `name all of the ${what}, or none.`);
    if (name === undefined) continue;
    if (seen.has(name)) fail(at, `"${name}" is given twice.`);
    seen.add(name);
  }
}

/** keysetExpression: simpleKeyset | "(" simpleKeyset {"," simpleKeyset} ")" */
export function parseKeySets(cursor: Cursor): ast.KeySet[] {
  if (cursor.is('(') && (cursor.is('_', 1) || !startsType(cursor, 1))) {
    const start = cursor.index++;
    const sets = cursor.separated(')', () => parseKeySet(cursor));
    if (cursor.is(':') && sets.length > 0) return sets;
    // The parenthesis only began an expression, as in `(A + 1) * 2`.
    cursor.index = start;
  }
  return [parseKeySet(cursor)];
}

/** "default" | "_" | expression [("&&&" | "..") expression] */
function parseKeySet(cursor: Cursor): ast.KeySet {
  const { at } = cursor;
  if (cursor.accept('default') || cursor.accept('_')) return { kind: 'any', at };
  const left = parseExpression(cursor);
  if (cursor.accept('&&&')) return { kind: 'mask', at, left, right: parseExpression(cursor) };
  if (cursor.accept('..')) return { kind: 'range', at, left, right: parseExpression(cursor) };
  return { kind: 'value', at, value: left };
}

/** {"@" name ["(" tokens ")" | "[" (expressionList | kvList) "]"]} (P4_16 20) */
export function parseAnnotations(cursor: Cursor): ast.Annotation[] {
  const annotations: ast.Annotation[] = [];
  while (cursor.is('@')) {
    const annotation = parseAnnotation(cursor);
    const clashes = (other: ast.Annotation): boolean =>
      other.name === annotation.name && Boolean(other.structured ?? annotation.structured);
    if (annotations.some(clashes)) fail(annotation.at, `the structured annotation @${annotation.name} is repeated.`);
    annotations.push(annotation);
  }
  return annotations;
}

function parseAnnotation(cursor: Cursor): ast.Annotation {
  const { at } = cursor.take();
  const isPragma = cursor.accept('pragma');
  if (cursor.peek().kind !== 'word') cursor.unexpected('the name of an annotation');
  const name = cursor.take().text;
  const body: Token[] = [];
  if (isPragma) {
    while (cursor.at.line === at.line && cursor.peek().kind !== 'end') body.push(cursor.take());
    return { at, name, body };
  }
  if (cursor.accept('[')) {
    const structured = cursor.separated(']', () => parseArgument(cursor));
    checkNaming(structured, 'elements');
    return { at, name, structured };
  }
  if (!cursor.accept('(')) return { at, name };
  for (let depth = 0; depth > 0 || !cursor.accept(')'); body.push(cursor.take())) {
    if (cursor.peek().kind === 'end') fail(at, `@${name} has no closing ")".`);
    if (cursor.is('(')) depth++;
    if (cursor.is(')')) depth--;
  }
  return { at, name, body };
}
