// The check of a saved run. harness/result.ts says what the keys mean.
import { z } from 'zod';
import type { ComparedResult } from './run.js';
import { expectations, heading, mapping, maybe, number, object, setting, text, texts } from './common.js';

const pair = z.tuple([number, number]);

const flow = object({
  name: text,
  from: text,
  to: text,
  sent: number,
  received: number,
  lost: number,
  duplicated: number,
  reordered: number,
  outageMs: number,
  intervalMs: number,
  recovered: z.boolean(),
  outages: z.array(object({ startMs: number, lost: number })),
  lostBeforeFailure: number,
  latencyMs: object({ before: maybe, after: maybe, max: maybe }),
  paths: z.array(texts),
  pathUse: z.array(object({ role: text, packets: number, metric: number, spansMs: z.array(pair) })),
  hairpinnedBytes: number,
  stretch: maybe,
  congestionLost: maybe,
  refused: text.optional(),
  series: object({ stepMs: number, sent: z.array(number), received: z.array(number), latencyMs: z.array(maybe) }),
  samples: object({ sentMs: z.array(number), latencyMs: z.array(maybe) }),
}).refine(({ paths, pathUse }) => paths.length === pathUse.length, '"paths" and "pathUse" differ in length');

const topology = object({
  nodes: texts,
  links: z.array(
    object({ name: text, between: z.tuple([text, text]), metric: pair, delayMs: number, bandwidthBps: maybe }),
  ),
  positions: z.array(pair.nullable()),
}).refine(
  ({ nodes, links }) => links.every(({ between }) => between.every((end) => nodes.includes(end))),
  'a link names a switch that is not in "nodes"',
);

const noise = object({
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
  switchoverMs: maybe,
  flows: z.array(flow),
  timeline: z.array(
    object({
      atMs: number,
      kind: text,
      text,
      nodes: texts.optional(),
      links: texts.optional(),
      flow: text.optional(),
    }),
  ),
  links: z.array(
    object({
      link: text,
      from: text,
      to: text,
      packets: number,
      bytes: number,
      queueDrops: number,
      utilisation: maybe,
    }),
  ),
  topology,
  noise: noise.optional(),
  expectations,
  details: mapping,
  findings: texts,
});

export const emulateSchema: z.ZodType<ComparedResult> = result.extend({ compared: z.array(result).optional() });
