// The messages of proto/p4runtime.proto as plain objects, with the fields that this package uses. As on the wire, a
// field at its default may be absent. Enums are their names.
import type { P4Info } from '../p4info/types.js';

/** Decimal text where a number would not be exact. */
export type Int64 = number | string;

export interface Uint128 {
  high?: Int64;
  low?: Int64;
}

export interface FieldMatch {
  fieldId?: number;
  exact?: { value?: Uint8Array };
  optional?: { value?: Uint8Array };
  lpm?: { value?: Uint8Array; prefixLen?: number };
  ternary?: { value?: Uint8Array; mask?: Uint8Array };
  range?: { low?: Uint8Array; high?: Uint8Array };
}

export interface Action {
  actionId?: number;
  params?: { paramId?: number; value?: Uint8Array }[];
}

export interface Watched {
  watch?: number;
  watchPort?: Uint8Array;
}

/** Not on the wire. The server's decoder names here a field that came and that our definitions lack. */
export interface Decoded {
  unknownField?: string;
}

export interface TableAction {
  action?: Action;
  actionProfileMemberId?: number;
  actionProfileGroupId?: number;
  actionProfileActionSet?: { actionProfileActions?: ({ action?: Action; weight?: number } & Watched)[] };
}

export interface CounterData {
  byteCount?: Int64;
  packetCount?: Int64;
}

export interface MeterConfig {
  cir?: Int64;
  cburst?: Int64;
  pir?: Int64;
  pburst?: Int64;
  eburst?: Int64;
}

export interface TableEntry {
  tableId?: number;
  match?: FieldMatch[];
  action?: TableAction;
  priority?: number;
  isDefaultAction?: boolean;
  isConst?: boolean;
  meterConfig?: MeterConfig;
  counterData?: CounterData;
  meterCounterData?: object;
  controllerMetadata?: Int64;
  metadata?: Uint8Array;
  idleTimeoutNs?: Int64;
  timeSinceLastHit?: { elapsedNs?: Int64 };
}

export interface ActionProfileMember {
  actionProfileId?: number;
  memberId?: number;
  action?: Action;
}

export interface ActionProfileGroup {
  actionProfileId?: number;
  groupId?: number;
  members?: ({ memberId?: number; weight?: number } & Watched)[];
  maxSize?: number;
}

export interface Index {
  index?: Int64;
}

export interface CounterEntry {
  counterId?: number;
  index?: Index;
  data?: CounterData;
}

export interface DirectCounterEntry {
  tableEntry?: TableEntry;
  data?: CounterData;
}

export interface MeterEntry {
  meterId?: number;
  index?: Index;
  config?: MeterConfig;
  counterData?: object;
}

export interface DirectMeterEntry {
  tableEntry?: TableEntry;
  config?: MeterConfig;
  counterData?: object;
}

export interface P4Data {
  bitstring?: Uint8Array;
  bool?: boolean;
  struct?: { members?: P4Data[] };
  tuple?: { members?: P4Data[] };
  header?: { isValid?: boolean; bitstrings?: Uint8Array[] };
  enumValue?: Uint8Array;
  enum?: string;
  error?: string;
}

export interface RegisterEntry {
  registerId?: number;
  index?: Index;
  data?: P4Data;
}

export interface Replica {
  egressPort?: number;
  port?: Uint8Array;
  instance?: number;
}

export interface MulticastGroupEntry {
  multicastGroupId?: number;
  replicas?: Replica[];
  metadata?: Uint8Array;
}

export interface CloneSessionEntry {
  sessionId?: number;
  replicas?: Replica[];
  classOfService?: number;
  packetLengthBytes?: number;
}

export interface ReplicationEntry {
  multicastGroupEntry?: MulticastGroupEntry;
  cloneSessionEntry?: CloneSessionEntry;
}

export interface ValueSetEntry {
  valueSetId?: number;
  members?: { match?: FieldMatch[] }[];
}

export interface DigestEntry {
  digestId?: number;
  config?: { maxTimeoutNs?: Int64; maxListSize?: number; ackTimeoutNs?: Int64 };
}

export interface Entity {
  tableEntry?: TableEntry;
  actionProfileMember?: ActionProfileMember;
  actionProfileGroup?: ActionProfileGroup;
  counterEntry?: CounterEntry;
  directCounterEntry?: DirectCounterEntry;
  meterEntry?: MeterEntry;
  directMeterEntry?: DirectMeterEntry;
  registerEntry?: RegisterEntry;
  packetReplicationEngineEntry?: ReplicationEntry;
  valueSetEntry?: ValueSetEntry;
  digestEntry?: DigestEntry;
  externEntry?: object;
}

export type UpdateType = 'INSERT' | 'MODIFY' | 'DELETE';

export interface Update extends Decoded {
  type?: UpdateType | 'UNSPECIFIED';
  entity?: Entity;
}

/** The fields by which a request says who sends it. */
export interface Sender extends Decoded {
  deviceId?: Int64;
  electionId?: Uint128;
  role?: string;
  roleId?: Int64;
}

export interface WriteRequest extends Sender {
  updates?: Update[];
  atomicity?: 'CONTINUE_ON_ERROR' | 'ROLLBACK_ON_ERROR' | 'DATAPLANE_ATOMIC';
}

export interface ReadRequest extends Omit<Sender, 'electionId'> {
  entities?: (Entity & Decoded)[];
}

export interface PipelineConfig {
  p4info?: P4Info;
  p4DeviceConfig?: Uint8Array;
  cookie?: { cookie?: Int64 };
}

export interface SetPipelineRequest extends Sender {
  action?: 'UNSPECIFIED' | 'VERIFY' | 'VERIFY_AND_SAVE' | 'VERIFY_AND_COMMIT' | 'COMMIT' | 'RECONCILE_AND_COMMIT';
  config?: PipelineConfig;
}

export interface GetPipelineRequest extends Decoded {
  deviceId?: Int64;
  responseType?: 'ALL' | 'COOKIE_ONLY' | 'P4INFO_AND_COOKIE' | 'DEVICE_CONFIG_AND_COOKIE';
}

export interface Arbitration {
  deviceId?: Int64;
  role?: { id?: Int64; name?: string; config?: object };
  electionId?: Uint128;
  status?: { code?: number; message?: string };
}

/** A packet-in or a packet-out. */
export interface Packet {
  payload?: Uint8Array;
  metadata?: { metadataId?: number; value?: Uint8Array }[];
}

export interface DigestList {
  digestId?: number;
  listId?: Int64;
  data?: P4Data[];
  timestamp?: Int64;
}

export interface StreamRequest extends Decoded {
  arbitration?: Arbitration;
  packet?: Packet;
  digestAck?: { digestId?: number; listId?: Int64 };
  other?: object;
}

export interface IdleTimeoutNotification {
  tableEntry?: TableEntry[];
  timestamp?: Int64;
}

export interface StreamResponse {
  idleTimeoutNotification?: IdleTimeoutNotification;
  arbitration?: Arbitration;
  packet?: Packet;
  digest?: DigestList;
  error?: { canonicalCode?: number; message?: string; packetOut?: { packetOut?: Packet }; other?: object };
}

export function toUint128(value: bigint): Uint128 {
  return { high: String(value >> 64n), low: String(BigInt.asUintN(64, value)) };
}

export function fromUint128({ high = 0, low = 0 }: Uint128): bigint {
  return (BigInt(high) << 64n) | BigInt(low);
}
