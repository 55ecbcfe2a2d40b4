// The checks of a saved sweep and of a checkpoint's lines. result.ts says what the keys mean.
import { z } from 'zod';
import { count, heading, maybe, number, object, setting, text, texts } from './common.js';
import {
  COUNTS,
  FAILURE_KINDS,
  OUTCOMES,
  type Counts,
  type FailureResult,
  type SweepHeader,
  type SweepResult,
} from './sweep.js';

/** More than the largest network's single failures and the most double ones. */
const MAX_PLANNED = 2 ** 24;

const counts = Object.fromEntries(COUNTS.map((name) => [name, count])) as Record<keyof Counts, typeof count>;
const costs = { stretch: object({ mean: number, max: number }).nullable(), worstOutageMs: maybe };

const header = {
  ...heading,
  kind: z.literal('sweep'),
  ...setting,
  fingerprint: text,
  settings: object({
    fail: z.array(z.enum(FAILURE_KINDS)),
    doubles: count,
    pairs: z.enum(['all', 'affected']),
    timed: count,
  }),
  planned: count.max(MAX_PLANNED),
  pairs: count,
};

export const headerSchema: z.ZodType<SweepHeader> = object(header);

export const failureSchema: z.ZodType<FailureResult> = object({
  index: count,
  label: text,
  links: texts,
  nodes: texts,
  ...counts,
  ...costs,
  examples: z.array(object({ from: text, to: text, outcome: z.enum(OUTCOMES), promised: z.boolean(), path: texts })),
});

export const sweepSchema: z.ZodType<SweepResult> = object({
  ...header,
  shard: object({ index: count, count }).optional(),
  complete: z.boolean(),
  totals: object(counts),
  ...costs,
  failures: z.array(failureSchema),
});
