// P4 types as P4Info describes them (P4Runtime 8.5).
import { Buffer } from '../../common/platform/platform.js';
import type { DataTypeSpec, Field as InfoField, NewTypeSpec, TypeInfo } from '../../p4info/types.js';
import type { FieldRecord } from '../check/catalog.js';
import { widthOf } from '../check/key-sets.js';
import { lowerType, underlying, type Field, type RecordType, type Type, type TypeOf } from '../check/types.js';

/** A number as P4Info's JSON has it: base64 of as many big-endian bytes as its width takes. */
export function encodeBytes(value: bigint, width: number): string {
  const digits = BigInt.asUintN(width, value).toString(16);
  return Buffer.from(digits.padStart(Math.max(1, Math.ceil(width / 8)) * 2, '0'), 'hex').toString('base64');
}

/** A header's scalars, with those of a struct inside it named by their paths. */
export function flattenHeader(fields: Field[], prefix = ''): Field[] {
  return fields.flatMap((field) => {
    const name = prefix + (field.notes?.name ?? field.name);
    return field.type.kind === 'struct' ? flattenHeader(field.type.fields, `${name}.`) : [{ ...field, name }];
  });
}

function translationOf(type: Type): NewTypeSpec['translatedType'] {
  const [uri, width] = (type.kind === 'newType' && type.notes.all.get('p4runtime_translation')) || [];
  if (!uri) return undefined;
  const form = typeof width.value === 'bigint' ? { sdnBitwidth: Number(width.value) } : { sdnString: {} };
  return { uri: String(uri.value), ...form };
}

/** Describes types, and gathers the named ones that the descriptions refer to. */
export class Types {
  readonly info: TypeInfo = {};

  /** A match field, action parameter or header field. */
  field({ id, name, type, notes }: FieldRecord): InfoField {
    this.describe(type);
    const translation = translationOf(type);
    const bitwidth = translation ? translation.sdnBitwidth : widthOf(lowerType(type));
    return { id, name, ...notes.info, bitwidth, typeName: type.kind === 'newType' ? { name: type.name } : undefined };
  }

  describe(type: Type): DataTypeSpec {
    switch (type.kind) {
      case 'bool':
        return { bool: {} };
      case 'bits':
        return { bitstring: { [type.signed ? 'int' : 'bit']: { bitwidth: type.width } } };
      case 'varbit':
        return { bitstring: { varbit: { maxBitwidth: type.width } } };
      case 'tuple':
        return { tuple: { members: type.elements.map((element) => this.describe(element)) } };
      case 'stack': {
        const { header, headerUnion } = this.describe(type.element);
        if (header) return { headerStack: { header, size: type.size } };
        return headerUnion ? { headerUnionStack: { headerUnion, size: type.size } } : {};
      }
      case 'enum':
      case 'serializableEnum':
        return this.describeEnum(type);
      case 'newType': {
        const translatedType = translationOf(type);
        const annotations = type.notes.info.annotations?.filter((text) => !text.startsWith('@p4runtime_translation('));
        const form = translatedType ? { translatedType } : { originalType: this.describe(underlying(type)) };
        return { newType: this.name('newTypes', type.name, { ...form, annotations }) };
      }
      case 'struct':
      case 'header':
      case 'union':
        return this.describeRecord(type);
      default:
        return {};
    }
  }

  private describeEnum(type: TypeOf<'enum' | 'serializableEnum'>): DataTypeSpec {
    if (type.kind === 'serializableEnum') {
      const { width } = type.underlying;
      const members = [...type.members].map(([name, value]) => ({ name, value: encodeBytes(value, width) }));
      return {
        serializableEnum: this.name('serializableEnums', type.name, { underlyingType: { bitwidth: width }, members }),
      };
    }
    if (type.name !== 'error')
      return { enum: this.name('enums', type.name, { members: type.members.map((name) => ({ name })) }) };
    this.info.error = { members: type.members };
    return { error: {} };
  }

  private describeRecord({ kind, name, fields }: RecordType): DataTypeSpec {
    const specs = (kind === 'header' ? flattenHeader(fields) : fields).map((field) => ({
      name: field.notes?.name ?? field.name,
      typeSpec: this.describe(kind === 'header' ? underlying(field.type) : field.type),
    }));
    if (kind === 'struct') return { struct: this.name('structs', name, { members: specs }) };
    if (kind === 'union') {
      const members = specs.map((spec) => ({ name: spec.name, header: spec.typeSpec.header! }));
      return { headerUnion: this.name('headerUnions', name, { members }) };
    }
    const members = specs.map((spec) => ({ ...spec, typeSpec: spec.typeSpec.bitstring ?? { bit: { bitwidth: 1 } } }));
    return { header: this.name('headers', name, { members }) };
  }

  private name<Group extends Exclude<keyof TypeInfo, 'error'>>(
    group: Group,
    name: string,
    spec: NonNullable<TypeInfo[Group]>[string],
  ): { name: string } {
    this.info[group] = { ...this.info[group], [name]: spec };
    return { name };
  }
}
