// The figures of a flow that fit in one cell. Each is declared here once: its key in JSON, its column in flows.csv,
// and what a bench makes of it. A figure that older result files lack needs an optional schema.
import * as z from 'zod';

interface Metric {
  readonly schema: z.ZodType<number | boolean | null | undefined>;
  /** A trial of a bench holds its total over the flows. With `mean`, a series holds the mean of those totals too. */
  readonly bench?: 'total' | 'mean';
  /** Its row where runs are compared side by side. */
  readonly compared?: string;
}

const number = z.number();

export const FLOW_METRICS = {
  sent: { schema: number, bench: 'total' },
  received: { schema: number },
  lost: { schema: number, bench: 'mean', compared: 'packets lost' },
  duplicated: { schema: number, bench: 'mean' },
  reordered: { schema: number, bench: 'mean' },
  /** The longest run of lost packets, while the receiver was there, times `intervalMs`. */
  outageMs: { schema: number },
  /** The time between probes, and so the resolution of an outage. */
  intervalMs: { schema: number },
  /** Whether the last probe arrived. */
  recovered: { schema: z.boolean() },
  /** The metric of the last path to come into use, over that of the first. */
  stretch: { schema: number.nullable() },
  /** Bytes that delivered packets carried over links that only brought them back to a switch already crossed. */
  hairpinnedBytes: { schema: number, bench: 'mean', compared: 'hairpinned bytes' },
  /** Packets dropped by full queues; null where the target cannot tell. */
  congestionLost: { schema: number.nullable(), compared: 'lost to congestion' },
  /** Packets that impaired links lost at random. */
  linkLost: { schema: number.optional(), bench: 'mean' },
  /** Packets that were too big for a link. */
  mtuLost: { schema: number.optional(), bench: 'mean' },
  /** Packets lost on failed links, in switches that had no way on for them, in loops, and for no known cause. */
  switchoverLost: { schema: number.optional(), bench: 'mean' },
  /** Packets that crossed one link three times the same way, arrived or not; null where paths were not observed. */
  looped: { schema: number.nullable().optional() },
  /** The longest time between two arrivals, or an outage before the first or after the last. Null if there is neither. */
  maxGapMs: { schema: number.nullable().optional() },
  /** RFC 3550's interarrival jitter, after the last packet and at its highest. */
  jitterMs: { schema: number.nullable().optional() },
  maxJitterMs: { schema: number.nullable().optional() },
  /** For a flow with a `playout` delay: packets that arrived after their turn to be played. */
  late: { schema: number.optional() },
} as const satisfies Record<string, Metric>;

type Metrics = typeof FLOW_METRICS;
export type MetricKey = keyof Metrics;
type KeyWith<Part> = { [Key in MetricKey]: Metrics[Key] extends Part ? Key : never }[MetricKey];

export const METRIC_KEYS = Object.keys(FLOW_METRICS) as MetricKey[];
const keysWhere = (holds: (metric: Metric) => unknown): MetricKey[] =>
  METRIC_KEYS.filter((key) => holds(FLOW_METRICS[key]));

export const TOTALLED = keysWhere(({ bench }) => bench) as KeyWith<{ bench: string }>[];
export const AVERAGED = keysWhere(({ bench }) => bench === 'mean') as KeyWith<{ bench: 'mean' }>[];
export const COMPARED = keysWhere(({ compared }) => compared) as KeyWith<{ compared: string }>[];

/** An object with a value for each of these keys. */
export function byKey<Key extends string, Value>(
  keys: readonly Key[],
  valueOf: (key: Key) => Value,
): Record<Key, Value> {
  return Object.fromEntries(keys.map((key) => [key, valueOf(key)])) as Record<Key, Value>;
}

/** The part of an object's schema that holds these metrics. */
export function metricShape<Key extends MetricKey>(keys: readonly Key[]): { [Each in Key]: Metrics[Each]['schema'] } {
  return byKey(keys, (key) => FLOW_METRICS[key].schema);
}
