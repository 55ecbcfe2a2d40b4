/** Whole headers, structs, unions and stacks: copying, validity, `push_front` and `pop_front`. */
import type { Expression, StackType } from '../ir.js';
import type { Context } from './context.js';
import { locate, store, valueOf, wordsAt } from './expressions.js';
import { type Address, cell, fixedBits, indexOf, isScalar, partsOf, sizeOf } from './layout.js';

/** Up to this many words, a store for each beats a call to `fill`. */
const MAX_UNROLLED_STORES = 48;

/** Zeroes `count` words of a value, from its word `first`. */
export function clear({ out }: Context, address: Address, first: number, count: number): void {
  if (count > MAX_UNROLLED_STORES) {
    return out.line(`S.fill(0, ${indexOf(address, first)}, ${indexOf(address, first + count)});`);
  }
  for (let word = first; word < first + count; word++) out.line(`${cell(address, word)} = 0;`);
}

/** Writes a loop over the elements from index `first` to index `last`, by `step`, which is 1 or -1. */
export function forElements(
  { out }: Context,
  stack: Address,
  [first, last, step]: readonly [number, number, number],
  body: (element: Address) => void,
): void {
  const { element } = stack.type as StackType;
  const stride = sizeOf(element);
  if ((last - first) * step < 0 || stride === 0) return;
  const base = out.name('t');
  const more = `${base} ${step > 0 ? '<=' : '>='} ${indexOf(stack, 1 + last * stride)}`;
  out.block(`for (let ${base} = ${indexOf(stack, 1 + first * stride)}; ${more}; ${base} += ${step * stride})`, () =>
    body({ type: element, base, offset: 0 }),
  );
}

/** A union has at most one valid member (P4_16 8.19). */
export function markValid({ out }: Context, header: Address): void {
  if (header.parent?.type.kind === 'union') {
    for (const member of partsOf(header.parent)) out.line(`${cell(member)} = 0;`);
  }
  out.line(`${cell(header)} = 1;`);
}

/** As BMv2's `add_header` and `remove_header`: a header that becomes valid is zeroed, and the packet's length follows. */
export function setValid(context: Context, header: Address, valid: boolean): void {
  const { out } = context;
  if (header.type.kind === 'union') return partsOf(header).forEach((member) => setValid(context, member, false));
  out.block(`if (${cell(header)} ${valid ? '===' : '!=='} 0)`, () => {
    out.line(`M.growth ${valid ? '+=' : '-='} ${fixedBits(header.type) >>> 3};`);
    if (!valid) return out.line(`${cell(header)} = 0;`);
    clear(context, header, 1, sizeOf(header.type) - 1);
    markValid(context, header);
  });
}

function copyWords(context: Context, target: Address, source: Address, first: number): void {
  wordsAt(context, source).forEach((word, index) => {
    if (index >= first) context.out.line(`${cell(target, index)} = ${word};`);
  });
}

function copyStack(context: Context, target: Address, source: Address): void {
  const { out } = context;
  const distance = out.pin(`${indexOf(source)} - (${indexOf(target)})`);
  out.line(`${cell(target)} = ${cell(source)};`);
  forElements(context, target, [0, (target.type as StackType).size - 1, 1], (element) => {
    copy(context, element, { ...element, base: `${element.base} + ${distance}` });
  });
}

/** Copies a value of any type. The fields of an invalid header are left alone, as in BMv2. */
export function copy(context: Context, target: Address, source: Address): void {
  const { out } = context;
  const { kind } = target.type;
  if (kind === 'stack') return copyStack(context, target, source);
  if (kind === 'struct' || kind === 'union') {
    const sources = partsOf(source);
    return partsOf(target).forEach((part, index) => copy(context, { ...part, parent: undefined }, sources[index]));
  }
  if (kind !== 'header') return copyWords(context, target, source, 0);
  out.block(`if (${cell(source)} !== 0)`, () => {
    markValid(context, target);
    copyWords(context, target, source, 1);
  });
  out.line(`else ${cell(target)} = 0;`);
}

function invalidate(context: Context, element: Address): void {
  if (element.type.kind === 'header') context.out.line(`${cell(element)} = 0;`);
  else clear(context, element, 0, sizeOf(element.type));
}

/** P4_16 8.18: the elements that are pushed in, or left behind by a pop, are invalid. */
export function shiftStack(context: Context, stack: Address, direction: 'push' | 'pop', count: number): void {
  const { element, size } = stack.type as StackType;
  const moved = Math.min(count, size);
  const offset = moved * sizeOf(element);
  const vacate = (address: Address): void => invalidate(context, address);
  if (direction === 'push') {
    forElements(context, stack, [size - 1, moved, -1], (to) => copy(context, to, { ...to, offset: -offset }));
    forElements(context, stack, [0, moved - 1, 1], vacate);
    context.out.line(`${cell(stack)} = Math.min(${size}, ${cell(stack)} + ${moved});`);
  } else {
    forElements(context, stack, [0, size - moved - 1, 1], (to) => copy(context, to, { ...to, offset }));
    forElements(context, stack, [size - moved, size - 1, 1], vacate);
    context.out.line(`${cell(stack)} = Math.max(0, ${cell(stack)} - ${moved});`);
  }
}

/** Writes any expression, even a record, to an address of its shape. */
function build(context: Context, target: Address, expression: Expression): void {
  if (isScalar(expression.type)) return store(context, target, valueOf(context, expression));
  if (expression.kind !== 'record') return copy(context, target, locate(context, expression));
  if (target.type.kind === 'header') markValid(context, target);
  partsOf(target).forEach((part, index) => build(context, part, expression.elements[index]));
}

/** The address of any expression's value, which is put in new storage unless it is a record or stack location. */
export function materialise(context: Context, expression: Expression): Address {
  if (expression.kind !== 'record' && !isScalar(expression.type)) return locate(context, expression);
  const address = context.allocate(expression.type);
  build(context, address, expression);
  return address;
}
