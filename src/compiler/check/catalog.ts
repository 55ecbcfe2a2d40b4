// Everything that the control plane can see, with the source types and annotations that P4Info needs and the IR drops.
import type * as ir from '../ir.js';
import type { Notes } from './annotations.js';
import type { ExternType, RecordType, Type } from './types.js';
import type { Routine } from './values.js';

export interface Described {
  notes: Notes;
  /** Sorts objects as they are declared, with each inlined instance's at the place of that instance. */
  order: number[];
}

export interface FieldRecord {
  name: string;
  id: number;
  type: Type;
  notes: Notes;
}

export interface ActionRecord extends Described {
  name: string;
  position: ir.Position;
  isTopLevel: boolean;
  /** Those with no direction. */
  parameters: FieldRecord[];
}

export interface TableRecord extends Described {
  table: ir.Table;
  /** One for each of the table's keys. */
  keys: FieldRecord[];
  /** One for each of the table's actions. */
  actions: { routine: Routine; record: ActionRecord; notes: Notes }[];
  /** The effects of the key's expressions, to run before each application. */
  beforeApply: ir.Statement[];
}

export interface InstanceRecord extends Described {
  instance: ir.Instance;
  type: ExternType;
}

export interface ValueSetRecord extends Described {
  valueSet: ir.ValueSet;
  element: Type;
}

export interface Catalog {
  tables: TableRecord[];
  /** With the order of the first table or call that uses each. */
  actions: Map<ActionRecord, number[]>;
  instances: InstanceRecord[];
  valueSets: Set<ValueSetRecord>;
  /** The extern functions that controls call. */
  functions: Set<string>;
  digests: { type: Type; call: ir.ExternCall; position: ir.Position }[];
  controllerHeaders: { type: RecordType; notes: Notes; position: ir.Position }[];
}
