import { RunError } from '../../../common/errors.js';
import type { TableEntry } from '../../../p4runtime/index.js';

/** Ids are 16 bits wide, and 0 means none. */
const MAX_ID = 0xffff;

interface Item {
  readonly id: number;
  /** Entries are made when they are written. Kept, they would be most of the controller's memory. */
  readonly make: (id: number) => TableEntry[];
}

/**
 * Numbers the things that a switch's destinations share, such as paths, so that each is installed once.
 * A new edition keeps the ids of what stays and reuses none that is still installed, so both can be on the switch.
 */
export class IdAllocator {
  private readonly items = new Map<string, Item>();
  private readonly taken: Set<number>;
  private readonly earlier: ReadonlyMap<string, Item>;
  private lastId = 0;

  constructor(previous?: IdAllocator) {
    this.earlier = previous?.items ?? new Map();
    this.taken = new Set([...this.earlier.values()].map(({ id }) => id));
  }

  /** The id of the thing that `key` describes in full. `make` gives its entries. */
  idOf(key: string, make: (id: number) => TableEntry[]): number {
    let item = this.items.get(key);
    if (!item) this.items.set(key, (item = this.earlier.get(key) ?? this.create(make)));
    return item.id;
  }

  /** What this edition adds, each thing after those that it refers to. */
  added(): Iterable<TableEntry> {
    return missingFrom(this.earlier, this.items);
  }

  /** What only the last edition used. */
  retired(): TableEntry[] {
    return [...missingFrom(this.items, this.earlier)].reverse();
  }

  private create(make: (id: number) => TableEntry[]): Item {
    do this.lastId++;
    while (this.taken.has(this.lastId));
    const id = this.lastId;
    if (id > MAX_ID) throw new RunError(`a switch needs more than ${MAX_ID} paths and next hops.`);
    return { id, make };
  }
}

function* missingFrom(others: ReadonlyMap<string, Item>, items: ReadonlyMap<string, Item>): Iterable<TableEntry> {
  for (const [key, { id, make }] of items) if (!others.has(key)) yield* make(id);
}
