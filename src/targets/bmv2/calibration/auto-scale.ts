// What `--time-scale auto` picks. docs/guides/bmv2.md works through an example.
import { MS } from '../../../common/time.js';
import { distancesBy, shortestPath, surviving } from '../../../topology/paths.js';
import type { NodeId, Topology } from '../../../topology/topology.js';
import { MAX_TIME_SCALE, type Workload } from '../../target.js';
import type { Speed } from './speed.js';

/** The share of the cores that forwarding may take. Packets come in bursts, and the harness needs some too. */
const MAX_LOAD = 0.5;
/** In the scenario's time: what the hops of a path may add up to, and how long a slow hop may take. */
const MAX_ADDED_LATENCY_NS = MS / 3;
const MAX_SLOW_HOP_NS = MS;
/**
 * Probes that leave together wait for each other's turn on the cores. This is the time that all their hops may take.
 * It leaves room for the larger programs, whose hops take two or three times as long as the one that was timed.
 */
const MAX_BURST_NS = MS / 3;
/** A hello that is this near to a cut may fall on its other side, which moves the outage by a whole interval. */
const MAX_HOP_SHARE_OF_TICK = 0.015;
/** In real time. Even an idle host now and then stalls for milliseconds, too seldom for a short timing to see. */
const MIN_TICK_INTERVAL_NS = 25 * MS;
/** The time to live of a label, or of a packet that a switch has wrapped. */
const LOOP_HOPS = 255;
/** The share of one core that a loop may take, since its switches may have only one between them. */
const MAX_LOOP_LOAD = 0.25;
/** A reboot loads its program with what time the other switches leave, and should be done within the controller's delay. */
const MAX_LOADING_SHARE = 1 / 3;
const MIN_LOADING_NS = 5 * MS;
/** At 1, timers would lose their phases. */
const MIN_SCALE = 2;

/** The least scale at which switches of this speed neither fall behind nor show in the figures. */
export function autoScale(topology: Topology, workload: Workload, speed: Speed): number {
  const { tickIntervalNs, flows, mayLoop, controllerDelayNs = 0 } = workload;
  const { hopNs, slowHopNs, loadNs, cores } = speed;
  const hops = flows.map((flow) => hopsOf(topology, flow));
  // A tick goes through its own switch, and then as a hello through the next.
  const hopsPerNs = flows.reduce(
    (sum, { intervalNs }, index) => sum + hops[index] / intervalNs,
    (2 * topology.arcs.length) / tickIntervalNs,
  );
  const bursts = new Map<number, number>();
  flows.forEach(({ startNs }, index) => bursts.set(startNs, (bursts.get(startNs) ?? 0) + hops[index]));
  return roundUp(
    Math.max(
      (hopsPerNs * hopNs) / (cores * MAX_LOAD),
      (greatest(flows.map((flow) => longestWayOf(topology, flow))) * hopNs) / MAX_ADDED_LATENCY_NS,
      (greatest([...bursts.values()]) * hopNs) / (cores * MAX_BURST_NS),
      mayLoop ? (loopHopsPerNs(flows) * hopNs) / MAX_LOOP_LOAD : 0,
      loadNs / Math.max(MIN_LOADING_NS, controllerDelayNs * MAX_LOADING_SHARE),
      slowHopNs / MAX_SLOW_HOP_NS,
      hopNs / (tickIntervalNs * MAX_HOP_SHARE_OF_TICK),
      MIN_TICK_INTERVAL_NS / tickIntervalNs,
      MIN_SCALE,
    ),
  );
}

/** About how many switches a probe goes through: a repair path, or a second feed, is taken to double its way. */
function hopsOf(topology: Topology, { from, to }: Workload['flows'][number]): number {
  const distances = distancesBy(topology, from, () => 1);
  const links = to.reduce((sum, node) => sum + (Number.isFinite(distances[node]) ? distances[node] : 0), 0);
  return 2 * (1 + Math.min(links, topology.links.length));
}

/** Packets loop by their destination, so this is the load if all that go to the busiest one do. */
function loopHopsPerNs(flows: Workload['flows']): number {
  const rates = new Map<NodeId, number>();
  for (const { to, intervalNs } of flows) rates.set(to[0], (rates.get(to[0]) ?? 0) + 1 / intervalNs);
  return LOOP_HOPS * greatest([...rates.values()]);
}

/** The switches on a probe's longest way to a receiver with one link down: round that link, or there and back. */
function longestWayOf(topology: Topology, { from, to }: Workload['flows'][number]): number {
  const lengths = to.flatMap((node) => {
    const path = shortestPath(topology, from, node) ?? [];
    const detours = path.map(({ link }) => shortestPath(topology, from, node, surviving({ links: [link] })));
    return [2 * path.length, ...detours.map((detour) => detour?.length ?? 0)];
  });
  return 1 + greatest(lengths);
}

function greatest(counts: readonly number[]): number {
  return counts.reduce((most, count) => Math.max(most, count), 0);
}

/** To a whole number of at most two significant digits. */
function roundUp(scale: number): number {
  const step = 10 ** Math.max(0, Math.floor(Math.log10(scale)) - 1);
  return Math.min(MAX_TIME_SCALE, step * Math.ceil(scale / step));
}
