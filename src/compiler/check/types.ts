// Types as the checker sees them (P4_16 7). The IR keeps only their shape.
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import type { Notes } from './annotations.js';
import type { Scope } from './scope.js';

export type Type =
  | ir.BoolType
  | ir.BitsType
  | ir.VarbitType
  | ir.EnumType
  /** `integer` is the arbitrary-precision `int`. `unknown` is the type of what has none, such as `...` or a table. */
  | { kind: 'integer' | 'string' | 'matchKind' | 'void' | 'dontCare' | 'unknown' }
  | { kind: 'serializableEnum'; name: string; underlying: ir.BitsType; members: Map<string, bigint> }
  | { kind: 'newType'; name: string; underlying: Type; notes: Notes }
  | RecordType
  | { kind: 'tuple'; elements: Type[] }
  | { kind: 'list'; element: Type }
  | { kind: 'stack'; element: Type; size: number }
  | { kind: 'variable'; name: string }
  | ExternType
  | BlockType;

export type TypeOf<Kind extends Type['kind']> = Type & { kind: Kind };

export interface Field {
  name: string;
  type: Type;
  notes?: Notes;
}

export interface RecordType {
  kind: 'struct' | 'header' | 'union';
  name: string;
  /** Absent for the type of `{x = 1}`. */
  declaration?: ast.RecordType;
  arguments: Type[];
  fields: Field[];
}

export interface ExternType {
  kind: 'extern';
  name: string;
  declaration: ast.Extern;
  arguments: Type[];
  /** Where it was declared, with its type parameters bound. */
  scope: Scope;
}

export interface Parameter extends Field {
  direction: ir.Direction;
  declaration: ast.Parameter;
}

export interface BlockType {
  kind: 'parser' | 'control' | 'package';
  name: string;
  declaration: ast.Programmable;
  arguments: Type[];
  scope: Scope;
  parameters: Parameter[];
}

export const BOOL: ir.BoolType = { kind: 'bool' };
export const INTEGER: Type = { kind: 'integer' };
export const STRING: Type = { kind: 'string' };
export const VOID: Type = { kind: 'void' };
export const DONT_CARE: Type = { kind: 'dontCare' };
export const UNKNOWN: Type = { kind: 'unknown' };

export function bits(width: number, signed = false): ir.BitsType {
  return { kind: 'bits', width, signed };
}

export function isRecord(type: Type): type is RecordType {
  return type.kind === 'struct' || type.kind === 'header' || type.kind === 'union';
}

export function isBlock(type: Type): type is BlockType {
  return type.kind === 'parser' || type.kind === 'control' || type.kind === 'package';
}

/** What is left once every `type` and serializable enum is looked through. */
export function underlying(type: Type): Type {
  return type.kind === 'newType' || type.kind === 'serializableEnum' ? underlying(type.underlying) : type;
}

export function isScalar(type: Type): boolean {
  return ['bool', 'bits', 'enum'].includes(underlying(type).kind);
}

/** The parts of a record, tuple or stack; nothing for any other type. */
export function fieldsOf(type: Type): Field[] {
  if (isRecord(type)) return type.fields;
  if (type.kind === 'tuple') return type.elements.map((element, index) => ({ name: String(index), type: element }));
  if (type.kind !== 'stack') return [];
  return Array.from({ length: type.size }, (_, index) => ({ name: String(index), type: type.element }));
}

/** Whether the type, or any type inside it, passes the test. */
export function contains(type: Type, test: (part: Type) => boolean): boolean {
  if (test(type)) return true;
  return type.kind === 'stack' ? contains(type.element, test) : fieldsOf(type).some((f) => contains(f.type, test));
}

const STORABLE = new Set('bool bits varbit enum struct header union tuple stack variable'.split(' '));

/** Whether a variable can have this type. */
export function isStorable(type: Type): boolean {
  // The fields of a declared record were checked with it.
  if (isRecord(type) && type.declaration) return true;
  return !contains(type, (part) => !STORABLE.has(underlying(part).kind));
}

/** The types that a type is made from, as written between its angle brackets. */
export function argumentsOf(type: Type): Type[] {
  if (type.kind === 'tuple') return type.elements;
  if (type.kind === 'list' || type.kind === 'stack') return [type.element];
  return 'arguments' in type ? type.arguments : [];
}

/** Named types are equal by name, others by structure; `_` equals anything. */
export function sameType(a: Type, b: Type): boolean {
  if (a === b || a.kind === 'dontCare' || b.kind === 'dontCare') return true;
  if (a.kind !== b.kind) return false;
  switch (a.kind) {
    case 'bits':
    case 'varbit':
      return a.width === (b as typeof a).width && (a.kind === 'varbit' || a.signed === (b as typeof a).signed);
    case 'enum':
    case 'serializableEnum':
    case 'newType':
    case 'variable':
    case 'unknown':
      return false;
    case 'stack':
      if (a.size !== (b as typeof a).size) return false;
      break;
    default:
      if ('arguments' in a && a.declaration !== (b as typeof a).declaration) return false;
      if (a.kind === 'struct' && !a.declaration) return sameFields(a.fields, (b as typeof a).fields);
  }
  const [left, right] = [argumentsOf(a), argumentsOf(b)];
  return left.length === right.length && left.every((type, index) => sameType(type, right[index]));
}

function sameFields(a: Field[], b: Field[]): boolean {
  return a.length === b.length && a.every(({ name, type }, i) => name === b[i].name && sameType(type, b[i].type));
}

/** The type as P4 spells it. */
export function show(type: Type): string {
  const list = (): string => `<${argumentsOf(type).map(show).join(', ')}>`;
  switch (type.kind) {
    case 'bits':
      return `${type.signed ? 'int' : 'bit'}<${type.width}>`;
    case 'varbit':
      return `varbit<${type.width}>`;
    case 'stack':
      return `${show(type.element)}[${type.size}]`;
    case 'tuple':
    case 'list':
      return type.kind + list();
    case 'integer':
      return 'int';
    case 'matchKind':
      return 'match_kind';
    case 'dontCare':
      return '_';
    default:
      if (!('name' in type)) return type.kind;
      return argumentsOf(type).length > 0 ? type.name + list() : type.name;
  }
}

/** Bits on the wire (P4_16 9); undefined for a type that has no such form. */
export function sizeInBits(type: Type, bound: 'min' | 'max'): number | undefined {
  const plain = underlying(type);
  if (plain.kind === 'bool') return 1;
  if (plain.kind === 'bits') return plain.width;
  if (plain.kind === 'varbit') return bound === 'min' ? 0 : plain.width;
  if (!isRecord(plain) && plain.kind !== 'tuple' && plain.kind !== 'stack') return undefined;
  let total = 0;
  for (const field of fieldsOf(plain)) {
    const size = sizeInBits(field.type, bound);
    if (size === undefined) return undefined;
    total = plain.kind === 'union' ? Math.max(total, size) : total + size;
  }
  return total;
}

const lowered = new WeakMap<Type, ir.Type>();

/** The type's shape in the IR. A named type always gives the same object. */
export function lowerType(type: Type): ir.Type {
  const plain = underlying(type);
  if (plain.kind === 'bits' || plain.kind === 'bool' || plain.kind === 'varbit' || plain.kind === 'enum') return plain;
  if (!lowered.has(plain)) lowered.set(plain, lowerCompound(plain));
  return lowered.get(plain)!;
}

function lowerCompound(type: Type): ir.Type {
  if (type.kind === 'stack') return { kind: 'stack', element: lowerType(type.element), size: type.size };
  if (!isRecord(type) && type.kind !== 'tuple') return { kind: 'opaque', name: show(type) };
  const fields = fieldsOf(type).map(({ name, type: fieldType, notes }): ir.Field => {
    const field = { name, type: lowerType(fieldType) };
    return notes?.fieldLists ? { ...field, fieldLists: notes.fieldLists } : field;
  });
  return type.kind === 'tuple'
    ? { kind: 'struct', name: 'tuple', fields }
    : { kind: type.kind, name: type.name, fields };
}
