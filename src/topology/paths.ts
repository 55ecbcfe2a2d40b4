import { flatGraphOf } from './flat-graph.js';
import type { Arc, LinkId, NodeId, Topology } from './topology.js';

/** The links and switches that are out of service. */
export interface Failure {
  readonly links?: readonly LinkId[];
  readonly nodes?: readonly NodeId[];
}

/** Says whether a path may use an arc. */
export type ArcFilter = (arc: Arc) => boolean;

const everyArc: ArcFilter = () => true;

/** The arcs that a failure leaves. */
export function surviving({ links = [], nodes = [] }: Failure): ArcFilter {
  return (arc) => !links.includes(arc.link) && !nodes.includes(arc.from) && !nodes.includes(arc.to);
}

/** The cost from `source` to each node; Infinity where there is no path. */
export function distancesFrom(topology: Topology, source: NodeId, usable = everyArc): Float64Array {
  return distancesBy(topology, source, (arc) => (usable(arc) ? arc.metric : Infinity));
}

/** The cost from each node to `destination`; Infinity where there is no path. */
export function distancesTo(topology: Topology, destination: NodeId, usable = everyArc): Float64Array {
  return distancesBy(topology, destination, (arc) => {
    const back = topology.reverse(arc);
    return usable(back) ? back.metric : Infinity;
  });
}

/** Every equal-cost first arc from `node`, given `distancesTo` a destination. */
export function nextHops(topology: Topology, node: NodeId, toDestination: Float64Array, usable = everyArc): Arc[] {
  if (toDestination[node] === Infinity) return [];
  return topology
    .arcsFrom(node)
    .filter((arc) => arc.metric + toDestination[arc.to] === toDestination[node] && usable(arc));
}

/** One shortest path, taking the first link at each tie; undefined where there is none. */
export function shortestPath(topology: Topology, from: NodeId, to: NodeId, usable = everyArc): Arc[] | undefined {
  const distances = distancesTo(topology, to, usable);
  if (distances[from] === Infinity) return undefined;
  const path: Arc[] = [];
  for (let node = from; node !== to; node = path[path.length - 1].to) {
    path.push(nextHops(topology, node, distances, usable)[0]);
  }
  return path;
}

/** The cost from `root` to each node, with a cost of the caller's for each arc. */
export function distancesBy(topology: Topology, root: NodeId, cost: (arc: Arc) => number): Float64Array {
  const graph = flatGraphOf(topology);
  return graph.distances(root, graph.costsBy(cost));
}
