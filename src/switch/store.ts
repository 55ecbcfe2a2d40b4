import { DeviceError, type Store } from './device.js';

/** Lets the owner of a store refuse a change, by throwing, or act on it. A missing value is an insert or a delete. */
export type ChangeHook<Value> = (id: number, before: Value | undefined, after: Value | undefined) => void;

/** Values by number, with P4Runtime's errors for each kind of update. */
export class MapStore<Value> implements Store<Value> {
  private readonly values = new Map<number, Value>();

  constructor(
    private readonly noun: string,
    private readonly beforeChange?: ChangeHook<Value>,
  ) {}

  get size(): number {
    return this.values.size;
  }

  insert(id: number, value: Value): void {
    if (this.values.has(id)) throw new DeviceError('ALREADY_EXISTS', `${this.noun} ${id} already exists`);
    this.beforeChange?.(id, undefined, value);
    this.values.set(id, value);
  }

  modify(id: number, value: Value): void {
    const before = this.require(id);
    this.beforeChange?.(id, before, value);
    this.values.set(id, value);
  }

  delete(id: number): void {
    const before = this.require(id);
    this.beforeChange?.(id, before, undefined);
    this.values.delete(id);
  }

  get(id: number): Value | undefined {
    return this.values.get(id);
  }

  /** Like `get`, but NOT_FOUND for a missing id. */
  require(id: number): Value {
    const value = this.values.get(id);
    if (value === undefined) throw new DeviceError('NOT_FOUND', `${this.noun} ${id} does not exist`);
    return value;
  }

  entries(): Iterable<[number, Value]> {
    return this.values.entries();
  }
}
