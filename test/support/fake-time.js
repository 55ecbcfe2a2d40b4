import { setImmediate } from 'node:timers/promises';
import { US } from '#src/common/time.js';

const STEP_NS = 50 * US;

/** A `Timebase` that moves only when told to, so that what is timed by it does the same on any host. */
export function fakeTime() {
  let nowNs = 0;
  return {
    now: () => nowNs,
    // So little that a timer never sleeps, and looks again at each turn of the event loop.
    toReal: (ns) => ns * 1e-9,
    stall: (ns) => void (nowNs += ns),
    async passTo(timeNs) {
      for (; ; nowNs += STEP_NS) {
        await setImmediate();
        if (nowNs >= timeNs) return;
      }
    },
  };
}
