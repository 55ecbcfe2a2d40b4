/**
 * Registers and counters. Their cells come in pages, made on first use, so that a large declared size costs nothing. A
 * small register lies whole in its device's memory instead.
 */
import type { Place } from '../compiler/backend/device-memory.js';
import { PAGE_BITS, PAGE_CELLS } from '../compiler/backend/resources.js';
import { packValues, unpackValues } from '../compiler/backend/words.js';
import { type Cells, type CounterData, DeviceError } from './device.js';

export function checkIndex(index: number, size: number): void {
  if (!Number.isInteger(index) || index < 0 || index >= size) {
    throw new DeviceError('OUT_OF_RANGE', `index ${index} is outside 0 to ${size - 1}`);
  }
}

export class RegisterArray implements Cells<readonly bigint[]> {
  private readonly pages: (Int32Array | undefined)[] = [];
  private readonly initialWords: readonly number[];

  constructor(
    readonly size: number,
    private readonly widths: readonly number[],
    initial: readonly bigint[],
    private readonly whole?: Place & { readonly words: Int32Array },
  ) {
    this.initialWords = packValues(initial, widths);
    if (whole && this.initialWords.some((word) => word !== 0)) this.initialise(whole.words, size);
  }

  /** The packet path: the page that holds a cell. Generated code reads and writes its words in place. */
  page(index: number): Int32Array {
    return this.pages[index >>> PAGE_BITS] ?? this.addPage(index);
  }

  read(index: number): readonly bigint[] {
    checkIndex(index, this.size);
    const page = this.whole?.words ?? this.pages[index >>> PAGE_BITS];
    return page ? unpackValues(page, this.widths, this.offsetOf(index)) : unpackValues(this.initialWords, this.widths);
  }

  write(index: number, value: readonly bigint[]): void {
    checkIndex(index, this.size);
    if (value.length !== this.widths.length) {
      throw new DeviceError('INVALID_ARGUMENT', `a cell holds ${this.widths.length} values, not ${value.length}`);
    }
    (this.whole?.words ?? this.page(index)).set(packValues(value, this.widths), this.offsetOf(index));
  }

  resetTo(value: readonly bigint[]): boolean {
    if (this.whole || packValues(value, this.widths).join() !== this.initialWords.join()) return false;
    this.pages.length = 0;
    return true;
  }

  private offsetOf(index: number): number {
    const { whole } = this;
    return whole ? whole.offset + index * whole.stride : (index % PAGE_CELLS) * this.initialWords.length;
  }

  private initialise(words: Int32Array, cells: number): void {
    for (let cell = 0; cell < cells; cell++) words.set(this.initialWords, this.offsetOf(cell));
  }

  private addPage(index: number): Int32Array {
    const page = new Int32Array(PAGE_CELLS * this.initialWords.length);
    this.initialise(page, PAGE_CELLS);
    this.pages[index >>> PAGE_BITS] = page;
    return page;
  }
}

export class CounterArray implements Cells<CounterData> {
  /** Packets, then bytes, for each cell. */
  private readonly pages: (Float64Array | undefined)[] = [];

  constructor(readonly size: number) {}

  /** The packet path. */
  count(index: number, bytes: number): void {
    const page = this.page(index);
    const offset = 2 * (index & (PAGE_CELLS - 1));
    page[offset] += 1;
    page[offset + 1] += bytes;
  }

  read(index: number): CounterData {
    checkIndex(index, this.size);
    const page = this.pages[index >>> PAGE_BITS];
    const offset = 2 * (index % PAGE_CELLS);
    return { packets: page?.[offset] ?? 0, bytes: page?.[offset + 1] ?? 0 };
  }

  write(index: number, { packets, bytes }: CounterData): void {
    checkIndex(index, this.size);
    this.page(index).set([packets, bytes], 2 * (index % PAGE_CELLS));
  }

  resetTo({ packets, bytes }: CounterData): boolean {
    if (packets !== 0 || bytes !== 0) return false;
    this.pages.length = 0;
    return true;
  }

  private page(index: number): Float64Array {
    return (this.pages[index >>> PAGE_BITS] ??= new Float64Array(2 * PAGE_CELLS));
  }
}
