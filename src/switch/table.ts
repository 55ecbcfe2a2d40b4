import { derived } from '../common/memo.js';
import { type ActionWidths, NO_ROW, ROW_VALUE, type TableResource } from '../compiler/backend/resources.js';
import { unpackValues } from '../compiler/backend/words.js';
import { type ActionProfileState, type IndirectAction, type PackedCall, packCall } from './action-profile.js';
import { Classifier, type Pattern, type SizeHint } from './classifier.js';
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
import { fromPattern, keyWordsOf, toPattern } from './pattern.js';

const NOTHING_TO_RUN: PackedCall = [0];

/** An entry in words. One that points into an action profile has nothing to run of its own. */
interface Packed {
  readonly pattern: Pattern;
  readonly call: PackedCall;
}

const sizeHints = new WeakMap<TableResource, SizeHint>();

function sizeHintOf(resource: TableResource): SizeHint {
  if (!sizeHints.has(resource)) sizeHints.set(resource, { rows: 0 });
  return sizeHints.get(resource)!;
}

/** What few entries have, and so is kept beside the rows. */
export class Extras {
  indirect: IndirectAction | undefined = undefined;
  counter: { packets: number; bytes: number } | undefined = undefined;
  meter: Meter | undefined = undefined;
  attachment: unknown = undefined;
  isConst = false;
  lastHitNs: number | undefined = undefined;

  /** The packet path of a table with idle timeouts. */
  touch(nowNs: number): void {
    this.lastHitNs = nowNs;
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

/** A match-action table (P4Runtime 9.1). The control plane's view of an entry is rebuilt from its row when it is read. */
export class TableState extends Classifier implements Table {
  private extras: Map<number, Extras> | undefined = undefined;

  constructor(
    private readonly resource: TableResource,
    private readonly actions: ActionWidths,
    private readonly profile: ActionProfileState | undefined,
  ) {
    super(keyWordsOf(resource.keys), 1 + resource.dataWords, sizeHintOf(resource));
    this.setCall(NO_ROW, this.callOf(resource.defaultAction));
    for (const entry of resource.entries) {
      const { pattern, call } = this.pack(entry);
      if (this.find(pattern) !== NO_ROW) continue;
      const row = this.add(pattern);
      this.setCall(row, call);
      if (entry.isConst) this.extrasOf(row).isConst = true;
    }
  }

  get entryCount(): number {
    return this.count;
  }

  /** The packet path of a table with a direct counter or meter. A miss has neither. */
  resourcesOf(row: number): Extras | undefined {
    return row === NO_ROW ? undefined : this.extrasOf(row);
  }

  /** The packet path of a table with an action profile. */
  select(row: number, hash: number): ArrayLike<number> {
    const indirect = this.extras?.get(row)?.indirect;
    if (indirect === undefined) return this.words.subarray(row + ROW_VALUE);
    return this.profile?.select(indirect, hash) ?? NOTHING_TO_RUN;
  }

  insert(entry: TableEntry): void {
    const { name, keys, size, constEntries } = this.resource;
    if (constEntries) throw new DeviceError('PERMISSION_DENIED', `the entries of table ${name} are const`);
    if (keys.length === 0) throw new DeviceError('INVALID_ARGUMENT', `table ${name} has no key, so it has no entries`);
    const { pattern, call } = this.pack(entry);
    if (this.find(pattern) !== NO_ROW) throw new DeviceError('ALREADY_EXISTS', `table ${name} already has this entry`);
    if (this.count >= size) throw new DeviceError('RESOURCE_EXHAUSTED', `table ${name} is full: its size is ${size}`);
    const meter = this.meterOf(entry.meter);
    this.acquire(entry.action);
    this.update(this.add(pattern), entry, call, meter);
  }

  modify(entry: TableEntry): void {
    const row = this.requireChangeable(entry);
    const [{ call }, meter] = [this.pack(entry), this.meterOf(entry.meter)];
    this.acquire(entry.action);
    this.release(row);
    this.update(row, entry, call, meter);
  }

  delete(key: TableKey): void {
    const row = this.requireChangeable(key);
    this.release(row);
    this.extras?.delete(row);
    this.remove(row);
  }

  get(key: TableKey): TableEntry | undefined {
    const row = this.find(toPattern(this.resource.keys, key));
    return row === NO_ROW ? undefined : this.entryOf(row);
  }

  *entries(): Iterable<TableEntry> {
    for (const row of this.rows()) yield this.entryOf(row);
  }

  defaultAction(): TableAction {
    return this.actionOf(NO_ROW);
  }

  defaultAttachment(): unknown {
    return this.extras?.get(NO_ROW)?.attachment;
  }

  setDefaultAction(given: TableAction | undefined, attachment?: unknown): void {
    const { name, constDefault, defaultAction } = this.resource;
    if (constDefault) throw new DeviceError('PERMISSION_DENIED', `the default action of table ${name} is const`);
    const action = given ?? defaultAction;
    const call = this.callOf(action);
    this.acquire(action);
    this.release(NO_ROW);
    this.update(NO_ROW, { match: [], action, attachment }, call, undefined);
  }

  setCounter(key: TableKey, data: CounterData): void {
    this.extrasOf(this.require(key)).counter = { packets: data.packets, bytes: data.bytes };
  }

  setMeter(key: TableKey, config: MeterConfig | undefined): void {
    this.extrasOf(this.require(key)).meter = this.meterOf(config);
  }

  private pack(entry: TableEntry): Packed {
    const work = ({ keys }: TableResource): Packed => ({
      pattern: toPattern(keys, entry),
      call: this.callOf(entry.action),
    });
    return derived(work, this.resource, entry);
  }

  private callOf(action: TableAction): PackedCall {
    return 'actionId' in action ? packCall(action, this.actions) : NOTHING_TO_RUN;
  }

  private extrasOf(row: number): Extras {
    let extras = (this.extras ??= new Map<number, Extras>()).get(row);
    if (extras === undefined) this.extras.set(row, (extras = new Extras()));
    return extras;
  }

  private require(key: TableKey): number {
    const row = this.find(toPattern(this.resource.keys, key));
    if (row === NO_ROW) throw new DeviceError('NOT_FOUND', `table ${this.resource.name} has no such entry`);
    return row;
  }

  private requireChangeable(key: TableKey): number {
    const row = this.require(key);
    if (!this.extras?.get(row)?.isConst) return row;
    throw new DeviceError('PERMISSION_DENIED', `this entry of table ${this.resource.name} is const`);
  }

  private meterOf(config: MeterConfig | undefined): Meter | undefined {
    const { name, meterUnit } = this.resource;
    if (config === undefined) return undefined;
    if (meterUnit === undefined) throw new DeviceError('INVALID_ARGUMENT', `table ${name} has no direct meter`);
    return new Meter(config, meterUnit);
  }

  /** This is the last step of a change that can fail. */
  private acquire(action: TableAction): void {
    if ('actionId' in action) return;
    if (!this.profile) throw new DeviceError('INVALID_ARGUMENT', `table ${this.resource.name} has no action profile`);
    this.profile.acquire(action);
  }

  private release(row: number): void {
    const indirect = this.extras?.get(row)?.indirect;
    if (indirect !== undefined) this.profile?.release(indirect);
  }

  private update(row: number, entry: TableEntry, call: PackedCall, meter: Meter | undefined): void {
    const { action, counter, attachment } = entry;
    this.setCall(row, call);
    const indirect = 'actionId' in action ? undefined : action;
    if ((indirect ?? counter ?? meter ?? attachment) === undefined && !this.extras?.has(row)) return;
    const extras = Object.assign(this.extrasOf(row), { indirect, meter, attachment });
    if (counter !== undefined) extras.counter = { packets: counter.packets, bytes: counter.bytes };
  }

  private setCall(row: number, call: PackedCall): void {
    if (call.length > 1 + this.resource.dataWords) throw new Error(`table ${this.resource.name} lacks this action`);
    for (let word = 0; word < call.length; word++) this.words[row + ROW_VALUE + word] = call[word];
  }

  private actionOf(row: number): TableAction {
    const actionId = this.words[row + ROW_VALUE];
    const params = unpackValues(this.words, this.actions.get(actionId) ?? [], row + ROW_VALUE + 1);
    return this.extras?.get(row)?.indirect ?? { actionId, params };
  }

  private entryOf(row: number): TableEntry {
    const { counter, meter, isConst, attachment, lastHitNs } = this.extras?.get(row) ?? {};
    return {
      ...fromPattern(this.resource.keys, this.patternOf(row)),
      action: this.actionOf(row),
      ...(this.resource.hasCounter && { counter: { packets: 0, bytes: 0, ...counter } }),
      ...(meter && { meter: meter.config }),
      ...(isConst && { isConst }),
      ...(lastHitNs !== undefined && { lastHitNs }),
      ...(attachment !== undefined && { attachment }),
    };
  }
}
