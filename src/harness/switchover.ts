// The headline of a run: its switchover time.
import { MS, toMs } from '../common/time.js';
import type { FlowResult, TimelineEntry } from '../results/run.js';

type Outage = FlowResult['outages'][number];

/** The kinds of timeline entry that can make a flow lose packets. */
const DISTURBANCES = ['failed', 'degraded', 'left', 'event'];

/**
 * The longest outage that a disturbance caused and that the network ended by itself. It is 0 when something broke and
 * nothing was lost, and null when nothing broke or no flow was rerouted.
 */
export function switchoverMs(flows: readonly FlowResult[], timeline: readonly TimelineEntry[]): number | null {
  const disturbance = timeline.find(({ kind }) => DISTURBANCES.includes(kind));
  if (!disturbance || flows.length === 0) return null;
  if (flows.every(({ lost }) => lost === 0)) return 0;

  const repairsMs = timeline.filter(({ kind }) => kind === 'repaired').map(({ atMs }) => atMs);
  const switchovers = flows.flatMap((flow) =>
    flow.outages
      .filter((outage) => !isOverBefore(flow, outage, disturbance.atMs))
      .filter((outage) => !lastsToTheEnd(flow, outage))
      .filter((outage) => !repairsMs.some((atMs) => lastsUntil(flow, outage, atMs)))
      .map((outage) => toMs(outage.lost * flow.intervalMs * MS)),
  );
  return switchovers.length > 0 ? switchovers.reduce((longest, ms) => Math.max(longest, ms)) : null;
}

/** Outages go by the time of sending. This is when the first probe after one would arrive by the intact path. */
function endMs(flow: FlowResult, { startMs, lost }: Outage): number {
  return startMs + lost * flow.intervalMs + (flow.latencyMs.before ?? 0);
}

/** Then something else caused it. One probe's interval allows for a disturbance between two probes. */
function isOverBefore(flow: FlowResult, outage: Outage, disturbedMs: number): boolean {
  return endMs(flow, outage) + flow.intervalMs <= disturbedMs;
}

/** Then the flow never came back, and the outage's length is only that of the run. */
function lastsToTheEnd(flow: FlowResult, outage: Outage): boolean {
  return !flow.recovered && outage === flow.outages.at(-1);
}

/** Then the repair may have ended it, and not the network. */
function lastsUntil(flow: FlowResult, outage: Outage, repairedMs: number): boolean {
  return outage.startMs < repairedMs && repairedMs <= endMs(flow, outage);
}
