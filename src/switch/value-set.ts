import { type KeyField, NO_ROW } from '../compiler/backend/resources.js';
import { Classifier } from './classifier.js';
import { DeviceError, type FieldMatch, type ValueSet } from './device.js';
import { keyWordsOf, toPattern } from './pattern.js';

/** A parser value set (P4Runtime 9.6). */
export class ValueSetState implements ValueSet {
  private members: readonly (readonly FieldMatch[])[] = [];
  private rules = new Classifier(0);

  constructor(
    private readonly size: number,
    private readonly fields: readonly KeyField[],
  ) {}

  /** The packet path. */
  contains(key: Int32Array): boolean {
    return this.rules.match(key) !== NO_ROW;
  }

  read(): readonly (readonly FieldMatch[])[] {
    return this.members;
  }

  write(members: readonly (readonly FieldMatch[])[]): void {
    if (members.length > this.size) {
      throw new DeviceError('RESOURCE_EXHAUSTED', `${members.length} members do not fit a value set of ${this.size}`);
    }
    this.members = members;
    this.rules = new Classifier(keyWordsOf(this.fields));
    for (const match of members) this.rules.add(toPattern(this.fields, { match }));
  }
}
