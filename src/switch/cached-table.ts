import { GENERATION, SLOT_KEY, SLOT_ROW } from '../compiler/backend/device-memory.js';
import { type ActionWidths, ROW_VALUE, type TableResource } from '../compiler/backend/resources.js';
import type { TableAction, TableEntry, TableKey } from './device.js';
import { keyWordsOf } from './pattern.js';
import { TableState } from './table.js';

/** A table whose latest lookups are kept in its device's memory (device-memory.ts). */
export class CachedTable extends TableState {
  private readonly callAt: number;
  private readonly callWords: number;

  constructor(
    resource: TableResource,
    actions: ActionWidths,
    private readonly memory: Int32Array,
  ) {
    super(resource, actions, undefined);
    this.callAt = SLOT_KEY + keyWordsOf(resource.keys);
    this.callWords = 1 + resource.dataWords;
  }

  /** The packet path: fills a slot with what a lookup found. Generated code writes the key. */
  remember(slot: number, row: number): void {
    const { memory, words, callAt, callWords } = this;
    memory[slot] = memory[GENERATION];
    memory[slot + SLOT_ROW] = row;
    for (let word = 0; word < callWords; word++) memory[slot + callAt + word] = words[row + ROW_VALUE + word];
  }

  override insert(entry: TableEntry): void {
    this.forget();
    super.insert(entry);
  }

  override modify(entry: TableEntry): void {
    this.forget();
    super.modify(entry);
  }

  override delete(key: TableKey): void {
    this.forget();
    super.delete(key);
  }

  override setDefaultAction(action: TableAction | undefined, attachment?: unknown): void {
    this.forget();
    super.setDefaultAction(action, attachment);
  }

  private forget(): void {
    this.memory[GENERATION]++;
  }
}
