/**
 * One structure for every match kind: tuple space search (Srinivasan, Suri and Varghese, 1999). Rules are grouped by
 * mask. An exact table is one hash probe, and an LPM table one for each prefix length in use.
 *
 * A large network has millions of rules, so they are not objects. Each is a row of one Int32Array, named by its offset:
 *
 *   key words | NEXT  RANK  SERIAL  GROUP  value words
 *               ^ the row
 */
import { NO_ROW, ROW_VALUE } from '../compiler/backend/resources.js';

/** A range field: the words from `offset` on must lie between `low` and `high`. Its bits are not in the mask. */
export interface Range {
  readonly offset: number;
  readonly low: readonly number[];
  readonly high: readonly number[];
}

/** What a rule matches, in words. */
export interface Pattern {
  /** Zero outside the mask. */
  readonly key: readonly number[];
  readonly mask: readonly number[];
  readonly ranges: readonly Range[] | undefined;
  /** The higher wins; among equals, the older. */
  readonly rank: number;
}

/** The next row in the same bucket, or in the list of free rows. */
const NEXT = 0;
const RANK = 1;
const SERIAL = 2;
const GROUP = 3;

/** 2 to the 32 over the golden ratio. The top bits of its multiples spread neighbouring keys evenly (Knuth 6.4). */
const GOLDEN = 0x9e3779b1 | 0;

/** A small table grows in few steps, and a large one in short steps, since room that is never used then matters. */
function capacityAfter(rows: number): number {
  return rows < 256 ? Math.max(4, 4 * rows) : rows < 512 ? 2 * rows : Math.ceil(1.5 * rows);
}

/**
 * How many rows the last classifier of a kind had when one was added. A network's switches fill the same table about
 * equally, so all but the first can be given their room at once.
 */
export interface SizeHint {
  rows: number;
}

/** The rules of one mask. */
interface MaskGroup {
  readonly id: number;
  readonly mask: readonly number[];
  count: number;
  /** No rule here outranks this. It is not lowered on removal, which costs only an early exit. */
  topRank: number;
}

/** Negative, zero or positive as the words of `key` from `offset` are below, at or above `bound`. */
function compareWords(key: ArrayLike<number>, offset: number, bound: readonly number[]): number {
  for (let index = bound.length - 1; index >= 0; index--) {
    if (key[offset + index] !== bound[index]) return key[offset + index] >>> 0 < bound[index] >>> 0 ? -1 : 1;
  }
  return 0;
}

function inRanges(key: Int32Array, ranges: readonly Range[] = []): boolean {
  for (const { offset, low, high } of ranges) {
    if (compareWords(key, offset, low) < 0 || compareWords(key, offset, high) > 0) return false;
  }
  return true;
}

function sameWords(left: readonly number[], right: readonly number[]): boolean {
  for (let index = 0; index < left.length; index++) if (left[index] !== right[index]) return false;
  return true;
}

function mix(hash: number, word: number): number {
  return Math.imul(hash ^ (hash >>> 15) ^ word, GOLDEN);
}

/** Finds the best rule for a key. `NO_ROW` has value words like any row, for the owner's default. */
export class Classifier {
  /** The rows, and then the buckets. It is replaced as it grows, but a row keeps its offset. */
  words: Int32Array;
  count = 0;
  private bucketsAt: number;
  /** Takes a hash to its bucket. */
  private shift = 31;
  /** Highest `topRank` first. */
  private readonly groups: MaskGroup[] = [];
  private ranges: Map<number, readonly Range[]> | undefined = undefined;
  private readonly stride: number;
  private lastRow = NO_ROW;
  private freeRow = NO_ROW;
  private serial = 0;

  constructor(
    private readonly keyWords: number,
    valueWords = 0,
    private readonly hint: SizeHint = { rows: 0 },
  ) {
    this.stride = keyWords + ROW_VALUE + valueWords;
    this.bucketsAt = this.stride - keyWords;
    this.words = new Int32Array(this.bucketsAt + 2);
  }

  /** The packet path: allocates nothing. */
  match(key: Int32Array): number {
    const { groups, words, keyWords } = this;
    let best = NO_ROW;
    for (let index = 0; index < groups.length; index++) {
      const { id, mask, topRank } = groups[index];
      if (best !== NO_ROW && words[best + RANK] > topRank) break;
      let hash = id;
      for (let word = 0; word < keyWords; word++) hash = mix(hash, key[word] & mask[word]);
      for (let row = words[this.bucketOf(hash)]; row !== NO_ROW; row = words[row + NEXT]) {
        let word = 0;
        while (word < keyWords && (key[word] & mask[word]) === words[row - keyWords + word]) word++;
        if (word < keyWords || words[row + GROUP] !== id || (best !== NO_ROW && !this.beats(row, best))) continue;
        if (this.ranges === undefined || inRanges(key, this.ranges.get(row))) best = row;
      }
    }
    return best;
  }

  /** The same for a key of one exact word. There is one mask then, and its group is number 0. */
  matchWord(key: number): number {
    const { words } = this;
    let row = words[this.bucketsAt + (Math.imul(key, GOLDEN) >>> this.shift)];
    while (row !== NO_ROW && words[row - 1] !== key) row = words[row + NEXT];
    return row;
  }

  /** The row with exactly this pattern. */
  find({ key, mask, ranges, rank }: Pattern): number {
    const group = this.groupOf(mask);
    if (group === undefined) return NO_ROW;
    const { words, keyWords } = this;
    let hash = group.id;
    for (let word = 0; word < keyWords; word++) hash = mix(hash, key[word]);
    for (let row = words[this.bucketOf(hash)]; row !== NO_ROW; row = words[row + NEXT]) {
      let word = 0;
      while (word < keyWords && key[word] === words[row - keyWords + word]) word++;
      if (word < keyWords || words[row + GROUP] !== group.id || words[row + RANK] !== rank) continue;
      const own = this.ranges?.get(row);
      if (own === ranges || JSON.stringify(own) === JSON.stringify(ranges)) return row;
    }
    return NO_ROW;
  }

  /** Gives the new row, whose value words the caller must write. */
  add({ key, mask, ranges, rank }: Pattern): number {
    const group = this.groupOf(mask) ?? this.addGroup(mask);
    const row = this.takeRow();
    const { words, keyWords } = this;
    for (let word = 0; word < keyWords; word++) words[row - keyWords + word] = key[word];
    words[row + RANK] = rank;
    words[row + SERIAL] = this.serial++;
    words[row + GROUP] = group.id;
    if (ranges !== undefined) (this.ranges ??= new Map()).set(row, ranges);
    this.link(row);
    this.hint.rows = ++this.count;
    group.count++;
    if (rank > group.topRank) {
      group.topRank = rank;
      this.groups.sort((left, right) => right.topRank - left.topRank);
    }
    return row;
  }

  /** `row` must be one that was added. */
  remove(row: number): void {
    const { words, groups } = this;
    let link = this.bucketOfRow(row);
    while (words[link] !== row) link = words[link] + NEXT;
    words[link] = words[row + NEXT];
    words[row + NEXT] = this.freeRow;
    this.freeRow = row;
    this.ranges?.delete(row);
    this.count--;
    const index = groups.findIndex(({ id }) => id === words[row + GROUP]);
    if (--groups[index].count === 0) groups.splice(index, 1);
  }

  /** Oldest first. */
  rows(): number[] {
    const { words } = this;
    const rows: number[] = [];
    for (const first of words.subarray(this.bucketsAt)) {
      for (let row = first; row !== NO_ROW; row = words[row + NEXT]) rows.push(row);
    }
    return rows.sort((left, right) => words[left + SERIAL] - words[right + SERIAL]);
  }

  patternOf(row: number): Pattern {
    const { words } = this;
    const { mask } = this.groups.find(({ id }) => id === words[row + GROUP])!;
    const key = [...words.subarray(row - this.keyWords, row)];
    return { key, mask, ranges: this.ranges?.get(row), rank: words[row + RANK] };
  }

  private beats(row: number, other: number): boolean {
    const { words } = this;
    const [rank, otherRank] = [words[row + RANK], words[other + RANK]];
    return rank > otherRank || (rank === otherRank && words[row + SERIAL] < words[other + SERIAL]);
  }

  private groupOf(mask: readonly number[]): MaskGroup | undefined {
    const { groups } = this;
    for (let index = 0; index < groups.length; index++) if (sameWords(groups[index].mask, mask)) return groups[index];
    return undefined;
  }

  private addGroup(mask: readonly number[]): MaskGroup {
    const id = this.groups.reduce((next, other) => Math.max(next, other.id + 1), 0);
    const group = { id, mask, count: 0, topRank: 0 };
    this.groups.push(group);
    return group;
  }

  private bucketOf(hash: number): number {
    return this.bucketsAt + (hash >>> this.shift);
  }

  private bucketOfRow(row: number): number {
    const { words } = this;
    let hash = words[row + GROUP];
    for (let at = row - this.keyWords; at < row; at++) hash = mix(hash, words[at]);
    return this.bucketOf(hash);
  }

  private link(row: number): void {
    const bucket = this.bucketOfRow(row);
    this.words[row + NEXT] = this.words[bucket];
    this.words[bucket] = row;
  }

  private takeRow(): number {
    const row = this.freeRow;
    if (row !== NO_ROW) {
      this.freeRow = this.words[row + NEXT];
      return row;
    }
    if (this.lastRow + 2 * this.stride - this.keyWords > this.bucketsAt) this.grow();
    return (this.lastRow += this.stride);
  }

  /** There must be no free row. */
  private grow(): void {
    const { stride, keyWords, words: before, bucketsAt: bucketsBefore } = this;
    const capacity = Math.max(capacityAfter(this.count), this.count === 0 ? this.hint.rows : 0);
    const end = (capacity + 1) * stride - keyWords;
    this.shift = Math.clz32(capacity);
    this.bucketsAt = end;
    this.words = new Int32Array(end + 2 ** (32 - this.shift));
    this.words.set(before.subarray(0, bucketsBefore));
    for (let row = stride; row <= this.lastRow; row += stride) this.link(row);
  }
}
