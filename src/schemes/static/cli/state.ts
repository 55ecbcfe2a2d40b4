// A switch as a file of commands leaves it. Commands name what earlier ones made by handle, which P4Runtime has not.
import { InputError, type Place } from '../../../common/errors.js';
import type { DefaultEntry, MeterRates, ProfileMember, Replica, TableEntry } from '../../../p4runtime/index.js';
import type { Schema } from '../../../p4runtime/schema.js';
import type { ConsoleStep } from '../located-entity.js';

export interface Placed<Value> {
  value: Value;
  readonly place: Place;
}

/** The top byte of a table entry's handle counts how often its place has been used before. */
const HANDLE_PLACES = 2 ** 24;

/** As in BMv2, a new thing gets the lowest handle that is free, from 0. */
export class Handles<Value> {
  private readonly slots: (Placed<Value> | undefined)[] = [];
  private readonly freed: number[] = [];

  constructor(private readonly noun: string) {}

  add(make: (handle: number) => Value, place: Place): Placed<Value> {
    const handle = this.freed.sort((a, b) => b - a).pop() ?? this.slots.length;
    return (this.slots[handle] = { value: make(handle), place });
  }

  get(handle: number): Placed<Value> {
    const found = this.slots[handle % HANDLE_PLACES];
    if (found) return found;
    throw new InputError(`${this.noun} ${handle} has not been created`);
  }

  remove(handle: number): Placed<Value> {
    const removed = this.get(handle);
    this.slots[handle % HANDLE_PLACES] = undefined;
    this.freed.push(handle % HANDLE_PLACES);
    return removed;
  }

  all(): Placed<Value>[] {
    return this.slots.filter((slot) => slot !== undefined);
  }
}

export class TableState {
  readonly entries = new Handles<TableEntry>('entry');
  /** By `entityKey`. */
  readonly byKey = new Map<string, Placed<TableEntry>>();
  default?: Placed<DefaultEntry>;
  /** Its direct meter's rates: for every entry, and for some in particular. */
  rates?: Placed<MeterRates>;
  readonly entryRates = new Map<Placed<TableEntry>, Placed<MeterRates>>();
}

export class ProfileState {
  readonly members = new Handles<ProfileMember>('member');
  readonly groups = new Handles<{ readonly id: number; readonly members: Set<number> }>('group');
}

export class CliState {
  readonly tables = new Map<string, TableState>();
  readonly profiles = new Map<string, ProfileState>();
  readonly multicastNodes = new Handles<Replica[]>('node');
  readonly multicastGroups = new Map<number, Placed<Set<Placed<Replica[]>>>>();
  /** To a port, or to a multicast group as that is at the end. */
  readonly mirrors = new Map<number, Placed<{ port: number } | { group: number }>>();
  /** By meter, and then by index. */
  readonly meters = new Map<string, Map<number, Placed<MeterRates>>>();
  readonly valueSets = new Map<string, Placed<Set<bigint>>>();
  readonly consoleSteps: ConsoleStep[] = [];

  constructor(
    readonly schema: Schema,
    readonly warn: (place: Place, text: string) => void,
  ) {}

  table(name: string): TableState {
    return made(this.tables, this.schema.tables.named(name).name, () => new TableState());
  }

  profile(name: string): ProfileState {
    return made(this.profiles, this.schema.profiles.named(name).name, () => new ProfileState());
  }
}

export function made<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key)!;
}

export type Command = (args: readonly string[], state: CliState, place: Place) => void;
