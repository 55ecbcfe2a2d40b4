// The result of `bench`, as `--json` prints it. docs/guides/sweep-and-bench.md describes it for users.
import * as z from 'zod';
import {
  attempts,
  count,
  expectation,
  heading,
  mapping,
  maybe,
  number,
  object,
  setting,
  text,
  texts,
  type Shaped,
} from './common.js';
import { AVERAGED, byKey, metricShape, TOTALLED } from './flow-metrics.js';
import { UNTIMED } from './terms.js';

/** A trial on real switches beside the embedded trial with the same seed. */
const agreement = object({
  /** The embedded trial's switchover time. */
  embeddedMs: maybe,
  /** The largest difference in any flow's outage, and in its mean latency before or after the failure. */
  outageProbes: number,
  latencyMs: number,
  agrees: z.boolean(),
});

/** Of a whole run. `looped` is left out where paths were not observed. */
const troubles = { detections: number.optional(), flaps: number.optional(), looped: number.optional() };

const trial = object({
  seed: number,
  /** How much later than in the scenario its events happened. */
  shiftMs: number,
  /** As in a single run's result: null if nothing was rerouted, or if the host spoiled the trial. */
  switchoverMs: maybe,
  /** Why it has none. */
  untimed: z.enum(UNTIMED).optional(),
  maxGapMs: maybe.optional(),
  /** The longest outage of any flow, whatever its cause or its end. */
  outageMs: number,
  ...metricShape(TOTALLED),
  ...troubles,
  stretch: maybe,
  unrecoveredFlows: count,
  spoiled: z.boolean(),
  /** Why it is spoiled. */
  reasons: texts,
  /** The limits in `expect` that it missed. */
  missed: z.array(expectation),
  timeScale: setting.timeScale,
  attempts,
  /** Where the bench has both targets, and the trial is not spoiled. */
  agreement: agreement.optional(),
});

const statistics = object({
  count,
  min: number,
  mean: number,
  median: number,
  /** By nearest rank, so each is a value that was measured. */
  p95: number,
  p99: number,
  max: number,
  /** A 95% confidence interval of the median, whatever the distribution. Null with fewer than six trials. */
  medianCi95: z.tuple([number, number]).nullable(),
});

/** The trials of one scheme, with one detector and one set of settings, on one target. */
const series = object({
  /** The scheme, and whatever else sets this series apart from the others. */
  label: text,
  ...setting,
  /** What it changes in the result's `scenario`. */
  overrides: mapping,
  /** The time between the probes of the slowest flow that lost any. Each switchover time is right to within this. */
  resolutionMs: number,
  /** Of the trials that have a switchover time. Null if none has. */
  switchoverMs: statistics.nullable(),
  /** How many of the others have none, for each reason. A reason with no trial is left out. */
  untimed: object(byKey(UNTIMED, () => count.optional())).optional(),
  /** Trials that the host spoiled. They are in `trials` and in no other figure. */
  spoiled: count,
  /** Trials in which some flow never came back. */
  unrecovered: count,
  /** Means of a trial. Null if every trial was spoiled. */
  means: object({ ...metricShape(AVERAGED), ...troubles }).nullable(),
  worstStretch: maybe,
  /** Trials that missed a limit in `expect`. Null where the scenario has none, or the series is only for comparison. */
  missedExpectations: count.nullable(),
  /** How many trials have an `agreement`, and how many of those agree. */
  agreement: object({ compared: count, agreed: count }).optional(),
  trials: z.array(trial),
})
  .refine(({ spoiled, trials }) => spoiled === trials.filter((one) => one.spoiled).length, {
    path: ['spoiled'],
    error: 'this disagrees with "trials"',
  })
  .refine(
    ({ missedExpectations, trials }) =>
      !missedExpectations || trials.some(({ spoiled, missed }) => !spoiled && missed.length > 0),
    { path: ['missedExpectations'], error: 'this disagrees with "trials"' },
  );

export const benchSchema = object({
  ...heading,
  kind: z.literal('bench'),
  /** Asked for in each series. */
  trials: count,
  /** False if it was interrupted, and holds only the trials that had finished. */
  complete: z.boolean(),
  series: z.array(series).min(1),
});

export type BenchResult = Shaped<typeof benchSchema>;
export type Series = Shaped<typeof series>;
export type Statistics = Shaped<typeof statistics>;
export type Agreement = Shaped<typeof agreement>;
export type Trial = Shaped<typeof trial>;
