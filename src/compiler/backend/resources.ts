/**
 * The stateful objects that a program declares, as plain data. A device makes one object for each, and generated code
 * finds it by its position in the list. An object or action that is not in the P4Info has a negative id.
 */
import type { ActionCall, FieldMatch, ProgramEntry } from '../runtime/entries.js';

export interface KeyField {
  readonly id: number;
  readonly width: number;
  readonly kind: FieldMatch['kind'];
}

/** Most tables are keyed by one port or label, and have a quicker lookup. */
export function isOneExactWord(keys: readonly KeyField[]): boolean {
  return keys.length === 1 && keys[0].kind === 'exact' && keys[0].width > 0 && keys[0].width <= 32;
}

/**
 * A lookup gives a row: an offset into its table's `words`. From `ROW_VALUE` on lie the id of its action, and then the
 * words of that action's parameters. A miss gives `NO_ROW`, which holds the default action.
 */
export const NO_ROW = 0;
export const ROW_VALUE = 4;

export type MeterUnit = 'packets' | 'bytes';

interface Named {
  readonly id: number;
  readonly name: string;
  readonly size: number;
}

export interface TableResource extends Named {
  readonly kind: 'table';
  readonly keys: readonly KeyField[];
  /** The most words that the parameters of one of its actions take. */
  readonly dataWords: number;
  readonly defaultAction: ActionCall;
  readonly constDefault: boolean;
  readonly entries: readonly ProgramEntry[];
  /** The control plane may not add entries. */
  readonly constEntries: boolean;
  /** The position of its action profile, which comes earlier in the list. */
  readonly profile?: number;
  readonly hasCounter: boolean;
  readonly meterUnit?: MeterUnit;
}

export type Resource =
  | TableResource
  | (Named & { readonly kind: 'action-profile' | 'counter' })
  | (Named & { readonly kind: 'meter'; readonly unit: MeterUnit })
  | (Named & { readonly kind: 'register'; readonly widths: readonly number[]; readonly initial: readonly bigint[] })
  | (Named & { readonly kind: 'value-set'; readonly keys: readonly KeyField[] });

/** The widths of each action's data parameters, by action id. */
export type ActionWidths = ReadonlyMap<number, readonly number[]>;

/** Register and counter cells are stored in pages of this many. */
export const PAGE_BITS = 6;
export const PAGE_CELLS = 1 << PAGE_BITS;
