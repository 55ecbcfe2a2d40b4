// Entities by name to wire messages, checked against the P4Info on the way.
import { InputError } from '../common/errors.js';
import { derived } from '../common/memo.js';
import {
  describeEntity,
  expandPrefix,
  isValue,
  type ActionChoice,
  type Entity,
  type Match,
  type Matches,
  type Params,
  type Replica,
  type TableEntry,
  type Update,
} from './entities.js';
import type * as wire from './messages.js';
import type { ActionSchema, Field, KeyField, Schema, TableSchema } from './schema.js';
import {
  allOnes,
  exceedsMask,
  exceedsPrefix,
  fieldBytes,
  formatValue,
  toBytes,
  toField,
  type Value,
} from './values.js';

const UPDATE_TYPES = { insert: 'INSERT', modify: 'MODIFY', delete: 'DELETE' } as const;
const MAX_INT32 = 2 ** 31 - 1;

/** Puts `context` before the reason of an InputError, and leaves other errors alone. */
export function inContext(context: string, error: unknown): unknown {
  return error instanceof InputError ? new InputError(`${context}: ${error.reason}`) : error;
}

/** Protobuf would wrap or truncate a number that its field cannot hold, and so write some other entity. */
function whole(name: string, value: number, least: number, most = 2 ** 32 - 1): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(`${name} must be a whole number from ${least} to ${most}, not ${formatValue(value)}`);
}

function encodeField(field: Field, value: Value): Uint8Array {
  try {
    return fieldBytes(value, field.width);
  } catch (error) {
    throw inContext(field.name, error);
  }
}

function encodePrefix({ id, width }: KeyField, written: Value, prefixLength: number): wire.FieldMatch | undefined {
  const value = toField(written, width);
  const prefixLen = whole('the prefix length', prefixLength, 0, width);
  if (exceedsPrefix(value, prefixLen, width)) {
    throw new InputError(`${formatValue(written)} has bits set after its first ${prefixLen}`);
  }
  return prefixLen === 0 ? undefined : { fieldId: id, lpm: { value: fieldBytes(written, width), prefixLen } };
}

function encodeTernary({ id, width }: KeyField, written: Value, writtenMask: Value): wire.FieldMatch | undefined {
  const value = toField(written, width);
  const mask = toField(writtenMask, width);
  if (exceedsMask(value, mask)) {
    throw new InputError(`${formatValue(written)} has bits set outside its mask ${formatValue(writtenMask)}`);
  }
  return mask === 0 ? undefined : { fieldId: id, ternary: { value: toBytes(value), mask: toBytes(mask) } };
}

function encodeRange({ id, width }: KeyField, from: Value, to: Value): wire.FieldMatch | undefined {
  const low = toField(from, width);
  const high = toField(to, width);
  if (low > high) throw new InputError(`the range from ${formatValue(from)} to ${formatValue(to)} is empty`);
  if (low === 0 && high >= allOnes(width)) return undefined;
  return { fieldId: id, range: { low: toBytes(low), high: toBytes(high) } };
}

function prefixMask(prefixLength: number, width: number): bigint {
  const hostBits = BigInt(width - whole('the prefix length', prefixLength, 0, width));
  return (BigInt(allOnes(width)) >> hostBits) << hostBits;
}

/** P4Runtime 9.1.1. A key that matches anything must be left out, so that gives `undefined`. */
function encodeKey(key: KeyField, written: Match): wire.FieldMatch | undefined {
  const { id, kind, width } = key;
  const match = kind === 'lpm' || kind === 'ternary' ? expandPrefix(written) : written;
  if (isValue(match)) {
    if (kind === 'exact') return { fieldId: id, exact: { value: fieldBytes(match, width) } };
    if (kind === 'optional') return { fieldId: id, optional: { value: fieldBytes(match, width) } };
    if (kind === 'lpm') return encodePrefix(key, match, width);
    if (kind === 'ternary') return encodeTernary(key, match, allOnes(width));
    if (kind === 'range') return encodeRange(key, match, match);
  } else if ('prefixLength' in match) {
    if (kind === 'lpm') return encodePrefix(key, match.value, match.prefixLength);
    if (kind === 'ternary') return encodeTernary(key, match.value, prefixMask(match.prefixLength, width));
  } else if ('mask' in match) {
    if (kind === 'ternary') return encodeTernary(key, match.value, match.mask);
  } else if (kind === 'range') {
    return encodeRange(key, match.low, match.high);
  }
  throw new InputError(`a key of kind ${kind} cannot match ${formatValue(written)}`);
}

function encodeMatches({ keys }: TableSchema, matches: Matches): wire.FieldMatch[] {
  const given = keys.namedIn(matches);
  const encoded = new Array<wire.FieldMatch>(given.length);
  let position = 0;
  let count = 0;
  for (const name in matches) {
    const key = given[position++];
    try {
      const match = encodeKey(key, matches[name]);
      if (match) encoded[count++] = match;
    } catch (error) {
      throw inContext(key.name, error);
    }
  }
  if (given.length < keys.all.length) {
    const missing = keys.all.find((key) => key.kind === 'exact' && !given.includes(key));
    if (missing) throw new InputError(`exact key ${missing.name} is missing`);
  }
  return count < given.length ? encoded.slice(0, count) : encoded;
}

function encodeAction(action: ActionSchema, params: Params): wire.Action {
  const given = action.params.namedIn(params);
  const encoded: wire.Action['params'] = new Array(given.length);
  let position = 0;
  for (const name in params) {
    const field = given[position];
    encoded[position++] = { paramId: field.id, value: encodeField(field, params[name]) };
  }
  if (given.length < action.params.all.length) {
    const missing = action.params.all.filter((param) => !given.includes(param));
    throw new InputError(`action ${action.name} needs ${missing.map((param) => param.name).join(', ')}`);
  }
  return { actionId: action.id, params: encoded };
}

function encodeChoice(table: TableSchema, choice: ActionChoice, params: Params): wire.TableAction {
  if (typeof choice === 'string') {
    const action = encodeAction(table.actions.named(choice), params);
    // A table with an action profile takes a named action as a one-shot set (P4Runtime 9.2.3).
    return table.profileId ? { actionProfileActionSet: { actionProfileActions: [{ action, weight: 1 }] } } : { action };
  }
  if (!table.profileId) throw new InputError(`table ${table.name} has no action profile`);
  if ('member' in choice) return { actionProfileMemberId: whole('the member', choice.member, 1) };
  return { actionProfileGroupId: whole('the group', choice.group, 1) };
}

function encodeTableEntry(schema: Schema, entry: TableEntry, keyOnly = false): wire.TableEntry {
  const table = schema.tables.named(entry.table);
  if (table.needsPriority !== Boolean(entry.priority)) {
    const has = table.needsPriority ? 'has a' : 'has no';
    const needs = table.needsPriority ? 'need a priority of 1 or more' : 'take no priority';
    throw new InputError(`table ${table.name} ${has} ternary, range or optional key, so its entries ${needs}`);
  }
  return {
    tableId: table.id,
    match: encodeMatches(table, entry.match),
    priority: entry.priority ? whole('the priority', entry.priority, 1, MAX_INT32) : undefined,
    action: keyOnly ? undefined : encodeChoice(table, entry.action, entry.params),
    idleTimeoutNs: entry.idleTimeoutNs && whole('the idle timeout', entry.idleTimeoutNs, 0, Number.MAX_SAFE_INTEGER),
  };
}

function encodeReplicas(replicas: readonly Replica[]): wire.Replica[] {
  // `egress_port` is deprecated in favour of `port`, but servers before P4Runtime 1.4 know only the former.
  return replicas.map(({ port, instance }) => ({
    egressPort: whole('a port', port, 0),
    instance: whole('an instance', instance, 0),
  }));
}

function encodeRates(rates: wire.MeterConfig): wire.MeterConfig {
  const rate = (name: keyof wire.MeterConfig): number => whole(name, Number(rates[name]), 0, Number.MAX_SAFE_INTEGER);
  return { cir: rate('cir'), cburst: rate('cburst'), pir: rate('pir'), pburst: rate('pburst') };
}

export function encodeIndex(index: number): wire.Index {
  return { index: whole('the index', index, 0) };
}

/** With `keyOnly`, leaves out all but what identifies the entity. */
function encodeEntity(schema: Schema, entity: Entity, keyOnly: boolean): wire.Entity {
  if (entity.kind === 'entry')
    return { tableEntry: keyOnly ? encodeTableEntry(schema, entity, true) : derived(encodeTableEntry, schema, entity) };
  const body = <Body>(encode: () => Body): Body | undefined => (keyOnly ? undefined : encode());
  switch (entity.kind) {
    case 'default': {
      const table = schema.tables.named(entity.table);
      const action = body(() => ({ action: encodeAction(table.actions.named(entity.action), entity.params) }));
      return { tableEntry: { tableId: table.id, isDefaultAction: true, action } };
    }
    case 'multicast-group': {
      const replicas = body(() => encodeReplicas(entity.replicas));
      const multicastGroupEntry = { multicastGroupId: whole('the ID', entity.id, 1), replicas };
      return { packetReplicationEngineEntry: { multicastGroupEntry } };
    }
    case 'clone-session': {
      const cloneSessionEntry = {
        sessionId: whole('the ID', entity.id, 1),
        replicas: body(() => encodeReplicas(entity.replicas)),
        packetLengthBytes: body(() => whole('truncateTo', entity.truncateTo ?? 0, 0, MAX_INT32)),
      };
      return { packetReplicationEngineEntry: { cloneSessionEntry } };
    }
    case 'profile-member': {
      const profile = schema.profiles.named(entity.profile);
      const action = body(() => encodeAction(profile.actions.named(entity.action), entity.params));
      return { actionProfileMember: { actionProfileId: profile.id, memberId: whole('the ID', entity.id, 1), action } };
    }
    case 'profile-group': {
      const actionProfileId = schema.profiles.named(entity.profile).id;
      const members = body(() =>
        entity.members.map(({ member, weight, watchPort }) => ({
          memberId: whole('a member', member, 1),
          weight: whole('a weight', weight, 1, MAX_INT32),
          ...(watchPort !== undefined && { watchPort: toBytes(whole('a watch port', watchPort, 0)) }),
        })),
      );
      return { actionProfileGroup: { actionProfileId, groupId: whole('the ID', entity.id, 1), members } };
    }
    case 'meter': {
      const config = body(() => encodeRates(entity.rates));
      return {
        meterEntry: { meterId: schema.meters.named(entity.meter).id, index: encodeIndex(entity.index), config },
      };
    }
    case 'direct-meter': {
      const config = body(() => encodeRates(entity.rates));
      return { directMeterEntry: { tableEntry: encodeTableEntry(schema, entity.entry, true), config } };
    }
    case 'counter':
    case 'direct-counter': {
      const count = (name: 'packets' | 'bytes'): number => whole(name, entity.counts[name], 0, Number.MAX_SAFE_INTEGER);
      const data = body(() => ({ packetCount: count('packets'), byteCount: count('bytes') }));
      if (entity.kind === 'direct-counter')
        return { directCounterEntry: { tableEntry: encodeTableEntry(schema, entity.entry, true), data } };
      const index = encodeIndex(entity.index);
      return { counterEntry: { counterId: schema.counters.named(entity.counter).id, index, data } };
    }
    case 'digest': {
      const config = body(() => ({ maxListSize: 1 }));
      return { digestEntry: { digestId: schema.digests.named(entity.digest).id, config } };
    }
  }
}

/** Default entries, meters and counters always exist: the protocol only modifies them, and resets one that is sent bare. */
function alwaysExists({ kind }: Entity): boolean {
  return (
    kind === 'default' || kind === 'meter' || kind === 'direct-meter' || kind === 'counter' || kind === 'direct-counter'
  );
}

export function encodeUpdate(schema: Schema, { type, entity }: Update): wire.Update {
  try {
    return {
      type: alwaysExists(entity) ? 'MODIFY' : UPDATE_TYPES[type],
      entity: encodeEntity(schema, entity, type === 'delete'),
    };
  } catch (error) {
    throw inContext(`cannot ${type} ${describeEntity(entity)}`, error);
  }
}

/** A field that is left out is zero. */
export function encodePacketOut(schema: Schema, payload: Uint8Array, values: Params): wire.Packet {
  const byField = new Map(Object.entries(values).map(([name, value]) => [schema.packetOut.named(name), value]));
  const metadata = schema.packetOut.all.map((field) => ({
    metadataId: field.id,
    value: encodeField(field, byField.get(field) ?? 0),
  }));
  return { payload, metadata };
}
