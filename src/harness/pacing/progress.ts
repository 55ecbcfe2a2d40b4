import { roughDuration } from '../../common/wording/words.js';
import type { RunOptions } from '../options.js';

const MS_BETWEEN_LINES = 5000;

/** Says now and then how far work in virtual time is, and how long the rest will take. Gives a function that stops it. */
export function showShare(verb: string, share: () => number, progress: RunOptions['progress']): () => void {
  if (!progress) return () => {};
  const startMs = performance.now();
  let first: { done: number; ms: number } | undefined;
  let dueMs = MS_BETWEEN_LINES;
  const ticking = setInterval(() => {
    const [done, ms] = [share(), performance.now() - startMs];
    // The start is slow while V8 warms up, so the rate is counted from the first look.
    first ??= { done, ms };
    if (ms < dueMs || !(done > first.done && done < 1)) return;
    const wholeMs = (ms - first.ms) / (done - first.done);
    // Work of hours gets a line a minute.
    dueMs = ms + Math.max(MS_BETWEEN_LINES, Math.min(60_000, wholeMs / 20));
    progress(`${Math.floor(100 * done)}% ${verb}, about ${roughDuration((wholeMs * (1 - done)) / 1000)} left`);
  }, MS_BETWEEN_LINES / 2);
  return () => clearInterval(ticking);
}
