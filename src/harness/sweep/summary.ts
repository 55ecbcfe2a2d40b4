// Adds up a sweep's failures, from one run or from the shards of many.
import { InputError } from '../../common/errors.js';
import { workAt } from './checkpoint.js';
import type { FailureResult, Shard, SweepHeader, SweepResult } from '../../results/sweep.js';
import { COUNTS } from '../../results/terms.js';
import { noCounts, roundStretch } from './tally.js';

export const WHOLE: Shard = { index: 1, count: 1 };

/** Every Nth failure, so that links, switches and double failures are shared evenly. */
export function indexesOf(planned: number, { index, count }: Shard): number[] {
  return Array.from({ length: planned }, (_, place) => place).filter((place) => place % count === index - 1);
}

export function summarise(header: SweepHeader, finished: readonly FailureResult[], shard = WHOLE): SweepResult {
  const byIndex = new Map(finished.map((failure) => [failure.index, failure]));
  const wanted = indexesOf(header.planned, shard);
  const failures = wanted.flatMap((index) => byIndex.get(index) ?? []);
  const totals = noCounts();
  for (const failure of failures) for (const name of COUNTS) totals[name] += failure[name];
  const stretchSum = failures.reduce((sum, { stretch, recovered }) => sum + (stretch?.mean ?? 0) * recovered, 0);
  const worstStretch = greatest(failures.map(({ stretch }) => stretch?.max ?? null));
  const timeScale = greatest(failures.map((failure) => failure.timeScale ?? null));
  return {
    ...header,
    ...(timeScale !== null && { timeScale }),
    ...(shard.count > 1 && { shard }),
    complete: failures.length === wanted.length,
    totals,
    stretch: worstStretch === null ? null : { mean: roundStretch(stretchSum / totals.recovered), max: worstStretch },
    worstOutageMs: greatest(failures.map(({ worstOutageMs }) => worstOutageMs)),
    ...(failures.every(({ timedPairs }) => timedPairs !== undefined) && {
      timedPairs: failures.reduce((sum, { timedPairs = 0 }) => sum + timedPairs, 0),
    }),
    failures,
  };
}

/** Joins the shards of one sweep: folders that `--out` named, the checkpoints in them, or `--json` output. */
export function mergeSweeps(paths: readonly string[]): SweepResult {
  const work = paths.flatMap(workAt);
  if (work.length === 0) throw new InputError('there is nothing to merge.');
  const [first] = work;
  const stranger = work.find(({ header }) => header.fingerprint !== first.header.fingerprint);
  if (stranger) {
    const reason = `this is another sweep than ${first.file}: its scenario, flags, P4 program or version differ.`;
    throw new InputError(reason, { file: stranger.file });
  }
  return summarise(
    first.header,
    work.flatMap(({ failures }) => failures),
  );
}

/** Null where no value is known. */
export function greatest(values: readonly (number | null)[]): number | null {
  return values.reduce((most, value) => (value === null ? most : Math.max(most ?? value, value)), null);
}
