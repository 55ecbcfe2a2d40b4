/** Expressions and the places they name. Each function may first write statements that its result depends on. */
import type { Expression, StackType } from '../ir.js';
import { addOrSubtract, choose, complement, equal, less, operate, pinned, shared } from './arithmetic.js';
import { concatenate, constant, masked, resize, slice, unsignedNumber, type Value } from './bits.js';
import type { Context } from './context.js';
import {
  type Address,
  cell,
  elementOf,
  fieldOf,
  indexOf,
  isScalar,
  isSigned,
  partsOf,
  sizeOf,
  widthOf,
} from './layout.js';

type Binary = Extract<Expression, { kind: 'binary' }>;

/** All the words of a value. */
export function wordsAt(context: Context, address: Address): string[] {
  return Array.from({ length: sizeOf(address.type) }, (_, word) => {
    if (address.base === undefined) context.wordsRead.add(address.offset + word);
    return cell(address, word);
  });
}

export function load(context: Context, address: Address): Value {
  const words = wordsAt(context, address);
  const width = widthOf(address.type);
  const unsettable = address.base === undefined && context.unsettable.has(address.offset);
  return { words: unsettable ? [masked(words[0], width)] : words, width };
}

/** Every word is worked out before the first is written, since the value may be made of the old one. */
export function store({ out }: Context, address: Address, value: Value): void {
  const { words } = value.words.length > 1 ? pinned(out, value) : value;
  words.forEach((word, index) => out.line(`${cell(address, index)} = ${word};`));
}

/** Assigns to a scalar location, truncating or extending the value to fit. */
export function assignScalar(context: Context, target: Expression, value: Value): void {
  const width = widthOf(target.type);
  const fitted = resize(value, width);
  if (target.kind !== 'slice') return store(context, locate(context, target), fitted);
  const old = shared(context.out, valueOf(context, target.base));
  const above = slice(old, target.high + 1, old.width - target.high - 1);
  assignScalar(context, target.base, concatenate(above, shared(context.out, fitted), slice(old, 0, target.low)));
}

function elementAt(stack: Address, index: string): string {
  return `${indexOf(stack, 1)} + ${index} * ${sizeOf((stack.type as StackType).element)}`;
}

/** An index that is out of range lands on a spare element, where it can do no harm. */
function locateIndexed(context: Context, stack: Address, index: Expression): Address {
  if (index.kind === 'constant') return elementOf(stack, Number(index.value));
  const { element, size } = stack.type as StackType;
  const value = shared(context.out, valueOf(context, index));
  const number = context.out.pin(unsignedNumber(resize(value, Math.max(32, value.width), isSigned(index.type))));
  const spare = context.storageFor(element, element);
  const base = context.out.pin(`${number} < ${size} ? ${elementAt(stack, number)} : ${spare.offset}`);
  return { type: element, base, offset: 0 };
}

function locateNextOrLast(context: Context, stack: Address, which: 'next' | 'last'): Address {
  const { element, size } = stack.type as StackType;
  const index = context.out.pin(which === 'next' ? cell(stack) : `${cell(stack)} - 1`);
  context.rejectIf(which === 'next' ? `${index} >= ${size}` : `${index} < 0`, 'StackOutOfBounds');
  return { type: element, base: context.out.pin(elementAt(stack, index)), offset: 0 };
}

/** The address of a location other than a slice. */
export function locate(context: Context, expression: Expression): Address {
  switch (expression.kind) {
    case 'variable':
      return context.addressOf(expression.variable);
    case 'field':
      return fieldOf(locate(context, expression.base), expression.name);
    case 'index':
      return locateIndexed(context, locate(context, expression.base), expression.index);
    case 'next':
    case 'last':
      return locateNextOrLast(context, locate(context, expression.base), expression.kind);
    default:
      return context.refuse(`a ${expression.kind} expression in this place`);
  }
}

function isValid(address: Address): string {
  if (address.type.kind === 'header') return `(${cell(address)} !== 0)`;
  return `(${partsOf(address).map(isValid).join(' || ') || 'false'})`;
}

/** P4_16 8.16 to 8.19: invalid headers are equal whatever their fields hold. */
function sameValue(context: Context, left: Address, right: Address): string {
  if (isScalar(left.type) || left.type.kind === 'varbit') {
    const [ours, theirs] = [wordsAt(context, left), wordsAt(context, right)];
    return equal({ words: ours, width: 32 * ours.length }, { words: theirs, width: 32 * theirs.length });
  }
  const others = partsOf(right);
  const parts = partsOf(left).map((part, index) => sameValue(context, part, others[index]));
  const all = `(${parts.join(' && ') || 'true'})`;
  return left.type.kind === 'header' ? `(${cell(left)} === ${cell(right)} && (${cell(left)} === 0 || ${all}))` : all;
}

function equality(context: Context, { left, right }: Binary): string {
  if (isScalar(left.type)) return equal(valueOf(context, left), valueOf(context, right));
  return sameValue(context, locate(context, left), locate(context, right));
}

/** The right operand's own statements, which can reject a packet, run only if the left does not decide. */
function shortCircuit(context: Context, { operator, left, right }: Binary): string {
  const { out } = context;
  const first = conditionOf(context, left);
  let second = '';
  const preparation = out.capture(() => (second = conditionOf(context, right)));
  if (preparation.text === '') return `(${first} ${operator} ${second})`;
  const result = out.name('t');
  out.line(`let ${result} = ${first};`);
  out.block(`if (${operator === '&&' ? '' : '!'}${result})`, () => {
    out.insert(preparation);
    out.line(`${result} = ${second};`);
  });
  return result;
}

function binaryCondition(context: Context, expression: Binary): string {
  const { operator, left, right } = expression;
  if (operator === '&&' || operator === '||') return shortCircuit(context, expression);
  if (operator === '==') return equality(context, expression);
  if (operator === '!=') return `(!${equality(context, expression)})`;
  const [low, high] = operator === '<' || operator === '>=' ? [left, right] : [right, left];
  const below = less(context.out, valueOf(context, low), valueOf(context, high), isSigned(left.type));
  return operator === '<' || operator === '>' ? below : `(!${below})`;
}

/** A bool expression as a JavaScript boolean. */
export function conditionOf(context: Context, expression: Expression): string {
  if (expression.kind === 'binary') return binaryCondition(context, expression);
  if (expression.kind === 'unary') return `(!${conditionOf(context, expression.operand)})`;
  if (expression.kind === 'isValid') return isValid(locate(context, expression.base));
  return `(${valueOf(context, expression).words[0]} !== 0)`;
}

function fromCondition(context: Context, expression: Expression): Value {
  return { words: [`(${conditionOf(context, expression)} ? 1 : 0)`], width: 1 };
}

/** As in `shortCircuit`, only the chosen arm's statements run. */
function conditional(context: Context, expression: Extract<Expression, { kind: 'conditional' }>): Value {
  const { out } = context;
  const condition = conditionOf(context, expression.condition);
  const values: Value[] = [];
  const arms = [expression.then, expression.otherwise].map((arm) =>
    out.capture(() => values.push(valueOf(context, arm))),
  );
  if (arms.every(({ text }) => text === '')) return choose(out, condition, values[0], values[1]);
  const words = values[0].words.map(() => out.name('t'));
  for (const word of words) out.line(`let ${word} = 0;`);
  arms.forEach((arm, index) => {
    out.block(index === 0 ? `if (${condition})` : 'else', () => {
      out.insert(arm);
      words.forEach((word, position) => out.line(`${word} = ${values[index].words[position]};`));
    });
  });
  return { words, width: values[0].width };
}

/** The words of a scalar expression. */
export function valueOf(context: Context, expression: Expression): Value {
  const { out } = context;
  const width = widthOf(expression.type);
  if (width === 0) return constant(0n, 0);
  switch (expression.kind) {
    case 'constant':
      return constant(expression.value, width);
    case 'slice':
      return slice(shared(out, valueOf(context, expression.base)), expression.low, width);
    case 'cast':
      return resize(shared(out, valueOf(context, expression.operand)), width, isSigned(expression.operand.type));
    case 'unary':
      if (expression.operator === '!') return fromCondition(context, expression);
      if (expression.operator === '~') return complement(valueOf(context, expression.operand));
      return addOrSubtract(out, '-', constant(0n, width), valueOf(context, expression.operand));
    case 'binary': {
      const { operator, left, right, type } = expression;
      if (type.kind === 'bool') return fromCondition(context, expression);
      return operate(out, operator, valueOf(context, left), valueOf(context, right), isSigned(left.type));
    }
    case 'conditional':
      return conditional(context, expression);
    case 'isValid':
      return fromCondition(context, expression);
    case 'nextIndex':
      return { words: [cell(locate(context, expression.base))], width };
    default:
      return load(context, locate(context, expression));
  }
}
