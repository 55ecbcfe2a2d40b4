// Work that only ever awaits finished promises never lets its thread hear an abort, a timer or a socket. So the two
// places where such work passes take breaks: the virtual clock, and the controller's way to a switch.
import { platform } from './platform/platform.js';

const MS_BETWEEN_BREAKS = 50;

let lastBreakMs = performance.now();
let pending: Promise<void> | undefined;

/** The time is counted for the whole thread, so many short runs take breaks too. It throws after an abort. */
export function breakIfDue(signal: AbortSignal | undefined): Promise<void> | undefined {
  signal?.throwIfAborted();
  if (performance.now() - lastBreakMs < MS_BETWEEN_BREAKS) return undefined;
  pending ??= platform.nextTurn().then(() => {
    lastBreakMs = performance.now();
    pending = undefined;
  });
  return pending.then(() => signal?.throwIfAborted());
}
