// The values of registers and digests (P4Runtime 8.5), and their conversion to and from flat lists of fields.
import { InputError } from '../common/errors.js';
import type { DataTypeSpec, P4Info } from '../p4info/types.js';
import type { P4Data } from './messages.js';
import { forWidth, fromBytes, toBytes, toField, type Integer } from './values.js';

export type DataType =
  | { readonly kind: 'bitstring' | 'enumValue'; readonly width: number }
  | { readonly kind: 'bool' }
  | { readonly kind: 'enum' | 'error'; readonly names: readonly string[] }
  | { readonly kind: 'struct' | 'tuple' | 'header'; readonly members: readonly Member[] }
  | { readonly kind: 'unsupported' };

interface Member {
  readonly name: string;
  readonly type: DataType;
}

/** A register cell or a digest as the client shows it. An enum is its name; a struct, tuple or header is an object. */
export type DataValue = number | bigint | boolean | string | { readonly [member: string]: DataValue };

const UNSUPPORTED: DataType = { kind: 'unsupported' };
const MAX_NESTING = 32;

export function dataTypeOf(spec: DataTypeSpec | undefined, p4info: P4Info, depth = 0): DataType {
  if (!spec || depth > MAX_NESTING) return UNSUPPORTED;
  const types = p4info.typeInfo ?? {};
  const member = (name: string, inner?: DataTypeSpec): Member => ({ name, type: dataTypeOf(inner, p4info, depth + 1) });
  const bits = spec.bitstring?.bit ?? spec.bitstring?.int;
  if (bits) return { kind: 'bitstring', width: bits.bitwidth ?? 0 };
  if (spec.bool) return { kind: 'bool' };
  if (spec.error) return { kind: 'error', names: types.error?.members ?? [] };
  if (spec.enum) return { kind: 'enum', names: (types.enums?.[spec.enum.name]?.members ?? []).map(({ name }) => name) };
  if (spec.serializableEnum) {
    return {
      kind: 'enumValue',
      width: types.serializableEnums?.[spec.serializableEnum.name]?.underlyingType?.bitwidth ?? 0,
    };
  }
  if (spec.newType) return dataTypeOf(types.newTypes?.[spec.newType.name]?.originalType, p4info, depth + 1);
  if (spec.tuple)
    return { kind: 'tuple', members: (spec.tuple.members ?? []).map((inner, at) => member(`${at}`, inner)) };
  if (spec.struct) {
    const members = types.structs?.[spec.struct.name]?.members ?? [];
    return { kind: 'struct', members: members.map(({ name, typeSpec }) => member(name, typeSpec)) };
  }
  if (spec.header) {
    const members = types.headers?.[spec.header.name]?.members ?? [];
    return { kind: 'header', members: members.map(({ name, typeSpec }) => member(name, { bitstring: typeSpec })) };
  }
  return UNSUPPORTED;
}

function unsupported(): InputError {
  return new InputError('header stacks, unions, varbits and translated types are not supported as P4Data');
}

/** Builds a value from its fields in declaration order, taking each from the front of `fields`. */
export function fieldsToData(type: DataType, fields: bigint[]): P4Data {
  const next = (): bigint => fields.shift() ?? 0n;
  switch (type.kind) {
    case 'bitstring':
    case 'enumValue':
      return { [type.kind]: toBytes(next()) };
    case 'bool':
      return { bool: next() !== 0n };
    case 'enum':
    case 'error':
      return { [type.kind]: type.names[Number(next())] };
    case 'header':
      return { header: { isValid: true, bitstrings: type.members.map(() => toBytes(next())) } };
    case 'struct':
    case 'tuple':
      return { [type.kind]: { members: type.members.map((member) => fieldsToData(member.type, fields)) } };
    case 'unsupported':
      throw unsupported();
  }
}

function membersOf(type: Extract<DataType, { members: unknown }>, data: P4Data): P4Data[] {
  if (data.header && !data.header.isValid)
    throw new InputError('a header that is not valid is not supported as P4Data');
  const members =
    type.kind === 'header' ? data.header?.bitstrings?.map((bitstring) => ({ bitstring })) : data[type.kind]?.members;
  if (members?.length === type.members.length) return members;
  throw new InputError(`expected a ${type.kind} of ${type.members.length} members`);
}

function scalarOf(type: Exclude<DataType, { members: unknown }>, data: P4Data): Integer {
  switch (type.kind) {
    case 'bitstring':
    case 'enumValue': {
      const bytes = data[type.kind];
      if (!bytes?.length) throw new InputError(`expected a value of ${type.width} bits`);
      return forWidth(toField(fromBytes(bytes), type.width), type.width);
    }
    case 'bool':
      if (data.bool === undefined) throw new InputError('expected a bool');
      return Number(data.bool);
    case 'enum':
    case 'error': {
      const position = type.names.indexOf(data[type.kind] ?? '');
      if (position < 0) throw new InputError(`expected one of ${type.names.join(', ')}`);
      return position;
    }
    case 'unsupported':
      throw unsupported();
  }
}

/** The fields of a value in declaration order, checked against its type. */
export function dataToFields(type: DataType, data: P4Data): bigint[] {
  if (!('members' in type)) return [BigInt(scalarOf(type, data))];
  return membersOf(type, data).flatMap((member, index) => dataToFields(type.members[index].type, member));
}

export function dataToValue(type: DataType, data: P4Data): DataValue {
  if ('members' in type) {
    const members = membersOf(type, data);
    return Object.fromEntries(type.members.map(({ name, type }, index) => [name, dataToValue(type, members[index])]));
  }
  const scalar = scalarOf(type, data);
  if ('names' in type) return type.names[Number(scalar)];
  return type.kind === 'bool' ? scalar === 1 : scalar;
}
