// The shell commands that an inventory gives.
import { execa } from 'execa';
import { RunError } from '../../common/errors.js';
import { MS } from '../../common/time.js';
import type { NodeId } from '../../topology/topology.js';
import { killGroup } from '../realtime/system/processes.js';
import { tail } from '../realtime/system/tools.js';
import type { Inventory } from './inventory.js';

export interface UserCommand {
  /** Its key in the inventory, and what it is run for. Both are for messages. */
  readonly key: string;
  readonly subject: string;
  readonly text: string;
  /** Names reach the command as variables, so the shell never reads one as code. */
  readonly env: Readonly<Record<string, string>>;
  readonly input?: string;
  readonly timeoutNs: number;
  /** Without one, Ctrl-C cannot stop the command halfway. */
  readonly signal?: AbortSignal;
}

/** Gives all that the command printed. */
export async function runUserCommand(command: UserCommand): Promise<string> {
  const { key, subject, text, env, input = '', timeoutNs, signal } = command;
  signal?.throwIfAborted();
  const child = execa('/bin/sh', ['-c', text], { env, input, reject: false, all: true, detached: true });
  // Ending only the shell would leave us waiting for whatever it had started.
  const stop = (): void => killGroup(child);
  const timeout = AbortSignal.timeout(Math.ceil(timeoutNs / MS));
  for (const reason of [timeout, signal]) reason?.addEventListener('abort', stop);
  const result = await child;
  for (const reason of [timeout, signal]) reason?.removeEventListener('abort', stop);
  signal?.throwIfAborted();
  const output = result.all ?? '';
  if (result.exitCode === 0 && !timeout.aborted) return output;
  const how = timeout.aborted ? 'timed out' : `failed (${result.signal ?? `status ${result.exitCode}`})`;
  throw new RunError(`the inventory's "${key}" command for ${subject} ${how}. ${tail(output)}`.trimEnd());
}

/** What a command that is run for each switch is told. */
export function switchVariables({ topology, switches }: Inventory, node: NodeId): Record<string, string> {
  return {
    SWITCHOVER_SWITCH: topology.name(node),
    SWITCHOVER_ADDRESS: switches[node].address,
    SWITCHOVER_DEVICE_ID: String(switches[node].deviceId),
  };
}
