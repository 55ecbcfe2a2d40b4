import { setTimeout } from 'node:timers/promises';
import { MS } from '../common/time.js';
import type { Lab } from '../harness/lab/lab.js';

const BEAT_MS = 10;
/** A network too big for this machine falls behind the wall clock, and does not try to catch up. */
const MAX_BEAT_MS = 50;

/** Waits for something, such as the next line of input, while time goes on. `onBeat` is called between slices. */
export async function paceUntil<Result>(lab: Lab, awaited: Promise<Result>, onBeat?: () => void): Promise<Result> {
  let isWaiting = true;
  const stop = (): boolean => (isWaiting = false);
  awaited.then(stop, stop);
  await keepPace(lab, () => {
    if (isWaiting) onBeat?.();
    return isWaiting;
  });
  return awaited;
}

/** Keeps a network's time going with the wall clock for as long as `goesOn` says so. */
export async function keepPace(lab: Lab, goesOn: () => boolean): Promise<void> {
  let lastMs = performance.now();
  while (goesOn()) {
    if (lab.network.clock.kind === 'real') {
      await lab.wait((BEAT_MS * MS) / (lab.network.clock.scale ?? 1));
      continue;
    }
    await setTimeout(BEAT_MS);
    const nowMs = performance.now();
    await lab.wait(Math.round(Math.min(nowMs - lastMs, MAX_BEAT_MS) * MS));
    lastMs = nowMs;
  }
}
