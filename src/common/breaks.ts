// Work that only ever awaits finished promises never lets the process hear Ctrl-C or its sockets.
import { platform } from './platform/platform.js';

const MS_BETWEEN_BREAKS = 50;

let lastBreakMs = performance.now();
let pending: Promise<void> | undefined;

/** Await it often in long work. The time is counted for the whole thread, so many short runs take breaks too. */
export function breakIfDue(): Promise<void> | undefined {
  if (performance.now() - lastBreakMs < MS_BETWEEN_BREAKS) return undefined;
  return (pending ??= platform.nextTurn().then(() => {
    lastBreakMs = performance.now();
    pending = undefined;
  }));
}

/** A computation that yields wherever it can be left for a moment. */
export type Steps<Value> = Generator<void, Value, void>;

export function allAtOnce<Value>(steps: Steps<Value>): Value {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** `takeBreak` ends the work by throwing. */
export async function stepByStep<Value>(
  steps: Steps<Value>,
  takeBreak: () => Promise<void> | undefined,
): Promise<Value> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    const pause = takeBreak();
    if (pause) await pause;
  }
}

/** As `breakIfDue`, for work that nothing else would stop after an abort. */
export function breakOrAbort(signal: AbortSignal | undefined): Promise<void> | undefined {
  signal?.throwIfAborted();
  return breakIfDue()?.then(() => signal?.throwIfAborted());
}

type Guard = <Value>(step: () => Value) => Promise<Value>;

let guard: Guard = async (step) => step();

/** Runs a step that cannot take breaks and may be long, at a moment when nothing needs cleaning up. */
export function withoutBreaks<Value>(step: () => Value): Promise<Value> {
  return guard(step);
}

/** Lets whoever owns the process's signals prepare for such steps. */
export function guardLongSteps(given: Guard): void {
  guard = given;
}
