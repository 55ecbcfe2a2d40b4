/** A binary heap. Items with equal keys leave in the order that they came. */
export class MinHeap<Item> {
  size = 0;
  private keys = new Float64Array(64);
  private orders = new Float64Array(64);
  private readonly items: Item[] = [];
  private pushed = 0;

  /** Infinity when the heap is empty. */
  lowestKey(): number {
    return this.size === 0 ? Infinity : this.keys[0];
  }

  push(key: number, item: Item): void {
    if (this.size === this.keys.length) this.grow();
    let index = this.size++;
    while (index > 0) {
      const parent = (index - 1) >> 1;
      if (this.keys[parent] <= key) break;
      this.move(parent, index);
      index = parent;
    }
    this.keys[index] = key;
    this.orders[index] = this.pushed++;
    this.items[index] = item;
  }

  /** Removes the item with the lowest key. The heap must not be empty. */
  pop(): Item {
    const lowest = this.items[0];
    const last = --this.size;
    let index = 0;
    for (let child = 1; child < last; child = 2 * index + 1) {
      if (child + 1 < last && this.before(child + 1, child)) child++;
      if (this.before(last, child)) break;
      this.move(child, index);
      index = child;
    }
    this.move(last, index);
    return lowest;
  }

  private before(a: number, b: number): boolean {
    return this.keys[a] < this.keys[b] || (this.keys[a] === this.keys[b] && this.orders[a] < this.orders[b]);
  }

  private move(from: number, to: number): void {
    this.keys[to] = this.keys[from];
    this.orders[to] = this.orders[from];
    this.items[to] = this.items[from];
  }

  private grow(): void {
    const [keys, orders] = [this.keys, this.orders];
    this.keys = new Float64Array(2 * keys.length);
    this.orders = new Float64Array(2 * orders.length);
    this.keys.set(keys);
    this.orders.set(orders);
  }
}
