import type { KeyField } from '../compiler/backend/resources.js';
import { Classifier, type Rule } from './classifier.js';
import { DeviceError, type FieldMatch, type ValueSet } from './device.js';
import { toPattern } from './pattern.js';

/** A parser value set (P4Runtime 9.6). */
export class ValueSetState implements ValueSet {
  private members: readonly (readonly FieldMatch[])[] = [];
  private rules = new Classifier<Rule>();

  constructor(
    private readonly size: number,
    private readonly fields: readonly KeyField[],
  ) {}

  /** The packet path. */
  contains(key: Int32Array): boolean {
    return this.rules.match(key) !== undefined;
  }

  read(): readonly (readonly FieldMatch[])[] {
    return this.members;
  }

  write(members: readonly (readonly FieldMatch[])[]): void {
    if (members.length > this.size) {
      throw new DeviceError('RESOURCE_EXHAUSTED', `${members.length} members do not fit a value set of ${this.size}`);
    }
    this.members = members;
    this.rules = new Classifier();
    for (const match of members) this.rules.add({ ...toPattern(this.fields, { match }), serial: 0, next: undefined });
  }
}
