import { roughDuration } from '../common/wording/words.js';

const SECONDS_BETWEEN = { redraws: 0.1, lines: 5 };

/** Shows how far a long job is, on standard error: one line that is redrawn on a terminal, and now and then in a log. */
export function progressMeter(what: string): (done: number, total: number) => void {
  const { stderr } = process;
  let first: { done: number; seconds: number } | undefined;
  let shownAt = -Infinity;
  return (done, total) => {
    const seconds = performance.now() / 1000;
    first ??= { done, seconds };
    if (done < total && seconds - shownAt < SECONDS_BETWEEN[stderr.isTTY ? 'redraws' : 'lines']) return;
    shownAt = seconds;
    const left = ((seconds - first.seconds) * (total - done)) / (done - first.done);
    const estimate = left >= 1 && left < Infinity ? `, about ${roughDuration(left)} left` : '';
    const line = `${done} of ${total} ${what}${estimate}`;
    stderr.write(stderr.isTTY ? `\r${line}\x1b[K${done === total ? '\n' : ''}` : `${line}\n`);
  };
}
