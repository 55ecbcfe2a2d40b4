/**
 * `packet_in` and `packet_out` (P4_16 13.8 and 16). The parser reads `M.reader` at `M.cursor`, and the deparser writes
 * `M.writer` at `M.written`. Both move by whole bytes, as in BMv2.
 */
import type { Expression, RecordType, Statement } from '../ir.js';
import { forElements, markValid, materialise } from './aggregates.js';
import { gather, gatherValue, type Piece, piecesOf, unsignedNumber } from './bits.js';
import type { Context } from './context.js';
import { assignScalar, load, locate, valueOf } from './expressions.js';
import { type Address, cell, fixedBits, indexOf, isScalar, leavesOf, partsOf, sizeOf, widthOf } from './layout.js';
import { nameOf, reportHeader } from './tracing.js';

const MAX_TESTED_ELEMENTS = 32;

/** A header's fields as they lie in a packet. */
interface WireFormat {
  readonly before: readonly Address[];
  readonly varbit?: Address;
  readonly after: readonly Address[];
}

function bitsOf(fields: readonly Address[]): number {
  return fields.reduce((sum, { type }) => sum + widthOf(type), 0);
}

function wireFormat(context: Context, value: Address): WireFormat {
  const fields = leavesOf(value);
  const split = fields.findIndex(({ type }) => type.kind === 'varbit');
  if (split < 0) return { before: fields, after: [] };
  const [before, after] = [fields.slice(0, split), fields.slice(split + 1)];
  if (after.some(({ type }) => type.kind === 'varbit')) context.refuse('a header with two varbit fields');
  if (bitsOf(before) % 8 !== 0) context.refuse('a varbit field that does not start on a byte boundary');
  return { before, varbit: fields[split], after };
}

function requireWholeBytes(context: Context, { type }: Address): void {
  const bits = fixedBits(type);
  if (bits % 8 === 0) return;
  const name = isScalar(type) ? 'a value' : (type as RecordType).name;
  context.refuse(`extracting or emitting ${name} of ${bits} bits, which is not a whole number of bytes,`);
}

/** Cuts bytes into as few accesses to a DataView as can be, since each has its own bounds check. */
function accessesTo(count: number): { at: number; bits: number; type: string }[] {
  const accesses = [];
  for (let at = 0, size = 4; at < count; at += size) {
    while (at + size > count) size /= 2;
    accesses.push({ at, bits: 8 * size, type: size === 4 ? 'Int32' : `Uint${8 * size}` });
  }
  return accesses;
}

/** The whole bytes that hold `bits` bits of the frame from `start`, the last first. */
function bytesAt({ out }: Context, start: string, bits: number): Piece[] {
  const reader = out.pin('M.reader');
  return accessesTo(Math.ceil(bits / 8))
    .reverse()
    .map(({ at, bits, type }) => ({ code: out.pin(`${reader}.get${type}(${start} + ${at})`), bits }));
}

function readFields(context: Context, fields: readonly Address[], start: string): void {
  if (fields.length === 0) return;
  const bytes = bytesAt(context, start, bitsOf(fields));
  let low = 8 * Math.ceil(bitsOf(fields) / 8);
  for (const field of fields) {
    const width = widthOf(field.type);
    low -= width;
    const { words } = gatherValue(bytes, low, width);
    words.forEach((word, index) => context.out.line(`${cell(field, index)} = ${word};`));
  }
}

function markHeadersValid(context: Context, value: Address): void {
  if (value.type.kind === 'header') markValid(context, value);
  else for (const part of partsOf(value)) markHeadersValid(context, part);
}

/** Rejects unless the frame has `bytes` more; returns where they start. */
function requireBytes(context: Context, bytes: string | number): string {
  const start = context.out.pin('M.cursor');
  context.rejectIf(`${start} + ${bytes} > M.length`, 'PacketTooShort');
  return start;
}

/** A count of bits as bytes, rejecting one that is not whole. */
function wholeBytes(context: Context, bits: Expression): string {
  const count = context.out.pin(unsignedNumber(valueOf(context, bits)));
  context.rejectIf(`(${count} & 7) !== 0`, 'ParserInvalidArgument');
  return context.out.pin(`${count} >>> 3`);
}

/** Fills a value from the frame; returns an expression for where it ends. */
function read(context: Context, target: Address, size?: Expression): string {
  const { out } = context;
  const { before, varbit, after } = wireFormat(context, target);
  const fixedBytes = Math.ceil(fixedBits(target.type) / 8);
  if (varbit?.type.kind !== 'varbit') {
    const start = requireBytes(context, fixedBytes);
    readFields(context, before, start);
    markHeadersValid(context, target);
    return `${start} + ${fixedBytes}`;
  }
  const length = wholeBytes(context, size ?? context.refuse('reading a varbit without its length'));
  const start = requireBytes(context, `${fixedBytes} + ${length}`);
  context.rejectIf(`${length} > ${varbit.type.width >>> 3}`, 'HeaderTooShort');
  const middle = `${start} + ${bitsOf(before) / 8}`;
  readFields(context, before, start);
  out.line(`M.readVarbit(${indexOf(varbit)}, ${sizeOf(varbit.type)}, ${middle}, ${length});`);
  readFields(context, after, `${middle} + ${length}`);
  markHeadersValid(context, target);
  return `${start} + ${fixedBytes} + ${length}`;
}

export function lookahead(context: Context, target: Expression): void {
  if (!isScalar(target.type)) return void read(context, locate(context, target));
  const width = widthOf(target.type);
  const bytes = bytesAt(context, requireBytes(context, Math.ceil(width / 8)), width);
  assignScalar(context, target, gatherValue(bytes, 8 * Math.ceil(width / 8) - width, width));
}

export function extract(context: Context, target: Expression, size?: Expression): void {
  const { out } = context;
  const name = context.traced ? out.pin(nameOf(context, target)) : '';
  const address = locate(context, target);
  requireWholeBytes(context, address);
  out.line(`M.cursor = ${read(context, address, size)};`);
  // A member of a union in a stack, `stack.next.member`, advances the stack too.
  const element = target.kind === 'field' && target.base.type.kind === 'union' ? target.base : target;
  if (element.kind === 'next') out.line(`${cell(locate(context, element.base))} += 1;`);
  if (context.traced) reportHeader(context, 'extract', name, address);
}

export function advance(context: Context, bits: Expression): void {
  const bytes = wholeBytes(context, bits);
  context.out.line(`M.cursor = ${requireBytes(context, bytes)} + ${bytes};`);
}

function writeFields(context: Context, fields: readonly Address[]): void {
  const { out } = context;
  const count = bitsOf(fields) / 8;
  if (count === 0) return;
  const pieces = fields
    .toReversed()
    .flatMap((field) => piecesOf(load(context, field)))
    .map(({ code, bits }) => ({ code: out.pin(code), bits }));
  const [writer, start] = [out.pin('M.writer'), out.pin('M.written')];
  for (const { at, bits, type } of accessesTo(count)) {
    out.line(`${writer}.set${type}(${start} + ${at}, ${gather(pieces, 8 * (count - at) - bits, bits)});`);
  }
  out.line(`M.written = ${start} + ${count};`);
}

/** Writes `visit`'s code for each valid header in a value. `name` is an expression, used only in traces. */
function forValidHeaders(
  context: Context,
  value: Address,
  name: string,
  visit: (header: Address, name: string) => void,
): void {
  const { type } = value;
  if (type.kind === 'header') {
    context.out.block(`if (${cell(value)} !== 0)`, () => visit(value, name));
  } else if (type.kind === 'stack') {
    // Stacks are often empty, and one test of all their validity words costs far less than the loop.
    const isTested = type.element.kind === 'header' && type.size > 0 && type.size <= MAX_TESTED_ELEMENTS;
    const validities = isTested ? partsOf(value).map((element) => cell(element)) : ['1'];
    context.out.block(`if ((${validities.join(' | ')}) !== 0)`, () =>
      forElements(context, value, [0, type.size - 1, 1], (element) => {
        const index = `(${element.base} - (${indexOf(value, 1)})) / ${sizeOf(type.element)}`;
        forValidHeaders(context, element, `${name} + '[' + ${index} + ']'`, visit);
      }),
    );
  } else if (type.kind === 'struct' || type.kind === 'union') {
    partsOf(value).forEach((part, index) => {
      const field = context.traced ? context.out.data(`.${type.fields[index].name}`) : '';
      forValidHeaders(context, part, `${name} + ${field}`, visit);
    });
  } else {
    visit(value, name);
  }
}

/** Appends a header's fields to the output, whether it is valid or not. */
export function writeHeader(context: Context, header: Address): void {
  requireWholeBytes(context, header);
  const { before, varbit, after } = wireFormat(context, header);
  writeFields(context, before);
  if (varbit !== undefined) context.out.line(`M.writeVarbit(${indexOf(varbit)});`);
  writeFields(context, after);
}

export function emit(context: Context, value: Expression): void {
  if (context.out.loopDepth > 0) context.refuse('emit inside a loop');
  const rootName = context.traced ? nameOf(context, value) : '';
  forValidHeaders(context, materialise(context, value), rootName, (header, name) => {
    writeHeader(context, header);
    if (context.traced) reportHeader(context, 'emit', name, header);
  });
  context.mostEmitted += mostBytes(value.type);
}

/** The most bytes that emitting a value can take. */
export function mostBytes(type: Expression['type']): number {
  if (type.kind === 'varbit') return type.width / 8;
  if (type.kind === 'stack') return type.size * mostBytes(type.element);
  return 'fields' in type ? type.fields.reduce((sum, field) => sum + mostBytes(field.type), 0) : fixedBits(type) / 8;
}

/** What a deparser emits, if it does nothing else. */
function plainEmits(body: readonly Statement[]): Expression[] | undefined {
  const values: Expression[] = [];
  for (const statement of body) {
    if (statement.kind === 'emit' && statement.value.kind !== 'record' && !isScalar(statement.value.type))
      values.push(statement.value);
    else if (statement.kind !== 'block') return undefined;
    else {
      const inner = plainEmits(statement.body);
      if (inner === undefined) return undefined;
      values.push(...inner);
    }
  }
  return values;
}

/** Defines a function that bounds the bytes that a deparser will write. Tells whether that bound is exact. */
export function defineMeasure(context: Context, name: string, deparser: readonly Statement[]): boolean {
  const { out } = context;
  const values = plainEmits(deparser);
  out.define(name, () => {
    if (values === undefined) return out.line(`return ${Math.ceil(context.mostEmitted)};`);
    out.line('let bytes = 0;');
    for (const value of values) {
      forValidHeaders(context, locate(context, value), '', (header) => {
        const { varbit } = wireFormat(context, header);
        out.line(`bytes += ${fixedBits(header.type) / 8}${varbit ? ` + ${cell(varbit)}` : ''};`);
      });
    }
    out.line('return bytes;');
  });
  return values !== undefined;
}
