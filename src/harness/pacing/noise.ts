// Whether the host, and not only the scenario, shaped a real-time run. docs/guides/bmv2.md gives the rules for users.
import { MS, toMs } from '../../common/time.js';
import { detectionTimeNs } from '../../controller/common-entries.js';
import { impairedLinks } from '../../scenario/impairments.js';
import type { HostNoise, Lateness } from '../../targets/target.js';
import type { Topology } from '../../topology/topology.js';
import type { Verdict } from '../lab/event-log.js';
import type { Lab } from '../lab/lab.js';
import type { Measurement } from '../measure/measure.js';
import type { FlowResult, Noise } from '../../results/run.js';
import { reactionOf } from '../../controller/scheme.js';

/** A stall shapes an outage when it is longer than this, and than this share of the outage. */
const TOLERANCE_NS = 2 * MS;
const TOLERANCE_SHARE = 0.1;

/** How long after a repair a switch's report of the failure may still be on its way. */
const REPORT_NS = 10 * MS;

/** The probes on each side of an outage whose latency is compared with that of their neighbours. */
const EDGE_PROBES = 3;
const NEIGHBOUR_PROBES = 30;

/** A time in which a stall would change a figure. */
interface Window {
  readonly startNs: number;
  readonly endNs: number;
}

/** The probes that looped and still reached a receiver. */
interface Loops {
  readonly intervalNs: number;
  /** The time that each spent in switches. */
  readonly heldNs: readonly number[];
}

type Judged = Pick<Lab, 'scenario' | 'eventLog'>;

export function judgeNoise(
  lab: Judged,
  measurement: Measurement,
  flows: readonly FlowResult[],
  host: HostNoise,
): Noise {
  const { phases } = measurement;
  const isCongested = flows.some(({ congestionLost }) => congestionLost);
  const lostBeforeFailure = isCongested ? 0 : sum(flows.map((flow) => lostUnprovoked(flow, lab)));
  const endNs = phases.originNs + phases.durationNs;
  const falseDetections = lab.eventLog.verdicts.filter(
    (verdict) => verdict.atNs <= endNs && isFalse(verdict, lab),
  ).length;

  const windows = sensitiveWindows(lab, flows, phases.originNs);
  const stall = (what: string, records: readonly Lateness[]): string | false => {
    const worstNs = worstOf(records.filter((record) => windows.some((window) => shapes(record, window))));
    return worstNs > 0 && `${what} ${toMs(worstNs).toFixed(1)} ms late during a switchover`;
  };
  const loops = loopsOf(measurement, host);
  const slowLoopNs = worstHeldInLoop(loops);
  const reasons = [
    lostBeforeFailure > 0 && `packets were lost while nothing was broken (${lostBeforeFailure})`,
    falseDetections > 0 && `working links were found down (${falseDetections})`,
    host.socketDrops > 0 && `the harness's own sockets dropped packets (${host.socketDrops})`,
    stall('ticks were', host.lateTicks),
    stall('probes were sent', host.lateSends),
    stall('a link passed frames on', host.lateFrames ?? []),
    stall('a failure or repair was complete', host.slowChanges),
    waitsForController(lab) && stall('the controller ran', host.lateControl),
    slowLoopNs > 0 && `switches held a looping packet for ${toMs(slowLoopNs).toFixed(1)} ms`,
    !hasQueues(lab) &&
      impairedLinks(lab.scenario).size === 0 &&
      stall(
        'a switch forwarded',
        // A probe that got out of a loop is late by the scenario's own design.
        flows.flatMap((flow, index) => (loops[index]?.heldNs.length ? [] : slowProbes(flow, lab, phases.originNs))),
      ),
  ].filter((reason) => reason !== false);

  return {
    spoiled: reasons.length > 0,
    reasons,
    lostBeforeFailure,
    falseDetections,
    lateTicks: host.lateTicks.length,
    lateSends: host.lateSends.length,
    worstLatenessMs: toMs(worstOf([...host.lateTicks, ...host.lateSends])),
    socketDrops: host.socketDrops,
  };
}

/** A flow that gets nothing through is the program's doing, as is one whose switch has yet to join. */
function lostUnprovoked(flow: FlowResult, { scenario, eventLog }: Judged): number {
  // A link that is lossy from the start may be found down at any time, and a scheme may then lose packets.
  const startsIncomplete =
    scenario.events.some(({ kind }) => kind === 'join') || eventLog.verdicts.some(({ isFlap }) => isFlap);
  return flow.received === 0 || startsIncomplete ? 0 : flow.lostBeforeFailure;
}

/**
 * A short failure can be over before the switches have reported it, and a repair is arranged a little before it is
 * made. A switch that has just been programmed again may hear that its neighbours still find it down.
 */
function isFalse({ isTrue, atNs, arc }: Verdict, { scenario, eventLog }: Judged): boolean {
  if (isTrue) return false;
  const patienceNs = detectionTimeNs(scenario.detection) + REPORT_NS;
  const isRecent = (mendedNs: number): boolean => atNs >= mendedNs - REPORT_NS && atNs <= mendedNs + patienceNs;
  const ends = [arc.from, arc.to];
  const wasJustMended = eventLog.events.some(
    ({ event, atNs: mendedNs }) =>
      (event.kind === 'restore' || event.kind === 'join') &&
      isRecent(mendedNs) &&
      (event.subject.links.includes(arc.link) || event.subject.nodes.some((node) => ends.includes(node))),
  );
  const wasJustProgrammed = eventLog.entries.some(
    ({ kind, nodes, atNs: mendedNs }) =>
      kind === 'programmed' && isRecent(mendedNs) && ends.some((end) => nodes?.includes(scenario.topology.name(end))),
  );
  return !wasJustMended && !wasJustProgrammed;
}

/** The time from each failure to its detection, where a stall could hide an outage, and the outages that ended. */
function sensitiveWindows({ scenario, eventLog }: Judged, flows: readonly FlowResult[], originNs: number): Window[] {
  const { detection } = scenario;
  const failures = eventLog.events.flatMap(({ event, atNs }) => {
    if (event.kind !== 'fail') return [];
    return [{ startNs: atNs, endNs: atNs + (event.portDown ? TOLERANCE_NS : detectionTimeNs(detection)) }];
  });
  const outages = flows
    .flatMap(({ impacts = [] }) => impacts)
    .filter(({ end, outageMs }) => end !== 'never' && outageMs > 0)
    .map(({ startMs, outageMs }) => ({
      startNs: originNs + startMs * MS,
      endNs: originNs + (startMs + outageMs) * MS,
    }));
  return [...failures, ...outages];
}

function shapes({ atNs, lateNs }: Lateness, { startNs, endNs }: Window): boolean {
  const overlaps = atNs <= endNs && atNs + lateNs >= startNs;
  return overlaps && lateNs > Math.max(TOLERANCE_NS, TOLERANCE_SHARE * (endNs - startNs));
}

/** For each reception, and so for each flow's result, if any probe looped. */
function loopsOf({ receptions }: Measurement, { loopingProbes = [] }: HostNoise): Loops[] {
  if (loopingProbes.length === 0) return [];
  return receptions.map(({ flow, counter }) => ({
    intervalNs: flow.intervalNs,
    heldNs: loopingProbes
      .filter((probe) => probe.flow === flow.id && counter.has(probe.sequence))
      .map(({ heldNs }) => heldNs),
  }));
}

/**
 * Time in switches keeps a looping probe alive, and so shortens the outage by as much. That shows once it is more than
 * the flow's interval. A probe that was lost all the same would have been lost on quicker switches too.
 */
function worstHeldInLoop(loops: readonly Loops[]): number {
  return loops
    .flatMap(({ intervalNs, heldNs }) => heldNs.filter((ns) => ns > Math.max(TOLERANCE_NS, intervalNs)))
    .reduce((worst, ns) => Math.max(worst, ns), 0);
}

/** Under a fast-reroute scheme the controller has no part in the outage. A scenario's own writes go through it. */
function waitsForController({ scenario }: Judged): boolean {
  const writes = scenario.portWrites.length > 0 || scenario.events.some(({ kind }) => kind === 'write');
  return reactionOf(scenario) === 'controller' || scenario.reconvergeNs !== undefined || writes;
}

/** Where links have queues, a probe may be slow by the scenario's own design. */
function hasQueues({ scenario }: Judged): boolean {
  return (
    scenario.topology.links.some((link) => link.bandwidthBps < Infinity) ||
    scenario.events.some(({ kind }) => kind === 'degrade')
  );
}

/**
 * A switch that the host holds up keeps no record of it, but the probes just before an outage then arrive later than
 * their neighbours on the same path, or those just after it do.
 */
function slowProbes(flow: FlowResult, { scenario }: Judged, originNs: number): Lateness[] {
  const { sentMs, latencyMs } = flow.samples;
  const [firstLost, lastLost] = [latencyMs.indexOf(null), latencyMs.lastIndexOf(null)];
  if (firstLost < 0) return [];
  const excess = (edge: number, side: readonly (number | null)[], allowedNs: number): Lateness[] => {
    const neighboursNs = side.slice(0, NEIGHBOUR_PROBES).map((latency) => (latency ?? 0) * MS);
    const usualNs = median(neighboursNs) + allowedNs;
    return neighboursNs
      .slice(0, EDGE_PROBES)
      .map((ns) => ({ atNs: originNs + sentMs[edge] * MS, lateNs: ns - usualNs }));
  };
  return [
    ...excess(firstLost, latencyMs.slice(0, firstLost).reverse(), 0),
    ...excess(lastLost, latencyMs.slice(lastLost + 1), detourNs(flow, scenario.topology)),
  ];
}

/** The first packets after an outage may take a longer path than those that follow: by at most this much delay. */
function detourNs({ paths }: FlowResult, topology: Topology): number {
  const delaysNs = paths.slice(1).map((names) => {
    const nodes = names.map((name) => topology.find(name)?.id ?? 0);
    return sum(
      nodes.slice(1).map((node, hop) => topology.links[topology.arcsBetween(nodes[hop], node)[0].link].delayNs),
    );
  });
  return delaysNs.length === 0 ? 0 : Math.max(...delaysNs) - Math.min(...delaysNs);
}

function worstOf(records: readonly Lateness[]): number {
  return records.reduce((worst, { lateNs }) => Math.max(worst, lateNs), 0);
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
