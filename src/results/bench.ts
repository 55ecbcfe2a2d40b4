// The result of `bench`, as `--json` prints it. docs/sweep-and-bench.md describes it for users.
import type { Result } from './run.js';

export interface BenchResult extends Pick<Result, 'version' | 'name' | 'seed' | 'scenario' | 'notices'> {
  readonly kind: 'bench';
  /** Asked for in each series. */
  readonly trials: number;
  /** False if it was interrupted, and holds only the trials that had finished. */
  readonly complete: boolean;
  readonly series: readonly Series[];
}

/** The trials of one scheme, with one detector and one set of settings, on one target. */
export interface Series extends Pick<
  Result,
  'protection' | 'target' | 'clock' | 'arch' | 'detection' | 'versions' | 'p4'
> {
  /** The scheme, and whatever else sets this series apart from the others. */
  readonly label: string;
  /** What it changes in the result's `scenario`. */
  readonly overrides: Readonly<Record<string, unknown>>;
  /** The time between the probes of the slowest flow that lost any. Each switchover time is right to within this. */
  readonly resolutionMs: number;
  /** Of the trials that have a switchover time. Null if none has. */
  readonly switchoverMs: Statistics | null;
  /** Trials that the host spoiled. They are in `trials` and in no other figure. */
  readonly spoiled: number;
  /** Trials in which some flow never came back. */
  readonly unrecovered: number;
  /** Means of a trial. Null if every trial was spoiled. */
  readonly means: Readonly<Record<'lost' | 'duplicated' | 'reordered' | 'hairpinnedBytes', number>> | null;
  readonly worstStretch: number | null;
  /** Trials that missed a limit in `expect`. Null where the scenario has none, or the series is only for comparison. */
  readonly missedExpectations: number | null;
  readonly trials: readonly Trial[];
}

export interface Statistics {
  readonly count: number;
  readonly min: number;
  readonly mean: number;
  readonly median: number;
  /** By nearest rank, so each is a value that was measured. */
  readonly p95: number;
  readonly p99: number;
  readonly max: number;
  /** A 95% confidence interval of the median, whatever the distribution. Null with fewer than six trials. */
  readonly medianCi95: readonly [number, number] | null;
}

export interface Trial {
  readonly seed: number;
  /** How much later than in the scenario its events happened. */
  readonly shiftMs: number;
  /** As in a single run's result: null if nothing was rerouted, or if the host spoiled the trial. */
  readonly switchoverMs: number | null;
  /** The longest outage of any flow, whatever its cause or its end. */
  readonly outageMs: number;
  readonly sent: number;
  readonly lost: number;
  readonly duplicated: number;
  readonly reordered: number;
  readonly hairpinnedBytes: number;
  readonly stretch: number | null;
  readonly unrecoveredFlows: number;
  readonly spoiled: boolean;
  /** Why it is spoiled. */
  readonly reasons: readonly string[];
  /** The limits in `expect` that it missed. */
  readonly missed: Result['expectations'];
}
