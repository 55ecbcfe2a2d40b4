import { toMs } from '../common/time.js';
import type { Lab } from './lab.js';
import type { Measurement, Reception } from './measure.js';
import type { Gap, FlowCounter } from './flow-counter.js';
import { hairpinHops, metricOf, type ObservedPath } from './observed-paths.js';
import type { FlowResult, PathUse } from '../results/run.js';

const MAX_OUTAGES = 32;

const optionalMs = (ns: number | undefined): number | null => (ns === undefined || !(ns >= 0) ? null : toMs(ns));

export function flowResult(
  lab: Lab,
  measurement: Measurement,
  reception: Reception,
  paths: readonly ObservedPath[],
): FlowResult {
  const { flow, receiver, counter } = reception;
  const { schedule, phases } = counter;
  const gaps = longestGaps(counter);
  const refused = lab.plan.refusedFlows?.get(flow.id);
  const { queueDrops } = measurement.observations;
  return {
    name: flow.name,
    from: flow.from.name,
    to: receiver.name,
    sent: schedule.count,
    received: counter.received,
    lost: schedule.count - counter.received,
    duplicated: counter.duplicated,
    reordered: counter.reordered,
    outageMs: toMs(Math.max(0, ...gaps.map((gap) => gap.lost)) * flow.intervalNs),
    intervalMs: flow.intervalNs / 1e6,
    recovered: schedule.count > 0 && counter.has(schedule.count - 1),
    outages: gaps.map(({ first, lost }) => ({ startMs: toMs(schedule.dueNs(first) - phases.originNs), lost })),
    lostBeforeFailure: lostBeforeFailure(counter),
    latencyMs: {
      before: optionalMs(counter.latencyBefore.value()),
      after: optionalMs(counter.latencyAfter.value()),
      max: optionalMs(counter.maxLatencyNs),
    },
    paths: paths.map(({ nodes }) => nodes.map((node) => lab.scenario.topology.name(node))),
    pathUse: paths.map((path, index) => pathUse(lab, reception, path, index)),
    hairpinnedBytes: paths.reduce((sum, { nodes, packets }) => sum + hairpinHops(nodes) * packets * flow.bytes, 0),
    stretch: stretch(paths),
    congestionLost: queueDrops ? (queueDrops.get(flow.id) ?? 0) : null,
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

/** In order of time. */
function longestGaps(counter: FlowCounter): Gap[] {
  const longest = (gaps: Gap[]): Gap[] =>
    gaps.sort((a, b) => b.lost - a.lost || a.first - b.first).slice(0, MAX_OUTAGES);
  let kept: Gap[] = [];
  for (const gap of counter.gaps()) if (kept.push(gap) > 8 * MAX_OUTAGES) kept = longest(kept);
  return longest(kept).sort((a, b) => a.first - b.first);
}

/** The run of losses that reaches the failure is its doing: those packets were on their way. */
function lostBeforeFailure(counter: FlowCounter): number {
  const { schedule, phases } = counter;
  const inFlightNs = counter.latencyBefore.value() ?? 0;
  const reached = phases.disturbedNs === Infinity ? Infinity : schedule.countBefore(phases.disturbedNs - inFlightNs);
  let lost = 0;
  for (const gap of counter.gaps()) if (gap.first + gap.lost < reached) lost += gap.lost;
  return lost;
}

function pathUse(lab: Lab, { flow, counter }: Reception, path: ObservedPath, index: number): PathUse {
  const plain = hairpinHops(path.nodes) > 0 ? 'hairpin' : index === 0 ? 'primary' : 'backup';
  const { originNs } = counter.phases;
  return {
    role: lab.control.controller?.describePath?.(flow, path.arcs) ?? plain,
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
