import type { Readable } from 'node:stream';
import { printable } from '../common/errors.js';
import { runPrompt } from './prompt.js';
import { runScript, type Exchange } from './script.js';
import type { Shell } from './shell.js';

export type { Exchange } from './script.js';
export { Shell } from './shell.js';

export interface ShellOptions {
  /** Whether time passes while the shell waits for a line. */
  readonly timeFlows: boolean;
  /** Prints nothing on standard output, and returns what it would have. */
  readonly isQuiet: boolean;
  readonly stop: AbortSignal;
  /** In place of standard input. In a container it stands for the terminal outside. */
  readonly input?: Readable & { readonly isTTY?: boolean };
}

/** Takes commands from standard input: at a prompt if that is a terminal, otherwise as a script, whose record it returns. */
export async function runShell(shell: Shell, options: ShellOptions): Promise<Exchange[]> {
  const { timeFlows, isQuiet, stop, input = process.stdin } = options;
  const { scenario, network, plan } = shell.lab;
  for (const notice of [...scenario.notices, ...(plan.warnings ?? []), ...network.notices])
    console.error(`note: ${printable(notice)}`);
  if (isQuiet || !input.isTTY) return runScript(shell, options);
  const { scale = 1 } = network.clock;
  const pace = scale > 1 ? `${scale} times more slowly than` : 'with';
  const time = timeFlows ? `Time runs ${pace} the wall clock.` : 'Time is virtual, and passes only during commands.';
  console.log(
    `${printable(scenario.name)} on the ${network.target} target, protection ${scenario.protection}. ${time} Try "help".`,
  );
  await runPrompt(shell, options);
  stop.throwIfAborted();
  return [];
}
