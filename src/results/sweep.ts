// The result of `sweep`, as `--json` prints it, and a checkpoint's lines.
// docs/guides/sweep-and-bench.md describes them.
import * as z from 'zod';
import { attempts, count, heading, maybe, number, object, setting, text, texts, type Shaped } from './common.js';
import { byKey } from './flow-metrics.js';
import { COUNTS, FAILURE_KINDS, OUTCOMES } from './terms.js';

/** More than the largest network's single failures and the most double ones. */
const MAX_PLANNED = 2 ** 24;

const counts = byKey(COUNTS, () => count);

const costs = {
  /** Of recovered pairs: the metric of the path that was seen, over that of the intact path. */
  stretch: object({ mean: number, max: number }).nullable(),
  /** The longest outage among the timed pairs that recovered. Null if none did, or if the host spoiled the timing. */
  worstOutageMs: maybe,
  /** How many outages that is the longest of. */
  timedPairs: count.optional(),
};

const settings = object({
  fail: z.array(z.enum(FAILURE_KINDS)),
  /** How many double failures to sample. */
  doubles: count,
  /** Whether every pair is probed under every failure, or only those whose path it cuts. */
  pairs: z.enum(['all', 'affected']),
  /** How many of the pairs that a failure cuts have their outage timed. */
  timed: count,
});

/** What all the shards of one sweep have in common. */
export const headerSchema = object({
  ...heading,
  kind: z.literal('sweep'),
  ...setting,
  /** A hash of all that shapes the result. Work is resumed and merged only where it is the same. */
  fingerprint: text,
  settings,
  /** How many failures the whole sweep has. */
  planned: count.max(MAX_PLANNED),
  /** Ordered pairs of switches that the intact network connects; for multicast, of a source and a receiver. */
  pairs: count,
  /** The traffic matrix, if any. Its loads are its demands weighted onto the paths that probes were seen to take. */
  matrix: object({ demands: count, totalBps: number, method: text }).optional(),
});

/** What a failure does to the traffic matrix, once the scheme has done all that it will. */
const load = object({
  /** What is offered to the busiest direction of any link, over its bandwidth. Null where no link in use has one. */
  utilisation: maybe,
  busiest: object({ link: text, from: text, to: text }).nullable(),
  /** The same with nothing broken. */
  intactUtilisation: maybe,
  /** What all links are offered together, over that with nothing broken. Detours and hairpins raise it. */
  relativeLoad: number,
  /** Demand that does not arrive though a path is left; that has no path left; and that full links would drop. */
  droppedBps: number,
  cutOffBps: number,
  overCapacityBps: number,
  /** The demands that crossed the failure and still arrive, as [stretch, bits a second] in order of stretch. */
  stretches: z.array(z.tuple([number, number])),
});

const example = object({
  from: text,
  to: text,
  outcome: z.enum(OUTCOMES),
  /** Whether `plan` called it protected. */
  promised: z.boolean(),
  /** The start of the path that its probe was seen to take. */
  path: texts,
});

export const failureSchema = object({
  /** Its place among the whole sweep's failures, from 0. */
  index: count,
  label: text,
  links: texts,
  nodes: texts,
  ...counts,
  ...costs,
  /** The first few pairs that were dropped or looped, broken promises first. */
  examples: z.array(example),
  load: load.optional(),
  timeScale: setting.timeScale,
  attempts,
});

/** Shards count from 1. */
const shard = object({ index: count, count });

export const sweepSchema = headerSchema.extend({
  shard: shard.optional(),
  /** Whether it holds every failure of the sweep, or of its shard. */
  complete: z.boolean(),
  totals: object(counts),
  ...costs,
  failures: z.array(failureSchema),
});

export type SweepSettings = Shaped<typeof settings>;
export type SweepHeader = Shaped<typeof headerSchema>;
export type Example = Shaped<typeof example>;
export type FailureResult = Shaped<typeof failureSchema>;
export type FailureLoad = Shaped<typeof load>;
export type Shard = Shaped<typeof shard>;
export type SweepResult = Shaped<typeof sweepSchema>;
