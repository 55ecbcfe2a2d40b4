// Table entries as generated code and the device exchange them. Values are unsigned.
import type { Integer } from '../backend/words.js';

export type FieldMatch = { readonly fieldId: number } & (
  | { readonly kind: 'exact' | 'optional'; readonly value: Integer }
  | { readonly kind: 'lpm'; readonly value: Integer; readonly prefixLength: number }
  | { readonly kind: 'ternary'; readonly value: Integer; readonly mask: Integer }
  | { readonly kind: 'range'; readonly low: Integer; readonly high: Integer }
);

export interface ActionCall {
  readonly actionId: number;
  /** In the order of the action's parameters in the P4Info. */
  readonly params: readonly Integer[];
}

export interface Watch {
  readonly port: number;
  /** Kept for the caller, which reads it back as it was written. */
  readonly isOldForm?: boolean;
}

/** One of a selector's choices. It is left out while the port that it watches is down. */
export interface Choice {
  readonly weight: number;
  readonly watch?: Watch;
}

export interface WeightedAction extends ActionCall, Choice {}

/** A direct call, or for a table with an action profile a member, a group or a one-shot set (P4Runtime 9.2.3). */
export type TableAction =
  | ActionCall
  | { readonly memberId: number }
  | { readonly groupId: number }
  | { readonly actionSet: readonly WeightedAction[] };

/** What identifies an entry. */
export interface TableKey {
  /** In any order. A field that is left out matches anything, and such a field is left out of what is read. */
  readonly match: readonly FieldMatch[];
  /** The higher wins. 0 or absent in a table of only exact and LPM fields. */
  readonly priority?: number;
}

export interface ProgramEntry extends TableKey {
  readonly action: TableAction;
  /** True for the program's own `const` entries. */
  readonly isConst?: boolean;
}
