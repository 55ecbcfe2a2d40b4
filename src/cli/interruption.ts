// Ctrl-C, as the worker thread sees it. If the work does not hear it in time, start.ts ends the thread.
import { constants } from 'node:os';
import { parentPort } from 'node:worker_threads';
import type { TargetName } from '../targets/target.js';
import { SIGNALS, type Parting, type Request } from './threads.js';

/** The reason that a run was aborted. */
class Interrupted extends Error {
  readonly exitCode: number;

  constructor(signal: NodeJS.Signals) {
    super('interrupted');
    this.exitCode = 128 + constants.signals[signal];
  }
}

let controller: AbortController | undefined;

export function ask(request: Request): void {
  parentPort?.postMessage(request);
}

/** Aborted by Ctrl-C. The first call names the targets: work on real switches is waited for, so that it can clean up. */
export function interruption(targets: readonly TargetName[] = []): AbortSignal {
  if (!controller) {
    controller = new AbortController();
    for (const name of SIGNALS) process.on(name, onSignal);
    ask({ kind: 'listen', mustCleanUp: targets.some((target) => target !== 'embedded') });
  }
  return controller.signal;
}

function onSignal(name: NodeJS.Signals): void {
  ask({ kind: 'heard' });
  controller?.abort(new Interrupted(name));
}

/** Printed if the command is interrupted before it has written to standard output again. */
export function sayIfInterrupted(parting: Parting): void {
  ask({ kind: 'parting', parting });
}

/** Why the command was interrupted, if it was. */
export function interrupted(): Interrupted | undefined {
  return controller?.signal.reason as Interrupted | undefined;
}
