// One receiver's figures, all read from the fates of its probes.
import { toMs } from '../../common/time.js';
import type { Lab } from '../lab/lab.js';
import type { Measurement, Reception } from './measure.js';
import { Fates } from './fates.js';
import type { Arrival, FlowCounter } from './flow-counter.js';
import { loopEntries, loops } from './loops.js';
import { Losses } from './losses.js';
import { hairpinHops, metricOf, observedPaths, plainRole, type ObservedPath } from './observed-paths.js';
import type { FlowResult, PathUse } from '../../results/run.js';
import type { Arc } from '../../topology/topology.js';

/** All that is known of what one receiver got of one flow. */
export interface FlowRecord {
  readonly reception: Reception;
  readonly losses: Losses;
  readonly paths: readonly ObservedPath[];
  /** The scheme's word for a path, or for the start of one. */
  roleOf(arcs: readonly Arc[]): string | undefined;
}

const optionalMs = (ns: number | undefined): number | null => (ns === undefined || !(ns >= 0) ? null : toMs(ns));

export function recordOf(lab: Lab, measurement: Measurement, reception: Reception): FlowRecord {
  const { flow, receiver } = reception;
  const roleOf: FlowRecord['roleOf'] = (arcs) => lab.control.controller?.describePath?.(flow, arcs);
  const paths = observedPaths(measurement.observations.trails.get(flow.id), flow.from.node, receiver.host, roleOf);
  return {
    reception,
    losses: new Losses(new Fates(lab, measurement, reception), measurement),
    paths,
    roleOf,
  };
}

export function flowResult(lab: Lab, { observations, breakages }: Measurement, record: FlowRecord): FlowResult {
  const { reception, losses, paths } = record;
  const { flow, receiver, counter } = reception;
  const { schedule, phases, timing } = counter;
  const trail = observations.trails.get(flow.id);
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
    outageMs: toMs(losses.longest * flow.intervalNs),
    intervalMs: flow.intervalNs / 1e6,
    recovered: losses.isRecovered,
    ...(losses.hasLeft && { absent: true }),
    ...losses.figures(breakages),
    outages: losses.outages.map(({ first, lost, atRandom, isAbsent }) => ({
      startMs: toMs(schedule.dueNs(first) - phases.originNs),
      lost,
      ...(atRandom > 0 && { atRandom }),
      ...(isAbsent && { absent: true }),
    })),
    lostBeforeFailure: losses.beforeFailure,
    // A flow that never comes back has no arrival to end its last gap, and must not look well for that.
    maxGapMs: optionalMs(
      losses.longestAtEdge > 0 ? Math.max(timing.maxGapNs, losses.longestAtEdge * flow.intervalNs) : timing.maxGapNs,
    ),
    jitterMs: counter.received < 2 ? null : toMs(timing.jitterNs),
    maxJitterMs: counter.received < 2 ? null : toMs(timing.maxJitterNs),
    ...(flow.playoutNs !== undefined && { late: timing.late }),
    latencyMs: {
      before: optionalMs(counter.latencyBefore.value()),
      after: optionalMs(counter.latencyAfter.value()),
      max: optionalMs(counter.maxLatencyNs),
    },
    paths: paths.map(({ nodes }) => nodes.map((node) => lab.scenario.topology.name(node))),
    pathUse: paths.map((path, index) => pathUse(record, path, index)),
    hairpinnedBytes: paths.reduce((sum, { nodes, packets }) => sum + hairpinHops(nodes) * packets * flow.bytes, 0),
    stretch: stretch(paths.filter(({ arcs }) => !loops(arcs))),
    congestionLost: observations.drops ? losses.of('queue') : null,
    linkLost: losses.of('random'),
    mtuLost: losses.of('mtu'),
    switchoverLost: losses.of('failure', 'program', 'loop', 'unknown'),
    looped: trail ? loopEntries(trail).reduce((sum, { packets }) => sum + packets, 0) : schedule.count === 0 ? 0 : null,
    ...(flow.demand && { demand: true }),
    ...(refused === undefined ? {} : { refused }),
    series: series(counter),
    outline: outline(record),
    samples: {
      sentMs: Array.from(counter.samples, (_, index) =>
        toMs(schedule.dueNs(counter.firstSample + index) - phases.originNs),
      ),
      latencyMs: Array.from(counter.samples, optionalMs),
    },
  };
}

/** A few probes that arrived, between which nothing much changed: one in each step, and those beside each outage. */
function outline({ reception: { counter }, losses }: FlowRecord): FlowResult['outline'] {
  const { schedule, phases } = counter;
  const edges = losses.outages.flatMap((outage): Arrival[] => {
    const resumption = counter.resumptionAfter(outage);
    return resumption ? [resumption.previous, resumption] : [];
  });
  const bySequence = new Map([...counter.landmarks, ...edges, counter.last()].map((one) => [one.sequence, one]));
  const arrivals = [...bySequence.values()].filter(({ sequence }) => sequence >= 0);
  arrivals.sort((a, b) => a.sequence - b.sequence);
  const gaps = counter.gaps();
  let [gap, lost] = [gaps.next(), 0];
  const receivedUpTo = ({ sequence }: Arrival): number => {
    for (; !gap.done && gap.value.first < sequence; gap = gaps.next()) lost += gap.value.lost;
    return sequence + 1 - lost;
  };
  return {
    sentMs: arrivals.map(({ sequence }) => toMs(schedule.dueNs(sequence) - phases.originNs)),
    latencyMs: arrivals.map(({ latencyNs }) => toMs(latencyNs)),
    received: arrivals.map(receivedUpTo),
  };
}

function pathUse({ reception, roleOf }: FlowRecord, path: ObservedPath, index: number): PathUse {
  const { originNs } = reception.counter.phases;
  return {
    role: loops(path.arcs) ? 'loop' : (roleOf(path.arcs) ?? plainRole(path.nodes, index === 0)),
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
