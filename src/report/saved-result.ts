import { z } from 'zod';
import { InputError } from '../common/errors.js';
import { readText } from '../common/text.js';
import { parseJson, type Path } from '../common/yaml.js';
import { RESULT_VERSION, type ComparedResult } from '../harness/result.js';
import { ARCHITECTURES, TARGETS } from '../targets/target.js';

const MOST_BYTES = 256 * 2 ** 20;

const number = z.number();
const text = z.string();
const maybe = number.nullable();
const pair = z.tuple([number, number]);
// Keys that this release does not know are kept, so that a file is opened whole.
const object = z.looseObject;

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
  paths: z.array(z.array(text)),
  pathUse: z.array(object({ role: text, packets: number, metric: number, spansMs: z.array(pair) })),
  hairpinnedBytes: number,
  stretch: maybe,
  congestionLost: maybe,
  refused: text.optional(),
  series: object({ stepMs: number, sent: z.array(number), received: z.array(number), latencyMs: z.array(maybe) }),
  samples: object({ sentMs: z.array(number), latencyMs: z.array(maybe) }),
}).refine(({ paths, pathUse }) => paths.length === pathUse.length, '"paths" and "pathUse" differ in length');

const topology = object({
  nodes: z.array(text),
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
  reasons: z.array(text),
  lostBeforeFailure: number,
  falseDetections: number,
  lateTicks: number,
  lateSends: number,
  worstLatenessMs: number,
  socketDrops: number,
});

const result = object({
  version: z.literal(RESULT_VERSION),
  target: z.enum(TARGETS),
  clock: z.enum(['virtual', 'real']),
  arch: z.enum(ARCHITECTURES),
  name: text,
  protection: text,
  detection: object({ mode: text, intervalMs: number, multiplier: number }),
  seed: number,
  durationMs: number,
  switchoverMs: maybe,
  flows: z.array(flow),
  timeline: z.array(
    object({
      atMs: number,
      kind: text,
      text,
      nodes: z.array(text).optional(),
      links: z.array(text).optional(),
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
  expectations: z.array(
    object({
      flow: text,
      measure: z.enum(['lost', 'outageMs', 'duplicated']),
      limit: number,
      actual: number,
      met: z.boolean(),
    }),
  ),
  notices: z.array(text),
  details: z.record(text, z.unknown()),
  findings: z.array(text),
  scenario: z.record(text, z.unknown()),
  versions: z.record(text, text),
  p4: object({ file: text, sha256: text }),
});

const saved: z.ZodType<ComparedResult> = result.extend({ compared: z.array(result).optional() });

/** Opens a result that `emulate` wrote, with this or any earlier release. */
export function readResult(file: string): ComparedResult {
  const { value: document, locate } = parseJson(file, readText(file, { maxBytes: MOST_BYTES }));
  const { version } = (document ?? {}) as { version?: unknown };
  if (typeof version === 'number' && version > RESULT_VERSION) {
    throw new InputError(
      `this result has format ${version}, and this release reads up to ${RESULT_VERSION}. Upgrade p4-switchover.`,
      { file },
    );
  }
  const parsed = saved.safeParse(document);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(
    `this is not a result of \`emulate\`: at ${z.core.toDotPath(path) || 'the top'}: ${message}`,
    locate(path as Path),
  );
}
