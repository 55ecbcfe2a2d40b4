// Work that only ever awaits finished promises never lets the process hear Ctrl-C or its sockets.
import { platform } from './platform.js';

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
