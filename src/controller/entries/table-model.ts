import { encodeUpdate } from '../../p4runtime/encode.js';
import { defaultEntry, directMeterConfig } from '../../p4runtime/index.js';
import type { DefaultEntry, MeterRates, TableEntry } from '../../p4runtime/index.js';
import type { TableSchema } from '../../p4runtime/schema.js';
import { Handles } from './handles.js';
import { setMeter } from './meters.js';
import type { SwitchModel } from './model.js';
import type { Locate, OnRepeat } from './steps.js';

/** The top byte of an entry's handle counts how often its place has been used before. */
const HANDLE_PLACES = 2 ** 24;

interface Row {
  readonly entry: TableEntry;
  readonly key: string;
  readonly locate: Locate;
  readonly rates?: MeterRates;
}

/** One table's entries by handle, and their direct meters. */
export class TableModel {
  /** The handle of the member whose action is the default. */
  defaultMember: number | undefined;
  hasDefault = false;
  private rows = new Handles<Row>('entry');
  private readonly handles = new Map<string, number>();
  /** For entries that are still to come. */
  private usualRates: MeterRates | undefined;

  constructor(
    private readonly model: Pick<SwitchModel, 'schema' | 'locate' | 'add' | 'write' | 'warn'>,
    readonly schema: TableSchema,
  ) {}

  entry(handle: number): TableEntry {
    return this.rows.get(handle % HANDLE_PLACES).entry;
  }

  add(entry: TableEntry, onRepeat: OnRepeat): void {
    const { model } = this;
    const key = this.keyOf(entry);
    const earlier = this.handles.get(key);
    if (earlier !== undefined && onRepeat === 'replace') return this.modify(earlier, entry);
    if (earlier !== undefined && onRepeat === 'keep') {
      const [was, now] = [this.rows.get(earlier).locate(), model.locate()];
      const other =
        was?.line && was.file === now?.file && was.line !== now.line ? `the one on line ${was.line}` : 'an earlier one';
      return model.warn(`this entry has the key of ${other}, which stays.`);
    }
    if (earlier !== undefined) return model.add({ update: { type: 'insert', entity: entry }, key });
    const handle = this.rows.next();
    model.add({ update: { type: 'insert', entity: entry }, key, onRepeat, undo: () => this.keep(handle, undefined) });
    this.keep(handle, { entry, key, locate: model.locate });
    if (this.usualRates) this.setRates(handle, this.usualRates);
  }

  /** P4Runtime resets the meter of an entry that is modified, and BMv2's commands do not. */
  modify(given: number, change: Partial<TableEntry>): void {
    const handle = given % HANDLE_PLACES;
    const row = this.rows.get(handle);
    const entry = { ...row.entry, ...change };
    this.model.write('modify', entry, { key: row.key, undo: () => this.keep(handle, row) });
    this.keep(handle, { ...row, entry });
    if (row.rates) this.setRates(handle, row.rates);
  }

  delete(given: number): void {
    const handle = given % HANDLE_PLACES;
    const row = this.rows.get(handle);
    this.model.write('delete', row.entry, { key: row.key, undo: () => this.keep(handle, row) });
    this.keep(handle, undefined);
  }

  /** With `isOptional`, the program's constant entries stay without a word. */
  clear(isOptional = false): void {
    this.model.add({
      isOptional,
      updatesAfterReading: async (client) =>
        (await client.readTable(this.schema.name)).map((entity) => ({ type: 'delete', entity })),
    });
    this.rows = new Handles('entry');
    this.handles.clear();
  }

  /** `undefined` brings back the program's own. */
  setDefault(entity: DefaultEntry | undefined, member?: number): void {
    this.model.write(entity ? 'modify' : 'delete', entity ?? defaultEntry(this.schema.name, ''));
    this.hasDefault = entity !== undefined;
    this.defaultMember = member;
  }

  setRates(given: number, rates: MeterRates): void {
    const handle = given % HANDLE_PLACES;
    const row = this.rows.get(handle);
    setMeter(this.model, directMeterConfig(row.entry, rates));
    this.keep(handle, { ...row, rates });
  }

  setAllRates(rates: MeterRates): void {
    for (const [handle] of this.rows.all()) this.setRates(handle, rates);
    this.usualRates = rates;
  }

  private keep(handle: number, row: Row | undefined): void {
    const before = this.rows.find(handle);
    if (before) this.handles.delete(before.key);
    if (row) this.handles.set(row.key, handle);
    this.rows.set(handle, row);
  }

  /** Taken from the wire form, in which a key has one spelling. Making that also checks the entry. */
  private keyOf(entity: TableEntry): string {
    const {
      tableId,
      priority,
      match = [],
    } = encodeUpdate(this.model.schema, { type: 'insert', entity }).entity!.tableEntry!;
    const fields = match.map(({ fieldId, exact, optional, lpm, ternary, range }) =>
      [fieldId, ...Object.values(exact ?? optional ?? lpm ?? ternary ?? range ?? {})].join(':'),
    );
    return [tableId, priority, ...fields.sort()].join(' ');
  }
}
