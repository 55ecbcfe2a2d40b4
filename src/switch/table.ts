import { type ActionWidths, isOneExactWord, type TableResource } from '../compiler/backend/resources.js';
import { unpackValues } from '../compiler/backend/words.js';
import { type ActionProfileState, type IndirectAction, type PackedCall, packCall } from './action-profile.js';
import { Classifier, type Pattern, type Range, type Rule } from './classifier.js';
import {
  type CounterData,
  DeviceError,
  type MeterConfig,
  type Table,
  type TableAction,
  type TableEntry,
  type TableKey,
} from './device.js';
import { GREEN, Meter } from './meter.js';
import { fromPattern, toPattern } from './pattern.js';

/** Keys below this, such as port numbers, index an array. */
const SMALL_KEYS = 1024;

const NO_WORDS: readonly number[] = [];
const NOTHING_TO_RUN: PackedCall = { actionId: 0, data: NO_WORDS };

/** An entry as it is stored: only words, from which the control plane's view is rebuilt when it is read. */
export class Row implements Rule, PackedCall {
  readonly key: readonly number[];
  mask: readonly number[];
  readonly ranges: readonly Range[] | undefined;
  readonly rank: number;
  serial = 0;
  next: this | undefined = undefined;
  actionId = 0;
  data = NO_WORDS;
  indirect: IndirectAction | undefined = undefined;
  counter: { packets: number; bytes: number } | undefined = undefined;
  meter: Meter | undefined = undefined;
  attachment: unknown = undefined;
  isConst = false;

  constructor({ key, mask, ranges, rank }: Pattern) {
    this.key = key;
    this.mask = mask;
    this.ranges = ranges;
    this.rank = rank;
  }

  /** The packet path: the direct counter. */
  count(bytes: number): void {
    this.counter ??= { packets: 0, bytes: 0 };
    this.counter.packets += 1;
    this.counter.bytes += bytes;
  }

  /** The packet path: the direct meter. */
  colour(bytes: number, nowNs: number): number {
    return this.meter?.execute(bytes, nowNs) ?? GREEN;
  }
}

/** A match-action table (P4Runtime 9.1). Generated code uses `rows`, `matchWord`, `fallback` and `select`. */
export class TableState implements Table {
  readonly rows = new Classifier<Row>();
  /** Holds the default action. */
  readonly fallback = new Row({ key: NO_WORDS, mask: NO_WORDS, ranges: undefined, rank: 0 });
  /** The rows again, in a table whose key is one exact word. */
  private readonly bySmallKey: (Row | undefined)[] = [undefined];
  private readonly byLargeKey = new Map<number, Row>();

  constructor(
    private readonly resource: TableResource,
    private readonly actions: ActionWidths,
    private readonly profile: ActionProfileState | undefined,
  ) {
    this.setAction(this.fallback, resource.defaultAction);
    for (const entry of resource.entries) {
      const row = new Row(toPattern(resource.keys, entry));
      if (this.rows.find(row) !== undefined) continue;
      row.isConst = entry.isConst ?? false;
      this.setAction(row, entry.action);
      this.add(row);
    }
  }

  get entryCount(): number {
    return this.rows.count;
  }

  /** The packet path of a table whose key is one exact word. */
  matchWord(key: number): Row | undefined {
    if (key >>> 0 >= SMALL_KEYS) return this.byLargeKey.get(key);
    return key < this.bySmallKey.length ? this.bySmallKey[key] : undefined;
  }

  /** The packet path of a table with an action profile. */
  select(row: Row, hash: number): PackedCall {
    return row.indirect === undefined ? row : (this.profile?.select(row.indirect, hash) ?? NOTHING_TO_RUN);
  }

  insert(entry: TableEntry): void {
    const { name, keys, size, constEntries } = this.resource;
    if (constEntries) throw new DeviceError('PERMISSION_DENIED', `the entries of table ${name} are const`);
    if (keys.length === 0) throw new DeviceError('INVALID_ARGUMENT', `table ${name} has no key, so it has no entries`);
    const row = new Row(toPattern(keys, entry));
    if (this.rows.find(row)) throw new DeviceError('ALREADY_EXISTS', `table ${name} already has this entry`);
    if (this.rows.count >= size) {
      throw new DeviceError('RESOURCE_EXHAUSTED', `table ${name} is full: its size is ${size}`);
    }
    this.update(row, entry);
    this.add(row);
  }

  modify(entry: TableEntry): void {
    this.update(this.requireChangeable(entry), entry);
  }

  delete(key: TableKey): void {
    const row = this.requireChangeable(key);
    if (row.indirect !== undefined) this.profile?.release(row.indirect);
    this.rows.remove(row);
    this.index(row.key, undefined);
  }

  get(key: TableKey): TableEntry | undefined {
    const row = this.rows.find(toPattern(this.resource.keys, key));
    return row && this.entryOf(row);
  }

  *entries(): Iterable<TableEntry> {
    for (const row of this.rows.rules()) yield this.entryOf(row);
  }

  defaultAction(): TableAction {
    return this.actionOf(this.fallback);
  }

  setDefaultAction(action: TableAction | undefined): void {
    const { name, constDefault, defaultAction } = this.resource;
    if (constDefault) throw new DeviceError('PERMISSION_DENIED', `the default action of table ${name} is const`);
    this.setAction(this.fallback, action ?? defaultAction);
  }

  setCounter(key: TableKey, data: CounterData): void {
    this.require(key).counter = { packets: data.packets, bytes: data.bytes };
  }

  setMeter(key: TableKey, config: MeterConfig | undefined): void {
    this.require(key).meter = this.meterOf(config);
  }

  private add(row: Row): void {
    this.rows.add(row);
    this.index(row.key, row);
  }

  private index([key]: readonly number[], row: Row | undefined): void {
    if (!isOneExactWord(this.resource.keys)) return;
    if (key >>> 0 < SMALL_KEYS) {
      while (this.bySmallKey.length <= key) this.bySmallKey.push(undefined);
      this.bySmallKey[key] = row;
    } else if (row === undefined) {
      this.byLargeKey.delete(key);
    } else {
      this.byLargeKey.set(key, row);
    }
  }

  private require(key: TableKey): Row {
    const row = this.rows.find(toPattern(this.resource.keys, key));
    if (row === undefined) throw new DeviceError('NOT_FOUND', `table ${this.resource.name} has no such entry`);
    return row;
  }

  private requireChangeable(key: TableKey): Row {
    const row = this.require(key);
    if (row.isConst) throw new DeviceError('PERMISSION_DENIED', `this entry of table ${this.resource.name} is const`);
    return row;
  }

  private meterOf(config: MeterConfig | undefined): Meter | undefined {
    const { name, meterUnit } = this.resource;
    if (config === undefined) return undefined;
    if (meterUnit === undefined) throw new DeviceError('INVALID_ARGUMENT', `table ${name} has no direct meter`);
    return new Meter(config, meterUnit);
  }

  private update(row: Row, { action, counter, meter, attachment }: TableEntry): void {
    const configured = this.meterOf(meter);
    this.setAction(row, action);
    row.meter = configured;
    row.attachment = attachment;
    if (counter !== undefined) row.counter = { packets: counter.packets, bytes: counter.bytes };
  }

  /** Whatever can fail comes before the first change. */
  private setAction(row: Row, action: TableAction): void {
    const previous = row.indirect;
    if ('actionId' in action) {
      ({ actionId: row.actionId, data: row.data } = packCall(action, this.actions));
      row.indirect = undefined;
    } else if (this.profile === undefined) {
      throw new DeviceError('INVALID_ARGUMENT', `table ${this.resource.name} has no action profile`);
    } else {
      this.profile.acquire(action);
      row.indirect = action;
    }
    if (previous !== undefined) this.profile?.release(previous);
  }

  private actionOf({ indirect, actionId, data }: Row): TableAction {
    return indirect ?? { actionId, params: unpackValues(data, this.actions.get(actionId) ?? []) };
  }

  private entryOf(row: Row): TableEntry {
    return {
      ...fromPattern(this.resource.keys, row),
      action: this.actionOf(row),
      ...(this.resource.hasCounter && { counter: { packets: 0, bytes: 0, ...row.counter } }),
      ...(row.meter && { meter: row.meter.config }),
      ...(row.isConst && { isConst: true }),
      ...(row.attachment !== undefined && { attachment: row.attachment }),
    };
  }
}
