import { InputError } from '../../common/errors.js';

/** A command names something that no earlier one made. */
export class NotCreated extends InputError {}

/** As in BMv2, a new thing gets the lowest handle that is free, from 0. */
export class Handles<Value> {
  private readonly values = new Map<number, Value>();
  /** No handle below it is free. */
  private lowest = 0;

  constructor(private readonly noun: string) {}

  next(): number {
    while (this.values.has(this.lowest)) this.lowest++;
    return this.lowest;
  }

  find(handle: number): Value | undefined {
    return this.values.get(handle);
  }

  get(handle: number): Value {
    const found = this.values.get(handle);
    if (found !== undefined) return found;
    throw new NotCreated(`${this.noun} ${handle} has not been created`);
  }

  /** `undefined` frees the handle. */
  set(handle: number, value: Value | undefined): void {
    if (value !== undefined) return void this.values.set(handle, value);
    this.values.delete(handle);
    this.lowest = Math.min(this.lowest, handle);
  }

  all(): [handle: number, value: Value][] {
    return [...this.values];
  }
}
