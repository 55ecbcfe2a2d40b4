/** What one run takes in the list of runs. */
const RUN_BYTES = 16;
/** A list this short is kept, however few numbers it covers. */
const FEW_RUNS = 32;

/**
 * A set of sequence numbers, which mostly come in order. It keeps runs of them, so its size follows the gaps and not the
 * numbers. When gaps are so many that a bit for each number takes less room, it keeps those instead.
 */
export class SequenceSet {
  /** The highest run: from `first`, up to but not including `end`. */
  private first = 0;
  private end = 0;
  /** What lies below it: each run's first and end in order, or else bits. */
  private bounds: number[] | undefined = undefined;
  private bits: Uint8Array | undefined = undefined;

  has(sequence: number): boolean {
    if (sequence >= this.first) return sequence < this.end;
    if (this.bits) return (this.bits[sequence >>> 3] & (1 << (sequence & 7))) !== 0;
    return this.bounds !== undefined && boundsUpTo(this.bounds, sequence) % 2 === 1;
  }

  add(sequence: number): void {
    if (sequence === this.end) this.end++;
    else if (sequence > this.end) {
      if (this.end > this.first) this.keep(this.first, this.end);
      [this.first, this.end] = [sequence, sequence + 1];
    } else if (!this.has(sequence)) this.keep(sequence, sequence + 1);
  }

  /** Whether it has any number from `first` up to but not including `end`. */
  meets(first: number, end: number): boolean {
    return this.next(first, true, end) < end;
  }

  /** The runs of numbers below `limit` that are not in the set, each as its first and its end. */
  *gaps(limit: number): Generator<[number, number]> {
    for (let first = this.next(0, false, limit); first < limit;) {
      const end = this.next(first, true, limit);
      yield [first, end];
      first = this.next(end, false, limit);
    }
  }

  /** The least number from `from` on that is in the set, or that is not; `limit` if none is less. */
  private next(from: number, isMember: boolean, limit: number): number {
    let at = from;
    while (at < this.first && at < limit && this.has(at) !== isMember) {
      at = this.bits ? at + 1 : (this.bounds?.[boundsUpTo(this.bounds, at)] ?? this.first);
    }
    if (at < limit && this.has(at) !== isMember) at = isMember ? limit : this.end;
    return Math.min(at, limit);
  }

  /** Adds a run, none of whose numbers is in the set, below the highest one. */
  private keep(first: number, end: number): void {
    if (this.bits) return this.setBits(first, end);
    const bounds = (this.bounds ??= []);
    const at = boundsUpTo(bounds, first);
    const [joinsEarlier, joinsLater] = [bounds[at - 1] === first, bounds[at] === end];
    if (joinsEarlier && joinsLater) bounds.splice(at - 1, 2);
    else if (joinsEarlier) bounds[at - 1] = end;
    else if (joinsLater) bounds[at] = first;
    else bounds.splice(at, 0, first, end);

    const runs = bounds.length / 2;
    if (runs <= FEW_RUNS || runs * RUN_BYTES <= this.end / 8) return;
    this.bounds = undefined;
    for (let run = 0; run < bounds.length; run += 2) this.setBits(bounds[run], bounds[run + 1]);
  }

  private setBits(first: number, end: number): void {
    if (!this.bits || end > 8 * this.bits.length) {
      const grown = new Uint8Array((end >>> 2) + 1);
      grown.set(this.bits ?? []);
      this.bits = grown;
    }
    for (let sequence = first; sequence < end; sequence++) this.bits[sequence >>> 3] |= 1 << (sequence & 7);
  }
}

/** How many of the sorted bounds are at most `sequence`. */
function boundsUpTo(bounds: readonly number[], sequence: number): number {
  let [low, high] = [0, bounds.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (bounds[middle] <= sequence) low = middle + 1;
    else high = middle;
  }
  return low;
}
