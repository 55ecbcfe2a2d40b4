/** P4's operators on scalars of any width (P4_16 8.6 and 8.7), as 32-bit operations. */
import type { BinaryOperator } from '../ir.js';
import {
  bitsInWord,
  concatenate,
  constant,
  literalOf,
  masked,
  numeric,
  resize,
  signBit,
  slice,
  unsignedNumber,
  type Value,
} from './bits.js';
import type { Writer } from './writer.js';

function mapWords(value: Value, change: (word: string, index: number, bits: number) => string): Value {
  const { words, width } = value;
  return { words: words.map((word, index) => change(word, index, bitsInWord(width, index))), width };
}

/** Makes a value cheap to use more than once. */
export function shared(out: Writer, value: Value): Value {
  return mapWords(value, (word) => out.share(word));
}

/** Fixes a value, so that later writes cannot change it. */
export function pinned(out: Writer, value: Value): Value {
  return mapWords(value, (word) => out.pin(word));
}

export function choose(out: Writer, condition: string, then: Value, otherwise: Value): Value {
  const test = then.words.length > 1 ? out.pin(condition) : condition;
  return mapWords(then, (word, index) => `(${test} ? ${word} : ${otherwise.words[index]})`);
}

export function complement(value: Value): Value {
  return mapWords(value, (word, _index, bits) => masked(`~${word}`, bits));
}

export function bitwise(operator: '&' | '|' | '^', left: Value, right: Value): Value {
  return mapWords(left, (word, index) => `(${word} ${operator} ${right.words[index]})`);
}

export function equal(left: Value, right: Value): string {
  return `(${left.words.map((word, index) => `${word} === ${right.words[index]}`).join(' && ') || 'true'})`;
}

export function less(out: Writer, left: Value, right: Value, signed: boolean): string {
  const top = left.words.length - 1;
  if (top > 0) [left, right] = [shared(out, left), shared(out, right)];
  let result = 'false';
  for (let index = 0; index <= top; index++) {
    const [a, b] = [left.words[index], right.words[index]];
    const bits = bitsInWord(left.width, index);
    const below = `${numeric(a, bits, signed && index === top)} < ${numeric(b, bits, signed && index === top)}`;
    result = index === 0 ? `(${below})` : out.pin(`(${a} === ${b} ? ${result} : ${below})`);
  }
  return result;
}

export function addOrSubtract(out: Writer, operator: '+' | '-', left: Value, right: Value): Value {
  let carry = '';
  return mapWords(left, (word, index, bits) => {
    if (index === left.words.length - 1) return masked(`${word} ${operator} ${right.words[index]}${carry}`, bits);
    const exact = out.pin(`(${word} >>> 0) ${operator} (${right.words[index]} >>> 0)${carry}`);
    carry = operator === '+' ? ` + (${exact} > 0xffffffff ? 1 : 0)` : ` - (${exact} < 0 ? 1 : 0)`;
    return masked(exact, bits);
  });
}

function saturating(out: Writer, operator: '+' | '-', left: Value, right: Value, signed: boolean): Value {
  const { width } = left;
  const [a, b] = [shared(out, left), shared(out, right)];
  const wrapped = shared(out, addOrSubtract(out, operator, a, b));
  if (!signed) {
    const overflow = operator === '+' ? less(out, wrapped, a, false) : less(out, a, b, false);
    return choose(out, overflow, constant(operator === '+' ? -1n : 0n, width), wrapped);
  }
  const lowest = 1n << BigInt(width - 1);
  const limit = choose(out, `(${signBit(a)} === 1)`, constant(lowest, width), constant(lowest - 1n, width));
  const canOverflow = `${signBit(a)} ${operator === '+' ? '===' : '!=='} ${signBit(b)}`;
  return choose(out, `(${canOverflow} && ${signBit(wrapped)} !== ${signBit(a)})`, limit, wrapped);
}

/** Division by zero gives zero. Only this, beyond 32 bits, uses BigInt. */
function multiplicative(out: Writer, operator: '*' | '/' | '%', left: Value, right: Value, signed: boolean): Value {
  const { width } = left;
  if (width > 32) {
    const operands = `[${left.words.join(', ')}], [${right.words.join(', ')}]`;
    const result = out.pin(`M.wide('${operator}', ${operands}, ${width}, ${signed})`);
    return mapWords(left, (_word, index) => `${result}[${index}]`);
  }
  return mapWords(left, (word) => {
    if (operator === '*') return masked(`Math.imul(${word}, ${right.words[0]})`, width);
    return masked(`${numeric(word, width, signed)} ${operator} ${numeric(right.words[0], width, signed)}`, width);
  });
}

function shiftByConstant(operator: '<<' | '>>', value: Value, amount: number, signed: boolean): Value {
  const { width } = value;
  const distance = Math.min(amount, width);
  if (operator === '<<') return slice(value, -distance, width);
  return slice(resize(value, width + distance, signed), distance, width);
}

function shift(out: Writer, operator: '<<' | '>>', left: Value, right: Value, signed: boolean): Value {
  const { width } = left;
  let value = shared(out, left);
  const known = right.words.length === 1 ? literalOf(right.words[0]) : undefined;
  if (known !== undefined) return shiftByConstant(operator, value, known >>> 0, signed);
  const amount = out.pin(unsignedNumber(shared(out, right)));
  const shiftedOut = shiftByConstant(operator, value, width, signed);
  if (width <= 32) {
    const native = operator === '>>' && !signed ? '>>>' : operator;
    value = mapWords(value, (word) => masked(`${numeric(word, width, signed)} ${native} ${amount}`, width));
  } else {
    // A barrel shifter: one stage for each bit of the amount.
    for (let stage = 1; stage < width; stage *= 2) {
      const moved = shiftByConstant(operator, value, stage, signed);
      value = shared(out, choose(out, `((${amount} & ${stage}) !== 0)`, moved, value));
    }
  }
  return choose(out, `(${amount} < ${width})`, value, shiftedOut);
}

/** Any operator whose result is not a bool. `signed` describes the left operand. */
export function operate(out: Writer, operator: BinaryOperator, left: Value, right: Value, signed: boolean): Value {
  switch (operator) {
    case '+':
    case '-':
      return addOrSubtract(out, operator, left, right);
    case '|+|':
    case '|-|':
      return saturating(out, operator === '|+|' ? '+' : '-', left, right, signed);
    case '*':
    case '/':
    case '%':
      return multiplicative(out, operator, left, right, signed);
    case '&':
    case '|':
    case '^':
      return bitwise(operator, left, right);
    case '<<':
    case '>>':
      return shift(out, operator, left, right, signed);
    case '++':
      return concatenate(shared(out, left), shared(out, right));
    default:
      throw new Error(`${operator} gives a bool`);
  }
}
