/**
 * One structure for every match kind: tuple space search (Srinivasan, Suri and Varghese, 1999). Rules that share a
 * mask share a hash table. An exact table is one probe, and an LPM table one for each prefix length in use.
 */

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

/** A pattern with the classifier's own bookkeeping. */
export interface Rule extends Pattern {
  mask: readonly number[];
  serial: number;
  next: this | undefined;
}

function hashMasked(key: ArrayLike<number>, mask: readonly number[]): number {
  let hash = 0;
  for (let index = 0; index < mask.length; index++) {
    hash = Math.imul(hash ^ (key[index] & mask[index]), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

function equalMasked(key: ArrayLike<number>, mask: readonly number[], wanted: readonly number[]): boolean {
  for (let index = 0; index < mask.length; index++) {
    if ((key[index] & mask[index]) !== wanted[index]) return false;
  }
  return true;
}

/** Negative, zero or positive as the words of `key` from `offset` are below, at or above `bound`. */
function compareWords(key: ArrayLike<number>, offset: number, bound: readonly number[]): number {
  for (let index = bound.length - 1; index >= 0; index--) {
    if (key[offset + index] !== bound[index]) return key[offset + index] >>> 0 < bound[index] >>> 0 ? -1 : 1;
  }
  return 0;
}

function inRanges(key: ArrayLike<number>, ranges: readonly Range[]): boolean {
  for (const { offset, low, high } of ranges) {
    if (compareWords(key, offset, low) < 0 || compareWords(key, offset, high) > 0) return false;
  }
  return true;
}

function sameWords(left: readonly number[], right: readonly number[]): boolean {
  return compareWords(left, 0, right) === 0;
}

function samePattern(left: Pattern, right: Pattern): boolean {
  if (left.rank !== right.rank || !sameWords(left.key, right.key)) return false;
  return left.ranges === right.ranges || JSON.stringify(left.ranges) === JSON.stringify(right.ranges);
}

function beats(rule: Rule, other: Rule): boolean {
  return rule.rank > other.rank || (rule.rank === other.rank && rule.serial < other.serial);
}

/** The rules of one mask. Each bucket's chain is kept best first. */
class MaskGroup<R extends Rule> {
  count = 0;
  /** No rule here outranks this. It is not lowered on removal, which costs only an early exit. */
  topRank = 0;
  private buckets: (R | undefined)[] = [undefined, undefined];

  constructor(readonly mask: readonly number[]) {}

  chain(key: ArrayLike<number>): R | undefined {
    return this.buckets[this.bucketOf(key)];
  }

  add(rule: R): void {
    if (++this.count > this.buckets.length) {
      const rules = this.rules();
      this.buckets = new Array<R | undefined>(this.buckets.length * 4).fill(undefined);
      for (const moved of rules.reverse()) this.link(moved);
    }
    this.link(rule);
  }

  remove(rule: R): void {
    const bucket = this.bucketOf(rule.key);
    let before = this.buckets[bucket];
    while (before !== undefined && before.next !== rule) before = before.next;
    if (before === undefined) this.buckets[bucket] = rule.next;
    else before.next = rule.next;
    this.count--;
  }

  rules(): R[] {
    const rules: R[] = [];
    for (const first of this.buckets) {
      for (let rule = first; rule !== undefined; rule = rule.next) rules.push(rule);
    }
    return rules;
  }

  private bucketOf(key: ArrayLike<number>): number {
    return hashMasked(key, this.mask) & (this.buckets.length - 1);
  }

  private link(rule: R): void {
    const bucket = this.bucketOf(rule.key);
    let before: R | undefined;
    let after = this.buckets[bucket];
    while (after !== undefined && beats(after, rule)) {
      before = after;
      after = after.next;
    }
    rule.next = after;
    if (before === undefined) this.buckets[bucket] = rule;
    else before.next = rule;
  }
}

/** Finds the best rule for a key. */
export class Classifier<R extends Rule> {
  count = 0;
  private serial = 0;
  /** Highest `topRank` first. */
  private readonly groups: MaskGroup<R>[] = [];

  /** The packet path: allocates nothing. */
  match(key: Int32Array): R | undefined {
    const { groups } = this;
    let best: R | undefined;
    for (let index = 0; index < groups.length; index++) {
      const group = groups[index];
      if (best !== undefined && best.rank > group.topRank) break;
      for (let rule = group.chain(key); rule !== undefined; rule = rule.next) {
        if (!equalMasked(key, group.mask, rule.key)) continue;
        if (rule.ranges !== undefined && !inRanges(key, rule.ranges)) continue;
        if (best === undefined || beats(rule, best)) best = rule;
        break;
      }
    }
    return best;
  }

  /** The rule with exactly this pattern. */
  find(pattern: Pattern): R | undefined {
    let rule = this.groupOf(pattern)?.chain(pattern.key);
    while (rule !== undefined && !samePattern(rule, pattern)) rule = rule.next;
    return rule;
  }

  add(rule: R): void {
    let group = this.groupOf(rule);
    if (group === undefined) {
      group = new MaskGroup<R>(rule.mask);
      this.groups.push(group);
    }
    rule.mask = group.mask;
    rule.serial = this.serial++;
    group.add(rule);
    this.count++;
    if (rule.rank > group.topRank) {
      group.topRank = rule.rank;
      this.groups.sort((left, right) => right.topRank - left.topRank);
    }
  }

  /** `rule` must be one that was added. */
  remove(rule: R): void {
    const index = this.groups.findIndex((group) => group.mask === rule.mask);
    this.groups[index].remove(rule);
    if (this.groups[index].count === 0) this.groups.splice(index, 1);
    this.count--;
  }

  /** Oldest first. */
  rules(): R[] {
    return this.groups.flatMap((group) => group.rules()).sort((left, right) => left.serial - right.serial);
  }

  private groupOf({ mask }: Pattern): MaskGroup<R> | undefined {
    return this.groups.find((group) => sameWords(group.mask, mask));
  }
}
