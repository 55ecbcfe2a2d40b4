// The result of one run, as `emulate --json` prints it. docs/reference/results.md describes it for users.
// Times are milliseconds from the scenario's start, on the clock that `clock` names.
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
import { byKey, METRIC_KEYS, metricShape } from './flow-metrics.js';
import { IMPACT_ENDS, LOSS_CAUSES } from './terms.js';

const pair = z.tuple([number, number]);

const pathUse = object({
  /** "primary", "hairpin" or "backup", unless the scheme has a better word. */
  role: text,
  packets: number,
  metric: number,
  /** When packets arrived by it, as [first, last] pairs. */
  spansMs: z.array(pair),
});

const loss = object({
  cause: z.enum(LOSS_CAUSES),
  /** A link, one direction of a link, a switch, a loop's switches or a host. Left out where it is unknown. */
  place: text.optional(),
  /** What a host found wrong with them. */
  reason: text.optional(),
  packets: number,
});

/** The longest outage, with one kind of end, that one failure gave a flow. It is 0 ms if the flow moved without loss. */
const impact = object({
  /** Its index in the run's `failures`. */
  failure: count,
  startMs: number,
  outageMs: number,
  end: z.enum(IMPACT_ENDS),
});

const failure = object({
  /** An `impair` that loses everything is a failure, and so may be an `event`: a write, or one of a scheme's own. */
  kind: z.enum(['fail', 'impair', 'leave', 'event']),
  label: text,
  atMs: number,
  /** The longest of its outages that rerouting ended. */
  switchoverMs: maybe,
  /** How many flows had an outage with each end. All are 0 if it touched no flow. */
  flows: object(byKey(IMPACT_ENDS, () => count)),
});

const flow = object({
  name: text,
  from: text,
  to: text,
  ...metricShape(METRIC_KEYS),
  /** They add up to `lost`. A cause with none is left out. */
  lostBy: object(byKey(LOSS_CAUSES, () => number.optional())).optional(),
  /** The places and causes that took most, at most 16. */
  losses: z.array(loss).optional(),
  impacts: z.array(impact).optional(),
  /** True if the receiver had left, or had not come, when the last probe was sent. */
  absent: z.boolean().optional(),
  /** The longest runs of lost packets, at most 32, in order of time. `startMs` is when the first was sent. */
  outages: z.array(
    object({
      startMs: number,
      lost: number,
      /** How many of them, at its two ends, links lost at random. Left out if none. */
      atRandom: number.optional(),
      /** True if the receiver was absent. */
      absent: z.boolean().optional(),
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
  /** A probe that arrived in each of those steps, and those beside each outage, with how many had been received up to it. */
  outline: object({ sentMs: z.array(number), latencyMs: z.array(number), received: z.array(number) }).optional(),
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
  /** The time that the mean is over, where the link was still sending after the end of the run. */
  spanMs: number.optional(),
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
  /** The longest outage that a failure caused and rerouting ended. Null if there is none, or if the host spoiled the run. */
  switchoverMs: maybe,
  /** Whether outages were read from each probe's fate, or only from which probes arrived. */
  rule: z.enum(['fates', 'black-box']).optional(),
  failures: z.array(failure).optional(),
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
export type FailureOutcome = Shaped<typeof failure>;
export type Loss = Shaped<typeof loss>;
export type PathUse = Shaped<typeof pathUse>;
export type TimelineEntry = Shaped<typeof timelineEntry>;
export type LinkLoad = Shaped<typeof linkLoad>;
export type TopologySummary = Shaped<typeof topology>;
export type Noise = Shaped<typeof noise>;
export type ExpectationResult = Shaped<typeof expectation>;
