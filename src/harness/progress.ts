import { roughDuration } from '../common/words.js';
import type { RunOptions } from './options.js';

const MS_BETWEEN_LINES = 5000;

/** Says now and then how far work in virtual time is, and how long the rest will take. Gives a function that stops it. */
export function showShare(verb: string, share: () => number, progress: RunOptions['progress']): () => void {
  if (!progress) return () => {};
  const startMs = performance.now();
  let dueMs = MS_BETWEEN_LINES;
  const ticking = setInterval(() => {
    const [done, takenMs] = [share(), performance.now() - startMs];
    if (takenMs < dueMs || !(done > 0 && done < 1)) return;
    // Work of hours gets a line a minute.
    dueMs = takenMs + Math.min(60_000, takenMs / done / 20);
    progress(`${Math.floor(100 * done)}% ${verb}, about ${roughDuration((takenMs * (1 - done)) / done / 1000)} left`);
  }, MS_BETWEEN_LINES);
  return () => clearInterval(ticking);
}
