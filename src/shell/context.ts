import type { Lab } from '../harness/lab/lab.js';
import type { P4RuntimeClient } from '../p4runtime/index.js';
import type { ScenarioEvent } from '../scenario/types.js';
import type { NodeId } from '../topology/topology.js';
import type { Pinger } from './pinger.js';

/** What a command has to work with. */
export interface Context {
  readonly lab: Lab;
  /** The shell's time 0, on the network's clock. */
  readonly originNs: number;
  /** Only on the embedded target; elsewhere hosts have a `ping` of their own. */
  readonly pinger?: Pinger;
  /** The failures, repairs and writes that the user has made, in order. */
  readonly changes: ScenarioEvent[];
  /** Aborted by Ctrl-C, which ends the command and not the shell. */
  readonly signal: AbortSignal;
  /** A session that may read. */
  client(node: NodeId): P4RuntimeClient;
  /** Takes text as it is; `print` makes users' names safe for the terminal and ends each line. */
  write(text: string): void;
  print(lines: string | readonly string[]): void;
}

export interface ShellCommand {
  readonly name: string;
  /** Its arguments, as `help` shows them. */
  readonly usage: string;
  readonly summary: string;
  /** The fewest and the most arguments. */
  readonly arity: readonly [number, number];
  run(context: Context, args: readonly string[]): void | Promise<void>;
  /** What may follow these arguments. */
  complete?(lab: Lab, args: readonly string[]): readonly string[];
}

export const namesOf = (items: readonly { name: string }[]): string[] => items.map(({ name }) => name);
