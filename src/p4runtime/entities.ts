// What a controller writes, as plain data. Names are resolved against a P4Info only when an entity is sent, and may be
// a full name or any unique dotted suffix of one.
import { formatValue, toInteger, type Value } from './values.js';

/** One key of an entry. A bare value matches exactly, whatever the key's kind; `'10.0.0.0/24'` is a prefix. */
export type Match =
  | Value
  | { readonly value: Value; readonly prefixLength: number }
  | { readonly value: Value; readonly mask: Value }
  | { readonly low: Value; readonly high: Value };

/** Keys by name. One that is left out matches anything, which an `exact` key cannot. */
export type Matches = Readonly<Record<string, Match>>;
export type Params = Readonly<Record<string, Value>>;

/** An action's name or, in a table with an action profile, one of the profile's members or groups. */
export type ActionChoice = string | { readonly member: number } | { readonly group: number };

export interface TableEntry {
  readonly kind: 'entry';
  readonly table: string;
  readonly match: Matches;
  readonly action: ActionChoice;
  readonly params: Params;
  /** Needed exactly when the table has a ternary, range or optional key. The highest wins. */
  readonly priority?: number;
  /** The switch reports the entry when no packet has hit it for this long. */
  readonly idleTimeoutNs?: number;
}

export interface DefaultEntry {
  readonly kind: 'default';
  readonly table: string;
  readonly action: string;
  readonly params: Params;
}

export interface Replica {
  readonly port: number;
  /** What egress sees as `egress_rid`. A bare port number has instance 0. */
  readonly instance: number;
}

export interface MulticastGroup {
  readonly kind: 'multicast-group';
  readonly id: number;
  readonly replicas: readonly Replica[];
}

export interface CloneSession {
  readonly kind: 'clone-session';
  readonly id: number;
  readonly replicas: readonly Replica[];
  /** Clones are cut to this many bytes. */
  readonly truncateTo?: number;
}

export interface ProfileMember {
  readonly kind: 'profile-member';
  readonly profile: string;
  readonly id: number;
  readonly action: string;
  readonly params: Params;
}

export interface ProfileGroup {
  readonly kind: 'profile-group';
  readonly profile: string;
  readonly id: number;
  readonly members: readonly {
    readonly member: number;
    readonly weight: number;
    /** The switch leaves the member out while this port is down. */
    readonly watchPort?: number;
  }[];
}

/** RFC 2698's committed and peak rates (per second) and bursts, in the meter's unit: bytes or packets. */
export interface MeterRates {
  readonly cir: number;
  readonly cburst: number;
  readonly pir: number;
  readonly pburst: number;
}

export interface MeterConfig {
  readonly kind: 'meter';
  readonly meter: string;
  readonly index: number;
  readonly rates: MeterRates;
}

export interface DirectMeterConfig {
  readonly kind: 'direct-meter';
  readonly entry: TableEntry;
  readonly rates: MeterRates;
}

/** The counts of one cell of a counter, or of an entry's direct counter. */
export type CounterValue = { readonly counts: { readonly packets: number; readonly bytes: number } } & (
  | { readonly kind: 'counter'; readonly counter: string; readonly index: number }
  | { readonly kind: 'direct-counter'; readonly entry: TableEntry }
);

/** Asks the switch to send a digest's messages, each as soon as it is made. */
export interface DigestConfig {
  readonly kind: 'digest';
  readonly digest: string;
}

export type Entity =
  | TableEntry
  | DefaultEntry
  | MulticastGroup
  | CloneSession
  | ProfileMember
  | ProfileGroup
  | MeterConfig
  | DirectMeterConfig
  | CounterValue
  | DigestConfig;

export interface Update {
  readonly type: 'insert' | 'modify' | 'delete';
  readonly entity: Entity;
}

const NO_PARAMS: Params = Object.freeze({});

export function entry(
  table: string,
  match: Matches,
  action: ActionChoice,
  params: Params = NO_PARAMS,
  options?: { readonly priority?: number },
): TableEntry {
  const priority = options?.priority;
  if (priority === undefined) return { kind: 'entry', table, match, action, params };
  return { kind: 'entry', table, match, action, params, priority };
}

/** What a table does on a miss. Deleting it brings back the program's own default. */
export function defaultEntry(table: string, action: string, params: Params = NO_PARAMS): DefaultEntry {
  return { kind: 'default', table, action, params };
}

function toReplica(replica: number | Replica): Replica {
  return typeof replica === 'number' ? { port: replica, instance: 0 } : replica;
}

export function multicastGroup(id: number, replicas: readonly (number | Replica)[]): MulticastGroup {
  return { kind: 'multicast-group', id, replicas: replicas.map(toReplica) };
}

export function cloneSession(
  id: number,
  replicas: readonly (number | Replica)[],
  options?: { readonly truncateTo?: number },
): CloneSession {
  const session: CloneSession = { kind: 'clone-session', id, replicas: replicas.map(toReplica) };
  return options?.truncateTo ? { ...session, truncateTo: options.truncateTo } : session;
}

export function profileMember(profile: string, id: number, action: string, params: Params = NO_PARAMS): ProfileMember {
  return { kind: 'profile-member', profile, id, action, params };
}

/** A group of an action selector. A member's weight is 1 unless it is given. */
export function profileGroup(
  profile: string,
  id: number,
  members: readonly (number | { member: number; weight?: number; watchPort?: number })[],
): ProfileGroup {
  const weighted = members.map((member) =>
    typeof member === 'number' ? { member, weight: 1 } : { ...member, weight: member.weight ?? 1 },
  );
  return { kind: 'profile-group', profile, id, members: weighted };
}

export function meterConfig(meter: string, index: number, rates: MeterRates): MeterConfig {
  return { kind: 'meter', meter, index, rates };
}

export function directMeterConfig(entry: TableEntry, rates: MeterRates): DirectMeterConfig {
  return { kind: 'direct-meter', entry, rates };
}

export function digestConfig(digest: string): DigestConfig {
  return { kind: 'digest', digest };
}

/** Turns `'10.0.0.0/24'` into its value and prefix length, and leaves any other match alone. */
export function expandPrefix(match: Match): Match {
  const parts = typeof match === 'string' ? /^(.+)\/(\d+)$/.exec(match) : null;
  return parts ? { value: parts[1], prefixLength: Number(parts[2]) } : match;
}

export function isValue(match: Match): match is Value {
  return typeof match !== 'object' || match === null || match instanceof Uint8Array;
}

function matchKey(written: Match): string {
  const match = expandPrefix(written);
  if (isValue(match)) return String(toInteger(match));
  if ('prefixLength' in match) return `${toInteger(match.value)}/${match.prefixLength}`;
  if ('mask' in match) return `${toInteger(match.value)}&${toInteger(match.mask)}`;
  return `${toInteger(match.low)}..${toInteger(match.high)}`;
}

/** Equal for two entities when one would replace the other on a switch, provided that they spell names alike. */
export function entityKey(entity: Entity): string {
  switch (entity.kind) {
    case 'entry': {
      const names = Object.keys(entity.match).sort();
      const keys = names.map((name) => `${name}=${matchKey(entity.match[name])}`);
      return `entry ${entity.table} ${keys.join(' ')} ${entity.priority ?? 0}`;
    }
    case 'direct-meter':
      return `meter of ${entityKey(entity.entry)}`;
    default:
      return describeEntity(entity);
  }
}

/** Names an entity in a message, as in `entry ring_lfib { label: 1003 }`. */
export function describeEntity(entity: Entity): string {
  switch (entity.kind) {
    case 'entry':
      return `entry ${entity.table} ${formatValue(entity.match)}${entity.priority ? ` priority ${entity.priority}` : ''}`;
    case 'default':
      return `default entry of ${entity.table}`;
    case 'multicast-group':
      return `multicast group ${entity.id}`;
    case 'clone-session':
      return `clone session ${entity.id}`;
    case 'profile-member':
      return `member ${entity.id} of ${entity.profile}`;
    case 'profile-group':
      return `group ${entity.id} of ${entity.profile}`;
    case 'meter':
      return `meter ${entity.meter}[${entity.index}]`;
    case 'direct-meter':
      return `meter of ${describeEntity(entity.entry)}`;
    case 'counter':
      return `counter ${entity.counter}[${entity.index}]`;
    case 'direct-counter':
      return `counter of ${describeEntity(entity.entry)}`;
    case 'digest':
      return `digest ${entity.digest}`;
  }
}
