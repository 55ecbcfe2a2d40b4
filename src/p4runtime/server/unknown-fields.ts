// Protobuf skips the fields that a definition lacks. A request that has one asks for something that this switch would
// not do, so it is found here and refused.
import protobuf from 'protobufjs';

/** The names that versions of P4Runtime after ours give to some of them. */
const LATER_FIELDS = new Map([
  ['Replica 4', 'backup_replicas'],
  ['ActionProfileActionSet 2', 'action_selection_mode'],
  ['ActionProfileActionSet 3', 'size_semantics'],
]);
/** Each of these in a batch gets an answer of its own. */
const BATCH_FIELDS = ['updates', 'entities'];
const LENGTH_DELIMITED = 2;

interface Marked {
  unknownField?: string;
  [field: string]: unknown;
}

/** Reads a message up to `end`. A P4Info only describes the program, so it may say more than we know. */
function scan(reader: protobuf.Reader, type: protobuf.Type, end: number, request?: Marked): string | undefined {
  let unknown: string | undefined;
  let place = 0;
  while (reader.pos < end) {
    const tag = reader.uint32();
    const [id, wireType] = [tag >>> 3, tag & 7];
    const field: protobuf.Field | undefined = type.fieldsById[id];
    const inner = field?.resolvedType;
    if (inner instanceof protobuf.Type && inner.parent?.name === 'v1' && field.name !== 'p4info') {
      const length = wireType === LENGTH_DELIMITED ? reader.uint32() : Infinity;
      const found = scan(reader, inner, Math.min(end, length + reader.pos));
      const item = BATCH_FIELDS.includes(field.name) && (request?.[field.name] as Marked[] | undefined)?.[place++];
      if (item && found) item.unknownField = found;
      else unknown ??= found;
    } else {
      if (!field) unknown ??= `${LATER_FIELDS.get(`${type.name} ${id}`) ?? `field ${id}`} of ${type.name}`;
      reader.skipType(wireType);
    }
  }
  return unknown;
}

/** Sets `unknownField` on the decoded request, or on those of its updates or entities that have one. */
export function markUnknownFields(type: protobuf.Type, bytes: Uint8Array, request: object): object {
  const unknownField = scan(protobuf.Reader.create(bytes), type, bytes.length, request as Marked);
  return unknownField === undefined ? request : { ...request, unknownField };
}
