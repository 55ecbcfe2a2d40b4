// Wire messages back to entities by name. Names come back in full, and values as numbers (bigints past 53 bits).
import { RunError } from '../common/errors.js';
import {
  cloneSession,
  defaultEntry,
  entry,
  multicastGroup,
  profileGroup,
  profileMember,
  type CloneSession,
  type DefaultEntry,
  type Match,
  type MeterRates,
  type MulticastGroup,
  type Params,
  type ProfileGroup,
  type ProfileMember,
  type Replica,
  type TableEntry,
} from './entities.js';
import type * as wire from './messages.js';
import type { ActionSchema, Directory, Field, Named, ProfileSchema, Schema, TableSchema } from './schema.js';
import { forWidth, fromBytes, type Integer } from './values.js';

export interface Counts {
  readonly packets: number;
  readonly bytes: number;
}

export interface PacketIn {
  readonly payload: Uint8Array;
  /** The packet-in header's fields by name. One of more than 53 bits is in `wideMetadata` instead. */
  readonly metadata: Record<string, number>;
  readonly wideMetadata: Record<string, bigint>;
}

const NO_BYTES = new Uint8Array();

export function known<Item extends Named>(directory: Directory<Item>, id: number | undefined): Item {
  const item = directory.withId(id);
  if (item) return item;
  throw new RunError(`the switch sent ${directory.noun} ID ${id}, which ${directory.owner} lacks in our P4Info`);
}

function decodeField(field: Field, bytes: Uint8Array = NO_BYTES): Integer {
  return forWidth(fromBytes(bytes), field.width);
}

function decodeMatch(key: Field, { exact, optional, lpm, ternary, range }: wire.FieldMatch): Match {
  if (lpm) return { value: decodeField(key, lpm.value), prefixLength: lpm.prefixLen ?? 0 };
  if (ternary) return { value: decodeField(key, ternary.value), mask: decodeField(key, ternary.mask) };
  if (range) return { low: decodeField(key, range.low), high: decodeField(key, range.high) };
  return decodeField(key, (exact ?? optional)?.value);
}

function decodeAction(actions: Directory<ActionSchema>, call: wire.Action | undefined): [name: string, params: Params] {
  if (!call) return ['NoAction', {}];
  const action = known(actions, call.actionId);
  const params = (call.params ?? []).map(({ paramId, value }) => {
    const param = known(action.params, paramId);
    return [param.name, decodeField(param, value)];
  });
  return [action.name, Object.fromEntries(params)];
}

function onlyCall(table: TableSchema, action: wire.TableAction): wire.Action | undefined {
  const set = action.actionProfileActionSet?.actionProfileActions;
  if (set && set.length > 1)
    throw new RunError(`table ${table.name} has a one-shot set of several actions, which an entry cannot express`);
  return action.action ?? set?.[0]?.action;
}

export function decodeTableEntry(
  table: TableSchema,
  { match = [], action = {}, priority }: wire.TableEntry,
): TableEntry {
  const keys = match.map((field) => {
    const key = known(table.keys, field.fieldId);
    return [key.name, decodeMatch(key, field)];
  });
  const matches = Object.fromEntries(keys);
  const options = priority ? { priority } : undefined;
  const { actionProfileMemberId: member, actionProfileGroupId: group } = action;
  if (member !== undefined) return entry(table.name, matches, { member }, {}, options);
  if (group !== undefined) return entry(table.name, matches, { group }, {}, options);
  return entry(table.name, matches, ...decodeAction(table.actions, onlyCall(table, action)), options);
}

export function decodeDefaultEntry(table: TableSchema, { action = {} }: wire.TableEntry = {}): DefaultEntry {
  return defaultEntry(table.name, ...decodeAction(table.actions, onlyCall(table, action)));
}

export function decodeMember(
  profile: ProfileSchema,
  { memberId = 0, action }: wire.ActionProfileMember,
): ProfileMember {
  return profileMember(profile.name, memberId, ...decodeAction(profile.actions, action));
}

export function decodeGroup(
  profile: ProfileSchema,
  { groupId = 0, members = [] }: wire.ActionProfileGroup,
): ProfileGroup {
  const weighted = members.map(({ memberId = 0, weight = 0, watch, watchPort }) => {
    const port = watchPort?.length ? Number(fromBytes(watchPort)) : watch || undefined;
    return { member: memberId, weight, ...(port !== undefined && { watchPort: port }) };
  });
  return profileGroup(profile.name, groupId, weighted);
}

export function decodeReplica({ egressPort = 0, port, instance = 0 }: wire.Replica): Replica {
  return { port: port ? Number(fromBytes(port)) : egressPort, instance };
}

export function decodeMulticastGroup({
  multicastGroupId = 0,
  replicas = [],
}: wire.MulticastGroupEntry): MulticastGroup {
  return multicastGroup(multicastGroupId, replicas.map(decodeReplica));
}

export function decodeCloneSession({
  sessionId = 0,
  replicas = [],
  packetLengthBytes,
}: wire.CloneSessionEntry): CloneSession {
  return cloneSession(sessionId, replicas.map(decodeReplica), { truncateTo: packetLengthBytes });
}

export function decodeCounts({ packetCount = 0, byteCount = 0 }: wire.CounterData = {}): Counts {
  return { packets: Number(packetCount), bytes: Number(byteCount) };
}

export function decodeRates({ cir = 0, cburst = 0, pir = 0, pburst = 0 }: wire.MeterConfig): MeterRates {
  return { cir: Number(cir), cburst: Number(cburst), pir: Number(pir), pburst: Number(pburst) };
}

export function decodePacketIn(schema: Schema | undefined, packet: wire.Packet): PacketIn {
  const decoded: PacketIn = { payload: new Uint8Array(packet.payload ?? NO_BYTES), metadata: {}, wideMetadata: {} };
  for (const { metadataId, value } of packet.metadata ?? []) {
    const field = schema?.packetIn.withId(metadataId);
    if (!field) continue;
    const integer = decodeField(field, value);
    if (typeof integer === 'number') decoded.metadata[field.name] = integer;
    else decoded.wideMetadata[field.name] = integer;
  }
  return decoded;
}
