// The result of one run, as `emulate --json` prints it. docs/reference/results.md describes it for users.
// Times are milliseconds from the scenario's start, on the clock that `clock` names.
import * as z from 'zod';
import {
  attempts,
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
import { METRIC_KEYS, metricShape } from './flow-metrics.js';

const pair = z.tuple([number, number]);

const pathUse = object({
  /** "primary", "hairpin" or "backup", unless the scheme has a better word. */
  role: text,
  packets: number,
  metric: number,
  /** When packets arrived by it, as [first, last] pairs. */
  spansMs: z.array(pair),
});

const flow = object({
  name: text,
  from: text,
  to: text,
  ...metricShape(METRIC_KEYS),
  /** The longest runs of lost packets, at most 32, in order of time. `startMs` is when the first was sent. */
  outages: z.array(
    object({
      startMs: number,
      lost: number,
      /** How many of them, at its two ends, links lost at random. Left out if none. */
      atRandom: number.optional(),
    }),
  ),
  /** Packets lost that were due before the first event, but for those that links lost at random or as too big. */
  lostBeforeFailure: number,
  /** Means of packets sent before the first event, and of those sent from then until the next restoration. */
  latencyMs: object({ before: maybe, after: maybe, max: maybe }),
  paths: z.array(texts),
  /** One for each of `paths`. */
  pathUse: z.array(pathUse),
  /** True for a flow that carries part of the traffic matrix. */
  demand: z.boolean().optional(),
  /** Why the flow was not admitted. */
  refused: text.optional(),
  /** The whole run in at most 200 steps, by time of sending. */
  series: object({ stepMs: number, sent: z.array(number), received: z.array(number), latencyMs: z.array(maybe) }),
  /** At most 300 consecutive probes around the first event. A lost one has no latency. */
  samples: object({ sentMs: z.array(number), latencyMs: z.array(maybe) }),
}).refine(({ paths, pathUse }) => paths.length === pathUse.length, '"paths" and "pathUse" differ in length');

const timelineEntry = object({
  atMs: number,
  /**
   * What the scenario did: failed, repaired, degraded, impaired, joined, left, paused, resumed, restarted, disconnected, event.
   * What was observed: detected, link-up, switched, looped, restored (a flow's first packet after an outage). Schemes add more.
   */
  kind: text,
  text,
  nodes: texts.optional(),
  links: texts.optional(),
  flow: text.optional(),
});

const linkLoad = object({
  link: text,
  from: text,
  to: text,
  packets: number,
  bytes: number,
  queueDrops: number,
  /** Probes that it lost at random, and that were too big for it. */
  lossDrops: number.optional(),
  mtuDrops: number.optional(),
  /** The mean over the run, as a share of the link's full bandwidth; null where that has no limit. */
  utilisation: maybe,
});

const topology = object({
  nodes: texts,
  links: z.array(
    object({ name: text, between: z.tuple([text, text]), metric: pair, delayMs: number, bandwidthBps: maybe }),
  ),
  /** [longitude, latitude] for each of `nodes`, or null. */
  positions: z.array(pair.nullable()),
}).refine(
  ({ nodes, links }) => links.every(({ between }) => between.every((end) => nodes.includes(end))),
  'a link names a switch that is not in "nodes"',
);

const noise = object({
  /** Whether the host, and not only the failure, may have shaped the outage. */
  spoiled: z.boolean(),
  reasons: texts,
  lostBeforeFailure: number,
  falseDetections: number,
  lateTicks: number,
  lateSends: number,
  worstLatenessMs: number,
  socketDrops: number,
});

const result = object({
  ...heading,
  ...setting,
  durationMs: number,
  /** The longest outage that a failure caused and a flow recovered from. Null if none did, or if the host spoiled the run. */
  switchoverMs: maybe,
  flows: z.array(flow),
  timeline: z.array(timelineEntry),
  /** How often a switch found a port down, and how often that port's link was impaired but not cut. */
  detections: object({ total: number, flaps: number }).optional(),
  /** One for each direction that carried or dropped a probe. */
  links: z.array(linkLoad),
  topology,
  /** Real-time targets only. */
  noise: noise.optional(),
  attempts,
  expectations: z.array(expectation),
  /** The scheme's own findings, as data and as sentences. */
  details: mapping,
  findings: texts,
});

/** A result with runs of the same scenario under other schemes beside it. */
export const emulateSchema = result.extend({ compared: z.array(result).optional() });

export type Result = Shaped<typeof result>;
export type ComparedResult = Shaped<typeof emulateSchema>;
export type FlowResult = Shaped<typeof flow>;
export type PathUse = Shaped<typeof pathUse>;
export type TimelineEntry = Shaped<typeof timelineEntry>;
export type LinkLoad = Shaped<typeof linkLoad>;
export type TopologySummary = Shaped<typeof topology>;
export type Noise = Shaped<typeof noise>;
export type ExpectationResult = Shaped<typeof expectation>;
