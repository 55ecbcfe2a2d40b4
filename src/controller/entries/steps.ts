// What a file of entries or commands asks of a switch, in order.
import type { Place } from '../../common/errors.js';
import type { P4RuntimeClient, Update } from '../../p4runtime/index.js';
import type { SwitchConsole } from '../../targets/target.js';

/** Working out a place can be slow, so that waits for an error. What is typed at a prompt has none. */
export type Locate = () => Place | undefined;
export type Warn = (place: Place | undefined, text: string) => void;

/** What to do with an entry whose key the switch has already. */
export type OnRepeat = 'refuse' | 'keep' | 'replace';

export interface UpdateStep {
  readonly update: Update;
  /** Names what it changes. A switch may reorder a batch, so two changes of one thing never share one. */
  readonly key: string;
  readonly onRepeat?: OnRepeat;
  /** Whether a refusal is to be expected, and means nothing. */
  readonly isOptional?: boolean;
  /** Takes it out of the model again, if the switch did not take it. */
  undo?(): void;
}

/** Updates that depend on what the switch holds, which others may have written. */
export interface ReadStep {
  updatesAfterReading(client: P4RuntimeClient): Promise<Update[]>;
  /** A quicker way, for a switch that has a console. */
  shortcut?(console: SwitchConsole): void;
  readonly isOptional?: boolean;
}

/** Something that only the switch's console can do. */
export type ConsoleStep = { run(console: SwitchConsole): void } & (
  | {
      /** As in "only the embedded target can ...". */
      readonly what: string;
      /** Why the others cannot. */
      readonly cause: string;
    }
  /** The warning for a target that has no console, and can do without the step. */
  | { readonly otherwise: string }
);

export type Step = (UpdateStep | ReadStep | ConsoleStep) & { readonly locate: Locate };
