// The check of a saved bench. result.ts says what the keys mean.
import { z } from 'zod';
import { count, expectations, heading, mapping, maybe, number, object, setting, text, texts } from './common.js';
import type { BenchResult } from './bench.js';

const costs = { lost: number, duplicated: number, reordered: number, hairpinnedBytes: number };

const trial = object({
  seed: number,
  shiftMs: number,
  switchoverMs: maybe,
  outageMs: number,
  sent: number,
  ...costs,
  stretch: maybe,
  unrecoveredFlows: count,
  spoiled: z.boolean(),
  reasons: texts,
  missed: expectations,
});

const statistics = object({
  count,
  min: number,
  mean: number,
  median: number,
  p95: number,
  p99: number,
  max: number,
  medianCi95: z.tuple([number, number]).nullable(),
});

const series = object({
  label: text,
  ...setting,
  overrides: mapping,
  resolutionMs: number,
  switchoverMs: statistics.nullable(),
  spoiled: count,
  unrecovered: count,
  means: object(costs).nullable(),
  worstStretch: maybe,
  missedExpectations: count.nullable(),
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

export const benchSchema: z.ZodType<BenchResult> = object({
  ...heading,
  kind: z.literal('bench'),
  trials: count,
  complete: z.boolean(),
  series: z.array(series).min(1),
});
