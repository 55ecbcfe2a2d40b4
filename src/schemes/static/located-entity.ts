// What the two kinds of entries file have in common.
import { InputError, type Place } from '../../common/errors.js';
import { encodeUpdate } from '../../p4runtime/encode.js';
import type { Entity } from '../../p4runtime/index.js';
import type { Schema } from '../../p4runtime/schema.js';
import type { SwitchConsole } from '../../targets/target.js';

/** An entity, and where it was written. Working out a place can be slow, so that waits for an error. */
export interface PlacedEntity {
  readonly entity: Entity;
  place(): Place;
}

/** Something that only the switch's console can do. */
export interface ConsoleStep {
  /** As in "this target cannot ...". */
  readonly what: string;
  readonly place: Place;
  run(console: SwitchConsole): void;
  /** For a step that a target without a console can do without. */
  otherwise?(place: Place): void;
}

export interface Installation {
  readonly entities: readonly PlacedEntity[];
  /** They follow the entities. */
  readonly consoleSteps?: readonly ConsoleStep[];
}

export interface EntriesFile {
  /** The compiled program that the file was written for, if it says. */
  readonly compiledProgram?: string;
  readonly counts: { readonly tableEntries: number; readonly multicastGroups: number; readonly cloneSessions: number };
  /** Whether an entry that the switch has already is only worth a warning. */
  readonly allowsRepeats?: boolean;
  /** Checked against the program. */
  installation(schema: Schema, warn: (place: Place, text: string) => void): Installation;
}

/** Makes an entity, if there is one to make, and checks it. An error gets the place. */
export function located(schema: Schema, place: () => Place, make: () => Entity | undefined): PlacedEntity[] {
  try {
    const entity = make();
    if (!entity) return [];
    encodeUpdate(schema, { type: 'insert', entity });
    return [{ entity, place }];
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason, place()) : error;
  }
}
