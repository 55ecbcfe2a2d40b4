// The headline of a run: its switchover time.
import { MS, toMs } from '../../common/time.js';
import type { FlowResult, TimelineEntry } from '../../results/run.js';
import type { Detection } from '../../scenario/types.js';

type Outage = FlowResult['outages'][number];

/** The kinds of timeline entry that can make a flow lose packets. */
const DISTURBANCES = ['failed', 'degraded', 'impaired', 'left', 'event'];

/**
 * The longest outage that a disturbance caused and that the network ended by itself. It is 0 when something broke and
 * nothing was lost, and null when nothing broke or no flow was rerouted.
 */
export function switchoverMs(
  flows: readonly FlowResult[],
  timeline: readonly TimelineEntry[],
  detection: Detection,
): number | null {
  const disturbance = timeline.find(({ kind }) => DISTURBANCES.includes(kind));
  if (!disturbance || flows.length === 0) return null;
  if (flows.every(({ lost }) => lost === 0)) return 0;

  const repairsMs = timeline.filter(({ kind }) => kind === 'repaired').map(({ atMs }) => atMs);
  const switchovers = flows.flatMap((flow) =>
    flow.outages
      .filter((outage) => !isOverBefore(flow, outage, disturbance.atMs))
      .filter((outage) => !lastsToTheEnd(flow, outage))
      .filter((outage) => !repairsMs.some((atMs) => lastsUntil(flow, outage, atMs)))
      .map((outage) => toMs(lostToSwitchover(flow, outage, timeline, detection) * flow.intervalMs * MS))
      .filter((ms) => ms > 0),
  );
  if (switchovers.length > 0) return switchovers.reduce((longest, ms) => Math.max(longest, ms));
  const isOnlyChance = flows.every(({ lost, linkLost, recovered }) => lost === 0 || (lost === linkLost && recovered));
  return isOnlyChance && timeline.some(({ kind }) => kind === 'failed' || kind === 'detected') ? 0 : null;
}

/** Random loss is no switchover, unless it was one silence that made a detector fire: then the link had failed. */
function lostToSwitchover(
  flow: FlowResult,
  outage: Outage,
  timeline: readonly TimelineEntry[],
  { multiplier, intervalNs }: Detection,
): number {
  const { lost, atRandom = 0 } = outage;
  if (atRandom < lost) return lost - atRandom;
  if (lost * flow.intervalMs * MS < (multiplier - 1) * intervalNs) return 0;
  const endsIt = ({ kind, atMs }: TimelineEntry): boolean => kind === 'detected' && lastsUntil(flow, outage, atMs);
  return timeline.some(endsIt) ? lost : 0;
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
