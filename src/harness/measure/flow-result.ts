import { toMs } from '../../common/time.js';
import type { Lab } from '../lab/lab.js';
import type { Measurement, Reception } from './measure.js';
import type { Gap, FlowCounter } from './flow-counter.js';
import { loopEntries, loops } from './loops.js';
import { LossCauses } from './loss-causes.js';
import { hairpinHops, metricOf, type ObservedPath } from './observed-paths.js';
import type { FlowResult, PathUse } from '../../results/run.js';

const MAX_OUTAGES = 32;

type Outage = Gap & { readonly atRandom: number };

const optionalMs = (ns: number | undefined): number | null => (ns === undefined || !(ns >= 0) ? null : toMs(ns));

export function flowResult(
  lab: Lab,
  measurement: Measurement,
  reception: Reception,
  paths: readonly ObservedPath[],
): FlowResult {
  const { flow, receiver, counter } = reception;
  const { schedule, phases } = counter;
  const { queueDrops, linkDrops, trails } = measurement.observations;
  const causes = new LossCauses(reception, linkDrops, paths);
  const gaps = longestGaps(counter, causes);
  const trail = trails.get(flow.id);
  const refused = lab.plan.refusedFlows?.get(flow.id);
  return {
    name: flow.name,
    from: flow.from.name,
    to: receiver.name,
    sent: schedule.count,
    received: counter.received,
    lost: schedule.count - counter.received,
    duplicated: counter.duplicated,
    reordered: counter.reordered,
    outageMs: toMs(longestGap(counter) * flow.intervalNs),
    intervalMs: flow.intervalNs / 1e6,
    recovered: causes.isRecovered((arc) => lab.faults.losesAll(arc)),
    outages: gaps.map(({ first, lost, atRandom }) => ({
      startMs: toMs(schedule.dueNs(first) - phases.originNs),
      lost,
      ...(atRandom > 0 && { atRandom }),
    })),
    lostBeforeFailure: lostBeforeFailure(counter, causes),
    latencyMs: {
      before: optionalMs(counter.latencyBefore.value()),
      after: optionalMs(counter.latencyAfter.value()),
      max: optionalMs(counter.maxLatencyNs),
    },
    paths: paths.map(({ nodes }) => nodes.map((node) => lab.scenario.topology.name(node))),
    pathUse: paths.map((path, index) => pathUse(lab, reception, path, index)),
    hairpinnedBytes: paths.reduce((sum, { nodes, packets }) => sum + hairpinHops(nodes) * packets * flow.bytes, 0),
    stretch: stretch(paths.filter(({ arcs }) => !loops(arcs))),
    congestionLost: queueDrops ? (queueDrops.get(flow.id) ?? 0) : null,
    ...causes.counts(queueDrops?.get(flow.id) ?? 0),
    looped: trail ? loopEntries(trail).reduce((sum, { packets }) => sum + packets, 0) : schedule.count === 0 ? 0 : null,
    ...(flow.demand && { demand: true }),
    ...(refused === undefined ? {} : { refused }),
    series: series(counter),
    samples: {
      sentMs: Array.from(counter.samples, (_, index) =>
        toMs(schedule.dueNs(counter.firstSample + index) - phases.originNs),
      ),
      latencyMs: Array.from(counter.samples, optionalMs),
    },
  };
}

function longestGap(counter: FlowCounter): number {
  let longest = 0;
  for (const { lost } of counter.gaps()) longest = Math.max(longest, lost);
  return longest;
}

/** In order of time. A link's bursts of loss do not crowd out the switchovers. */
function longestGaps(counter: FlowCounter, causes: LossCauses): Outage[] {
  const own = ({ lost, atRandom }: Outage): number => lost - atRandom;
  const longest = (gaps: Outage[]): Outage[] =>
    gaps.sort((a, b) => own(b) - own(a) || b.lost - a.lost || a.first - b.first).slice(0, MAX_OUTAGES);
  let kept: Outage[] = [];
  for (const gap of counter.gaps()) {
    if (kept.push({ ...gap, atRandom: causes.randomAtEnds(gap) }) > 8 * MAX_OUTAGES) kept = longest(kept);
  }
  return longest(kept).sort((a, b) => a.first - b.first);
}

/** The run of losses that reaches the failure is its doing: those packets were on their way. */
function lostBeforeFailure(counter: FlowCounter, causes: LossCauses): number {
  const { schedule, phases } = counter;
  const inFlightNs = counter.latencyBefore.value() ?? 0;
  const reached = phases.disturbedNs === Infinity ? Infinity : schedule.countBefore(phases.disturbedNs - inFlightNs);
  let lost = 0;
  for (const gap of counter.gaps()) if (gap.first + gap.lost < reached) lost += causes.unexplained(gap);
  return lost;
}

function pathUse(lab: Lab, { flow, counter }: Reception, path: ObservedPath, index: number): PathUse {
  const plain = hairpinHops(path.nodes) > 0 ? 'hairpin' : index === 0 ? 'primary' : 'backup';
  const { originNs } = counter.phases;
  return {
    role: loops(path.arcs) ? 'loop' : (lab.control.controller?.describePath?.(flow, path.arcs) ?? plain),
    packets: path.packets,
    metric: metricOf(path),
    spansMs: path.spans.map(([first, last]) => [toMs(first - originNs), toMs(last - originNs)]),
  };
}

function stretch(paths: readonly ObservedPath[]): number | null {
  if (paths.length === 0) return null;
  const [first, last] = [metricOf(paths[0]), metricOf(paths[paths.length - 1])];
  return first === 0 ? 1 : Math.round((1000 * last) / first) / 1000;
}

function series({ steps, stepNs, schedule, phases }: FlowCounter): FlowResult['series'] {
  const dueBy = (step: number): number => schedule.countBefore(phases.originNs + step * stepNs);
  return {
    stepMs: stepNs / 1e6,
    sent: steps.map((_, step) => dueBy(step + 1) - dueBy(step)),
    received: steps.map(({ count }) => count),
    latencyMs: steps.map((step) => optionalMs(step.value())),
  };
}
