// From a scenario's `demands` to a traffic matrix on its topology, and to the flows that carry it.
import * as z from 'zod';
import { InputError } from '../common/errors.js';
import { streamOf } from '../common/random.js';
import { readText } from '../common/reading/text.js';
import { SECOND } from '../common/time.js';
import { plural } from '../common/wording/words.js';
import { partsOf } from '../topology/connectivity.js';
import type { DemandEnd, FileDemand } from '../topology/demands/file-demand.js';
import { gravityDemands, routeOnShortestPaths, type NodeDemand } from '../topology/demands/matrix.js';
import { readDemands } from '../topology/demands/read.js';
import type { Where } from '../topology/import/graph.js';
import { MAX_DEMANDS, type Node, type NodeId, type Topology } from '../topology/topology.js';
import { check, quote } from './check.js';
import { demandsKey, type DemandsInput } from './demand-keys.js';
import { namesNothing } from './names.js';
import { existingFile } from './network.js';
import { MAX_FLOWS } from './schema.js';
import { refuse, type Document, type Source } from './source.js';
import type { Demand, Endpoint, Flow, Scenario, TrafficMatrix } from './types.js';

const GRAVITY = 'gravity';
const USUAL_PEAK = 0.5;
/** A run sends a demand that has equal-cost paths as this many flows, and any other as one. */
const FLOWS_IF_TIED = 8;
/** Below the ports of the scenario's own flows, whose policies must not match these. */
const FIRST_PORT = 0xa000;
/** Faster than any link, and slow enough that sums of demands stay exact. */
const MAX_BPS = 1e15;

type Setting = Pick<Scenario, 'topology' | 'seed' | 'scheme'>;
type Notice = (message: string) => void;

/** The source port of a demand's `nth` flow. A sweep and a run use the same, and so the same equal-cost paths. */
export function demandPort(nth: number): number {
  return FIRST_PORT + nth;
}

/** The source comes back with a file's demands written into it, so that its document needs no other file. */
export function withDemands(source: Source, setting: Setting): { source: Source; matrix?: TrafficMatrix } {
  const { demands: input } = check(z.object({ demands: demandsKey }), source);
  if (!input) return { source };
  const { topology, scheme } = setting;
  if (scheme.traffic === 'multicast') {
    refuse(source, ['demands'], `a traffic matrix is unicast, and "protection: ${scheme.name}" protects multicast.`);
  }
  const notices = [...source.notices];
  const notice: Notice = (message) => void notices.push(message);
  const seed = input.seed ?? setting.seed;
  const isGravity = input.matrix === GRAVITY;
  const given = isGravity ? gravityOn(topology, seed, source) : listed(input, topology, source, notice);
  const demands = merged(input.bothWays ? given.flatMap(bothWays) : given, topology, notice);
  if (demands.length === 0) refuse(source, ['demands', 'matrix'], 'no demand joins two connected switches.');

  const { loads, tied } = routeOnShortestPaths(topology, demands);
  const peak = input.peak ?? (isGravity ? USUAL_PEAK : undefined);
  const scale = peak === undefined ? 1 : peak / busiest(topology, loads, source);
  const matrix: TrafficMatrix = {
    demands: demands.map((demand) => ({
      from: endpointAt(topology, demand.from),
      to: endpointAt(topology, demand.to),
      bps: demand.bps * scale,
      isTied: tied.has(demand),
    })),
    bytes: input.size,
    flowsPerDemand: input.flowsPerDemand,
    isSent: input.send,
  };
  // A bench changes the scenario's seed for each trial, and the matrix must stay.
  const fixed = isGravity ? { seed } : { matrix: given.map((demand) => asWritten(demand, topology)) };
  const document = { ...source.document, demands: { ...(source.document.demands as Document), ...fixed } };
  return { source: { ...source, document, notices }, matrix };
}

/** Steady flows that start at random phases, numbered after the scenario's own. */
export function demandFlows(
  { demands, bytes, flowsPerDemand, isSent }: TrafficMatrix,
  own: readonly Flow[],
  { seed, durationNs }: Pick<Scenario, 'seed' | 'durationNs'>,
  source: Source,
): Flow[] {
  if (!isSent) return [];
  const countOf = ({ isTied }: Demand): number => flowsPerDemand ?? (isTied ? FLOWS_IF_TIED : 1);
  const total = demands.reduce((sum, demand) => sum + countOf(demand), own.length);
  if (total > MAX_FLOWS) {
    const advice = 'Lower "flowsPerDemand", or set "send: false" if they are only for a sweep.';
    refuse(source, ['demands'], `these demands make ${total} flows, and the limit is ${MAX_FLOWS}. ${advice}`);
  }
  const random = streamOf(seed, 'demand phases');
  const taken = new Set(own.map(({ name }) => name));
  const flows = demands.flatMap((demand) => {
    const count = countOf(demand);
    const intervalNs = (8 * bytes * count * SECOND) / demand.bps;
    if (intervalNs < 1) refuse(source, ['demands'], 'a flow would send more than a thousand million packets a second.');
    return Array.from({ length: count }, (_, nth) => {
      let name = `${demand.from.name}>${demand.to.name}${count > 1 ? `#${nth + 1}` : ''}`;
      while (taken.has(name)) name += "'";
      taken.add(name);
      const startNs = Math.floor(random() * intervalNs);
      return { name, from: demand.from, to: [demand.to], intervalNs, startNs, sourcePort: demandPort(nth) };
    });
  });
  const common = {
    family: 'ipv4',
    bytes,
    destinationPort: 5004,
    stopNs: durationNs,
    demand: true,
    options: {},
  } as const;
  return flows
    .filter(({ startNs }) => startNs < durationNs)
    .map((flow, index) => ({ id: own.length + index, ...flow, ...common }));
}

function gravityOn(topology: Topology, seed: number, source: Source): NodeDemand[] {
  const ends = [...topology.nodes.keys()].filter((node) => topology.hostsAt(node).length > 0);
  checkCount(ends.length * (ends.length - 1), source);
  return gravityDemands(ends, seed);
}

function listed({ matrix }: DemandsInput, topology: Topology, source: Source, notice: Notice): NodeDemand[] {
  const path = ['demands', 'matrix'];
  const inFile = (file: string): FileDemand[] => readDemands({ file, text: readText(file, { notice }), notice });
  const demands =
    typeof matrix === 'string'
      ? inFile(existingFile(source, path, matrix))
      : matrix.map(([from, to, bps], at) => ({
          from: [from],
          to: [to],
          bps,
          where: () => source.locate([...path, at]),
        }));
  checkCount(demands.length, source);
  const switchAt = switchFinder(topology, typeof matrix === 'string');
  return demands.flatMap(({ from, to, bps, where }) => {
    if (bps > MAX_BPS) throw new InputError('this demand is above the limit of 1000 Tbit/s.', where());
    const whole = Math.round(bps);
    return whole === 0 ? [] : { from: switchAt(from, where), to: switchAt(to, where), bps: whole };
  });
}

function checkCount(count: number, source: Source): void {
  if (count <= MAX_DEMANDS) return;
  refuse(source, ['demands', 'matrix'], `the matrix has ${count} demands, and the limit is ${MAX_DEMANDS}.`);
}

/** A file may have a name in any letter case, unless that leaves a choice of switches. */
function switchFinder(topology: Topology, inAnyCase: boolean): (end: DemandEnd, where: Where) => NodeId {
  const byLowerCase = new Map<string, Node | undefined>();
  for (const node of inAnyCase ? topology.nodes : []) {
    const key = node.name.toLowerCase();
    byLowerCase.set(key, byLowerCase.has(key) ? undefined : node);
  }
  const find = (name: string): Node | undefined => topology.find(name) ?? byLowerCase.get(name.toLowerCase());
  return (end, where) => {
    const node =
      typeof end === 'number' ? topology.nodes[end] : end.map((name) => find(name.normalize())).find(Boolean);
    return switchFor(end, node, topology, where);
  };
}

function switchFor(end: DemandEnd, node: Node | undefined, topology: Topology, where: Where): NodeId {
  const { nodes } = topology;
  if (node && topology.hostsAt(node.id).length > 0) return node.id;
  if (node) throw new InputError(`this demand names ${quote(node.name)}, which has no host.`, where());
  const reason =
    typeof end === 'number'
      ? `names switch number ${end}, and the topology's are 0 to ${nodes.length - 1}.`
      : namesNothing(
          end[0],
          'a node',
          nodes.map(({ name }) => name),
        );
  throw new InputError(`this demand ${reason}`, where());
}

function bothWays(demand: NodeDemand): NodeDemand[] {
  return [demand, { ...demand, from: demand.to, to: demand.from }];
}

/** One demand for each pair that a path joins. */
function merged(demands: readonly NodeDemand[], topology: Topology, notice: Notice): NodeDemand[] {
  const parts = partsOf(topology);
  const crossing = demands.filter(({ from, to }) => from !== to && parts[from] === parts[to]);
  const left = demands.length - crossing.length;
  if (left > 0) notice(`Left out ${plural(left, 'demand')} within one switch, or between switches with no path.`);
  const byPair = new Map<number, NodeDemand>();
  for (const demand of crossing) {
    const key = demand.from * topology.nodes.length + demand.to;
    byPair.set(key, { ...demand, bps: demand.bps + (byPair.get(key)?.bps ?? 0) });
  }
  return [...byPair.values()];
}

function busiest(topology: Topology, loads: Float64Array, source: Source): number {
  const most = loads.reduce((most, bps, arc) => Math.max(most, bps / topology.linkOf(arc).bandwidthBps), 0);
  if (most > 0) return most;
  const advice = 'Give them one, as with --set defaults.bandwidth=10Gbps.';
  return refuse(
    source,
    ['demands', 'peak'],
    `a peak load is a share of a link's "bandwidth", and these links have none. ${advice}`,
  );
}

function endpointAt(topology: Topology, node: NodeId): Endpoint {
  return { name: topology.name(node), node, host: topology.hostsAt(node)[0].id };
}

function asWritten({ from, to, bps }: NodeDemand, topology: Topology): string[] {
  return [topology.name(from), topology.name(to), `${bps}bps`];
}
