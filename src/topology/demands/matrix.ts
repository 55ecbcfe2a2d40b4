// Traffic matrices as numbers: the gravity model, and the load that shortest paths would give each link.
import { exponentialDraw, streamOf } from '../../common/random.js';
import { distancesTo, nextHops } from '../paths.js';
import type { NodeId, Topology } from '../topology.js';

export interface NodeDemand {
  readonly from: NodeId;
  readonly to: NodeId;
  readonly bps: number;
}

/**
 * Each switch sends and receives a random, exponentially distributed total, and a pair's demand is the product of the
 * two (Roughan, "Simplifying the synthesis of Internet traffic matrices", 2005). The scale is arbitrary.
 */
export function gravityDemands(nodes: readonly NodeId[], seed: number): NodeDemand[] {
  const random = streamOf(seed, 'gravity');
  const mass = (): number => exponentialDraw(random);
  const ends = nodes.map((node) => ({ node, sends: mass(), receives: mass() }));
  return ends.flatMap((from) =>
    ends.filter((to) => to !== from).map((to) => ({ from: from.node, to: to.node, bps: from.sends * to.receives })),
  );
}

export interface Routed {
  /** In bits a second, by arc id. */
  readonly loads: Float64Array;
  /** The demands that have more than one shortest path. */
  readonly tied: ReadonlySet<NodeDemand>;
}

/** With nothing broken, and each switch sharing a demand evenly among its equal-cost next hops. */
export function routeOnShortestPaths(topology: Topology, demands: readonly NodeDemand[]): Routed {
  const loads = new Float64Array(topology.arcs.length);
  const tied = new Set<NodeDemand>();
  const byDestination = topology.nodes.map((): NodeDemand[] => []);
  for (const demand of demands) byDestination[demand.to].push(demand);

  for (const [destination, arriving] of byDestination.entries()) {
    if (arriving.length === 0) continue;
    const distances = distancesTo(topology, destination);
    const hops = topology.nodes.map(({ id }) => nextHops(topology, id, distances));
    const nearestFirst = [...hops.keys()]
      .filter((node) => hops[node].length > 0)
      .sort((a, b) => distances[a] - distances[b]);
    const forks: boolean[] = [];
    for (const node of nearestFirst) forks[node] = hops[node].length > 1 || forks[hops[node][0].to];

    const carried = new Float64Array(topology.nodes.length);
    for (const demand of arriving) {
      carried[demand.from] += demand.bps;
      if (forks[demand.from]) tied.add(demand);
    }
    for (const node of nearestFirst.reverse()) {
      const share = carried[node] / hops[node].length;
      for (const arc of hops[node]) {
        loads[arc.id] += share;
        carried[arc.to] += share;
      }
    }
  }
  return { loads, tied };
}
