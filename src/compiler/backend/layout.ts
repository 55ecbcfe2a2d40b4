/**
 * Where values live. All of a packet's headers, metadata and locals are words of one Int32Array, `S`:
 *
 * - a scalar is its words (words.ts); an enum is one word;
 * - a varbit is its length in bytes, then its bytes, four to a word, with zeros after the last;
 * - a header is its validity, then its fields; a struct or union is its fields;
 * - a stack is its `nextIndex`, then its elements.
 *
 * Once a block is written, variables.ts moves most of its scalar locals out again.
 */
import type { RecordType, StackType, Type } from '../ir.js';
import { wordCount } from './words.js';

/** A value in `S`. */
export interface Address {
  readonly type: Type;
  /** A JavaScript expression to add to `offset`, inside a stack element that is chosen at run time. */
  readonly base?: string;
  readonly offset: number;
  /** The value that this is a field of. */
  readonly parent?: Address;
}

/** The bits of a scalar. */
export function widthOf(type: Type): number {
  if (type.kind === 'bits') return type.width;
  if (type.kind === 'bool') return 1;
  if (type.kind === 'enum') return 32;
  throw new Error(`a ${type.kind} is not a scalar`);
}

export function isScalar(type: Type): boolean {
  return type.kind === 'bits' || type.kind === 'bool' || type.kind === 'enum';
}

export function isSigned(type: Type): boolean {
  return type.kind === 'bits' && type.signed;
}

export function isRecord(type: Type): type is RecordType {
  return type.kind === 'struct' || type.kind === 'header' || type.kind === 'union';
}

const recordSizes = new WeakMap<RecordType, number>();

/** The words that a value takes. */
export function sizeOf(type: Type): number {
  if (type.kind === 'opaque') return 0;
  if (type.kind === 'varbit') return 1 + wordCount(type.width);
  if (type.kind === 'stack') return 1 + type.size * sizeOf(type.element);
  if (!isRecord(type)) return wordCount(widthOf(type));
  let size = recordSizes.get(type);
  if (size === undefined) {
    size = type.fields.reduce((sum, field) => sum + sizeOf(field.type), type.kind === 'header' ? 1 : 0);
    recordSizes.set(type, size);
  }
  return size;
}

/** The index in `S` of one of a value's words. */
export function indexOf({ base, offset }: Address, word = 0): string {
  return base === undefined ? `${offset + word}` : `${base} + ${offset + word}`;
}

/** One of a value's words. Word 0 is a header's validity, a stack's `nextIndex` and a varbit's length. */
export function cell(address: Address, word = 0): string {
  return `S[${indexOf(address, word)}]`;
}

export function elementOf(stack: Address, index: number): Address {
  const { element } = stack.type as StackType;
  return { type: element, base: stack.base, offset: stack.offset + 1 + index * sizeOf(element) };
}

/** The fields of a record or the elements of a stack, and nothing for any other value. */
export function partsOf(parent: Address): Address[] {
  const { type, base } = parent;
  if (type.kind === 'stack') return Array.from({ length: type.size }, (_, index) => elementOf(parent, index));
  if (!isRecord(type)) return [];
  let next = parent.offset + (type.kind === 'header' ? 1 : 0);
  return type.fields.map((field) => {
    const offset = next;
    next += sizeOf(field.type);
    return { type: field.type, base, offset, parent };
  });
}

export function fieldOf(record: Address, name: string): Address {
  const index = (record.type as RecordType).fields.findIndex((field) => field.name === name);
  if (index < 0) throw new Error(`there is no field ${name}`);
  return partsOf(record)[index];
}

/** The scalars and varbits inside a value, in order, each with its path from that value. */
export function leavesOf(address: Address, path = ''): (Address & { readonly name: string })[] {
  const { type } = address;
  if (type.kind !== 'stack' && !isRecord(type)) return [{ ...address, name: path }];
  return partsOf(address).flatMap((part, index) => {
    const name = type.kind === 'stack' ? `${index}` : type.fields[index].name;
    return leavesOf(part, path === '' ? name : `${path}.${name}`);
  });
}

/** The header that a field is in, if any. */
export function headerOf({ parent }: Address): Address | undefined {
  return parent === undefined || parent.type.kind === 'header' ? parent : headerOf(parent);
}

/** The bits that a value takes in a packet, not counting varbits. */
export function fixedBits(type: Type): number {
  if (type.kind === 'varbit' || type.kind === 'opaque') return 0;
  if (type.kind === 'stack') return type.size * fixedBits(type.element);
  return isRecord(type) ? type.fields.reduce((sum, field) => sum + fixedBits(field.type), 0) : widthOf(type);
}
