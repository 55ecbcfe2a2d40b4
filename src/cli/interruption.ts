import { constants } from 'node:os';
import { guardLongSteps } from '../common/breaks.js';
import { platform } from '../common/platform/platform.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** npm passes on the Ctrl-C that the terminal has already sent, so one keypress can arrive twice. */
const SAME_KEYPRESS_MS = 500;

/** A step that took less is run with the handlers on the next time, since it will soon hear them. */
const QUICK_STEP_MS = 400;

/** The reason that a run was aborted. */
export class Interrupted extends Error {
  readonly exitCode: number;

  constructor(signal: NodeJS.Signals) {
    super('interrupted');
    this.exitCode = 128 + constants.signals[signal];
  }
}

let controller: AbortController | undefined;
let firstAt = Infinity;
let lastStepMs = Infinity;
let keepFinishedWork = (): void => {};

/** Aborted by Ctrl-C, so that a run can clean up. A second Ctrl-C exits at once. */
export function interruption(): AbortSignal {
  if (!controller) {
    controller = new AbortController();
    for (const name of SIGNALS) process.on(name, onSignal);
    guardLongSteps(leavingSignalsToSystem);
  }
  return controller.signal;
}

/** `keep` is called before any step in which a signal would end the process with no chance to save. */
export function beforeLongSteps(keep: () => void): void {
  keepFinishedWork = keep;
}

function onSignal(name: NodeJS.Signals): void {
  const reason = new Interrupted(name);
  if (performance.now() - firstAt > SAME_KEYPRESS_MS) process.exit(reason.exitCode);
  firstAt = Math.min(firstAt, performance.now());
  controller?.abort(reason);
}

/** A handler cannot run until the step ends. Without one the system ends the process, and a shell shows the same status. */
async function leavingSignalsToSystem<Value>(step: () => Value): Promise<Value> {
  const isLong = lastStepMs > QUICK_STEP_MS;
  if (isLong) {
    keepFinishedWork();
    // A signal that has come but has not been heard would be lost. It takes two turns to be sure of passing a poll.
    await platform.nextTurn();
    await platform.nextTurn();
    controller?.signal.throwIfAborted();
    for (const name of SIGNALS) process.off(name, onSignal);
  }
  const startMs = performance.now();
  try {
    return step();
  } finally {
    lastStepMs = performance.now() - startMs;
    if (isLong) for (const name of SIGNALS) process.on(name, onSignal);
  }
}

/** Why the command was interrupted, if it was. */
export function interrupted(): Interrupted | undefined {
  return controller?.signal.reason as Interrupted | undefined;
}
