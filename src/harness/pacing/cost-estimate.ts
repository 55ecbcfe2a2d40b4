// A rough guess at what a run will take, made before it starts. No result uses it.
import { InputError } from '../../common/errors.js';
import { platform } from '../../common/platform/platform.js';
import { roughCount, roughDuration, roughSize } from '../../common/wording/words.js';
import { schemeOf, type Cost } from '../../controller/scheme.js';
import type { Scenario } from '../../scenario/types.js';
import { distancesBy } from '../../topology/paths.js';
import type { NodeId, Topology } from '../../topology/topology.js';
import type { RunOptions } from '../options.js';

/** Shorter work is not announced. */
const LONG_SECONDS = 10;
const SECONDS_PER_PACKET = 1e-6;
const SECONDS_PER_RECEIVER = 3e-4;
const BYTES = {
  process: 120e6,
  perSwitch: 40_000,
  perSwitchOffHeap: 60_000,
  perEntry: 60,
  perArc: 4000,
  perReceiver: 40_000,
  perPair: 120,
  perPathHop: 12,
};
/** Path lengths are taken from this many switches. */
const SAMPLES = 8;

const NO_COST: Cost = { entries: 0, seconds: 0, heapBytes: 0 };

/** What planning and programming take. */
export function setupCost(scenario: Scenario): Cost {
  return schemeOf(scenario).cost?.(scenario) ?? NO_COST;
}

/** The memory of one embedded network with its controller. `heapBytes` are among the `bytes`. */
export function memoryOf(scenario: Scenario): { bytes: number; heapBytes: number } {
  const cost = setupCost(scenario);
  const { nodes, arcs } = scenario.topology;
  const network = BYTES.perSwitch * nodes.length + BYTES.perArc * arcs.length;
  const heapBytes = cost.heapBytes + network + BYTES.perReceiver * receiversOf(scenario);
  const offHeap = BYTES.perSwitchOffHeap * nodes.length + BYTES.perEntry * cost.entries;
  return { bytes: BYTES.process + heapBytes + offHeap, heapBytes };
}

/** Running out of memory would end the process with a crash, and perhaps after many minutes. */
export function refuseIfTooLarge(scenario: Scenario, { bytes, heapBytes } = memoryOf(scenario)): void {
  if (bytes < 2 * BYTES.process) return;
  const room = platform.memory();
  if (bytes <= room.bytes && heapBytes <= room.heapBytes) return;
  const { topology, scheme } = scenario;
  const what = `${scheme.name} on ${topology.nodes.length} switches and ${topology.links.length} links`;
  const needs = `${what}, with ${roughCount(setupCost(scenario).entries)} table entries and ${roughCount(scenario.flows.length)} flows, needs about`;
  const reason =
    bytes > room.bytes
      ? `${needs} ${roughSize(bytes)} of memory, and this machine has ${roughSize(room.bytes)}. Use a smaller network.`
      : `${needs} ${roughSize(heapBytes)} of JavaScript heap, and the limit is ${roughSize(room.heapBytes)}. ` +
        `Use a smaller network, or raise it with NODE_OPTIONS=--max-old-space-size=${Math.ceil(heapBytes / 1e9) * 1500}.`;
  throw new InputError(reason);
}

/** One run on the embedded target. */
export function runSeconds(scenario: Scenario): number {
  const { topology, flows, durationNs } = scenario;
  const sampled = sample(flows);
  const packets = sampled.reduce((sum, { from, to, startNs, stopNs, intervalNs }) => {
    const hops = hopsFrom(topology, from.node);
    const crossed = to.reduce((switches, { node }) => switches + (hops[node] < Infinity ? hops[node] : 0), 1);
    return sum + (Math.min(crossed, topology.arcs.length) * (Math.min(stopNs, durationNs) - startNs)) / intervalNs;
  }, 0);
  const probes = (packets * flows.length) / Math.max(1, sampled.length);
  return (
    setupCost(scenario).seconds +
    SECONDS_PER_PACKET * (probes + idlePackets(scenario, durationNs)) +
    SECONDS_PER_RECEIVER * receiversOf(scenario)
  );
}

/** One thread of a sweep also keeps each pair, and its path twice over. */
export function sweepMemoryOf(scenario: Scenario): ReturnType<typeof memoryOf> {
  const { bytes, heapBytes } = memoryOf(scenario);
  const pairs = scenario.scheme.traffic === 'multicast' ? 0 : scenario.topology.nodes.length ** 2;
  const pathBytes = BYTES.perPathHop * meanHops(scenario.topology);
  return { bytes: bytes + pairs * (BYTES.perPair + pathBytes), heapBytes: heapBytes + pairs * BYTES.perPair };
}

/** One failure of a sweep, which probes all pairs or only those that cross a link. */
export function failureSeconds(scenario: Scenario, pairs: number, probed: 'all' | 'affected'): number {
  const { topology, detection } = scenario;
  const hops = meanHops(topology);
  const probes = probed === 'all' ? pairs : (pairs * hops) / topology.links.length;
  // Making a probe costs as much as three hops. Failing and mending take a dozen detection times.
  const waitedNs = 12 * (detection.multiplier + 1) * detection.intervalNs;
  return SECONDS_PER_PACKET * (probes * (hops + 3) + idlePackets(scenario, waitedNs));
}

/** Says so if the work will take long, and gives whether it will. */
export function announce(seconds: number, bytes: number, progress: RunOptions['progress']): boolean {
  if (seconds < LONG_SECONDS) return false;
  progress?.(
    `This will take roughly ${roughDuration(seconds)}${bytes > 0 ? `, and ${roughSize(bytes)} of memory` : ''}`,
  );
  return true;
}

/** Each arc has a tick in every interval, and a hello too unless ports report their own failures. */
function idlePackets({ topology, detection }: Scenario, durationNs: number): number {
  return ((detection.mode === 'hello' ? 2 : 1) * topology.arcs.length * durationNs) / detection.intervalNs;
}

function receiversOf({ flows }: Scenario): number {
  return flows.reduce((sum, { to }) => sum + to.length, 0);
}

function meanHops(topology: Topology): number {
  const lengths = sample(topology.nodes).flatMap(({ id }) => [...hopsFrom(topology, id).filter(Number.isFinite)]);
  return lengths.reduce((sum, length) => sum + length, 0) / lengths.length;
}

function hopsFrom(topology: Topology, node: NodeId): Float64Array {
  return distancesBy(topology, node, () => 1);
}

function sample<Item>(items: readonly Item[]): Item[] {
  const step = Math.ceil(items.length / SAMPLES);
  return items.filter((_, index) => index % step === 0);
}
