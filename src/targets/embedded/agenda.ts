/** In `next`: a slot that ends its chain, and one that holds nothing. */
const END = -1;
const FREE = -2;

const LANE_BITS = 10;

/**
 * Items in order of time, and those of one time in the order that they came.
 *
 * Items that are added with the same delay, such as the packets on a wire, come in order already. So they are chained
 * in a lane for that delay, and only the head of each chain is in the heap. Lanes are a hint: an item joins a chain
 * only if that keeps the chain in order.
 *
 * That is why this is not `MinHeap`, which every other queue uses: with it, a busy network takes half as long again.
 */
export class Agenda<Item> {
  /** These four go by slot. */
  private times = new Float64Array(0);
  private orders = new Float64Array(0);
  private next = new Int32Array(0);
  private readonly items: Item[] = [];
  private free = new Int32Array(0);
  private freeCount = 0;
  private heap = new Int32Array(0);
  private heads = 0;
  /** The slot that was last added with each delay. */
  private readonly lanes = new Int32Array(1 << LANE_BITS);
  private added = 0;

  /** Infinity when there is nothing. */
  firstTime(): number {
    return this.heads === 0 ? Infinity : this.times[this.heap[0]];
  }

  add(time: number, delay: number, item: Item): void {
    const slot = this.freeCount > 0 ? this.free[--this.freeCount] : this.newSlot(item);
    const { times, next, lanes } = this;
    const lane = Math.imul(delay + 0.5, 0x9e3779b1) >>> (32 - LANE_BITS);
    const tail = lanes[lane];
    times[slot] = time;
    this.orders[slot] = this.added++;
    this.items[slot] = item;
    if (next[tail] === END && times[tail] <= time) next[tail] = slot;
    else this.addHead(slot);
    next[slot] = END;
    lanes[lane] = slot;
  }

  /** Removes the first item. There must be one. */
  take(): Item {
    const { heap, next } = this;
    const slot = heap[0];
    this.sink(next[slot] === END ? heap[--this.heads] : next[slot]);
    next[slot] = FREE;
    this.free[this.freeCount++] = slot;
    return this.items[slot];
  }

  private addHead(slot: number): void {
    const { heap, times } = this;
    let index = this.heads++;
    for (let parent = (index - 1) >> 1; index > 0 && times[heap[parent]] > times[slot]; parent = (index - 1) >> 1) {
      heap[index] = heap[parent];
      index = parent;
    }
    heap[index] = slot;
  }

  /** Puts a slot at the top of the heap, and lets it down to its place. */
  private sink(slot: number): void {
    const { heap, heads, times, orders } = this;
    const time = times[slot];
    let index = 0;
    for (let at = 1; at < heads; at = 2 * index + 1) {
      let child = heap[at];
      let childTime = times[child];
      if (at + 1 < heads) {
        const other = heap[at + 1];
        if (times[other] < childTime || (times[other] === childTime && orders[other] < orders[child])) {
          child = other;
          childTime = times[other];
          at++;
        }
      }
      if (time < childTime || (time === childTime && orders[slot] < orders[child])) break;
      heap[index] = child;
      index = at;
    }
    heap[index] = slot;
  }

  private newSlot(item: Item): number {
    const slot = this.items.push(item) - 1;
    if (slot === this.times.length) {
      const size = Math.max(64, 2 * slot);
      this.times = keeping(this.times, new Float64Array(size));
      this.orders = keeping(this.orders, new Float64Array(size));
      this.next = keeping(this.next, new Int32Array(size).fill(FREE));
      this.heap = keeping(this.heap, new Int32Array(size));
      this.free = new Int32Array(size);
    }
    return slot;
  }
}

function keeping<Numbers extends Int32Array | Float64Array>(old: Numbers, larger: Numbers): Numbers {
  larger.set(old);
  return larger;
}
