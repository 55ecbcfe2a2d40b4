// The expression after #if. It is C's, whose precedence differs from P4's, on 64-bit integers.
import { fail } from '../diagnostics.js';
import { Cursor } from './cursor.js';
import type { Token } from './lexer.js';
import type { Macros } from './macros.js';

type Operation = (left: bigint, right: bigint) => bigint | boolean;

/** From the loosest binding to the tightest. */
const LEVELS: Record<string, Operation>[] = [
  { '||': (a, b) => a !== 0n || b !== 0n },
  { '&&': (a, b) => a !== 0n && b !== 0n },
  { '|': (a, b) => a | b },
  { '^': (a, b) => a ^ b },
  { '&': (a, b) => a & b },
  { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
  { '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b },
  { '<<': (a, b) => a << (b & 63n), '>>': (a, b) => a >> (b & 63n) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => a / b, '%': (a, b) => a % b },
];

/** Whether the tokens after the `#if` or `#elif` are true. */
export function evaluateCondition(directive: Token, tokens: Token[], macros: Macros): boolean {
  const cursor = Cursor.over(macros.expand(replaceDefined(tokens, macros)), directive.at);
  const value = conditional(cursor, true);
  if (cursor.peek().kind !== 'end') cursor.unexpected('an operator');
  return value !== 0n;
}

function replaceDefined(tokens: Token[], macros: Macros): Token[] {
  const result: Token[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    if (token.text !== 'defined') {
      result.push(token);
      continue;
    }
    const parenthesised = tokens[index + 1]?.text === '(';
    const name = tokens[index + (parenthesised ? 2 : 1)];
    index += parenthesised ? 3 : 1;
    if (name?.kind !== 'word' || (parenthesised && tokens[index]?.text !== ')')) {
      fail(token.at, '"defined" needs the name of a macro.');
    }
    result.push({ ...token, kind: 'number', text: macros.has(name.text) ? '1' : '0' });
  }
  return result;
}

/** `live` is false in an operand that short-circuiting skips, where dividing by zero is no error. */
function conditional(cursor: Cursor, live: boolean): bigint {
  return cursor.nested(() => {
    const condition = binary(cursor, 0, live);
    if (!cursor.accept('?')) return condition;
    const then = conditional(cursor, live && condition !== 0n);
    cursor.expect(':');
    const otherwise = conditional(cursor, live && condition === 0n);
    return condition !== 0n ? then : otherwise;
  });
}

function binary(cursor: Cursor, level: number, live: boolean): bigint {
  if (level === LEVELS.length) return unary(cursor, live);
  let left = binary(cursor, level + 1, live);
  while (Object.hasOwn(LEVELS[level], cursor.peekOperator())) {
    const { at } = cursor.peek();
    const operator = cursor.takeOperator();
    const skipped = operator === (left === 0n ? '&&' : '||');
    const right = binary(cursor, level + 1, live && !skipped);
    if ((operator === '/' || operator === '%') && right === 0n) left = live ? fail(at, 'division by zero.') : 0n;
    else left = BigInt.asIntN(64, BigInt(LEVELS[level][operator](left, right)));
  }
  return left;
}

function unary(cursor: Cursor, live: boolean): bigint {
  const operand = (): bigint => cursor.nested(() => unary(cursor, live));
  if (cursor.accept('!')) return BigInt(operand() === 0n);
  if (cursor.accept('~')) return ~operand();
  if (cursor.accept('-')) return -operand();
  if (cursor.accept('+')) return operand();
  if (cursor.accept('(')) {
    const value = conditional(cursor, live);
    cursor.expect(')');
    return value;
  }
  const token = cursor.peek();
  const digits = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)[ul]*$/i.exec(token.text)?.[1];
  if (digits === undefined && token.kind !== 'word') cursor.unexpected('a number');
  cursor.take();
  return digits === undefined ? 0n : BigInt.asIntN(64, BigInt(digits.replace(/^0(?=\d)/, '0o')));
}
