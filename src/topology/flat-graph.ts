import { MinHeap } from '../common/heap.js';
import type { Arc, NodeId, Topology } from './topology.js';

/**
 * A topology's arcs in typed arrays, for searches that run once for every switch or link. The arcs that leave a node
 * take the places from `first[node]` up to `first[node + 1]`, in link order.
 */
export class FlatGraph {
  readonly first: Int32Array;
  /** By place. */
  readonly arcs: readonly Arc[];
  readonly neighbours: Int32Array;
  readonly links: Int32Array;
  private readonly everyLink: Uint8Array;
  private readonly frontier = new MinHeap<NodeId>();

  constructor(topology: Topology) {
    this.arcs = topology.nodes.flatMap(({ id }) => topology.arcsFrom(id));
    this.first = new Int32Array(topology.nodes.length + 1);
    for (const { id } of topology.nodes) this.first[id + 1] = this.first[id] + topology.arcsFrom(id).length;
    this.neighbours = Int32Array.from(this.arcs, ({ to }) => to);
    this.links = Int32Array.from(this.arcs, ({ link }) => link);
    this.everyLink = new Uint8Array(topology.links.length).fill(1);
  }

  /** A cost for each place. Infinity keeps a search off that arc. */
  costsBy(cost: (arc: Arc) => number): Float64Array {
    const costs = new Float64Array(this.arcs.length);
    for (let place = 0; place < costs.length; place++) costs[place] = cost(this.arcs[place]);
    return costs;
  }

  /** Dijkstra's algorithm, over the links that have a 1 in `isLeft`. */
  distances(root: NodeId, costs: Float64Array, isLeft = this.everyLink): Float64Array {
    const { first, neighbours, links, frontier } = this;
    const distances = new Float64Array(first.length - 1).fill(Infinity);
    distances[root] = 0;
    frontier.push(0, root);
    while (frontier.size > 0) {
      const distance = frontier.lowestKey();
      const node = frontier.pop();
      if (distance > distances[node]) continue;
      for (let place = first[node], end = first[node + 1]; place < end; place++) {
        const through = distance + costs[place];
        if (through >= distances[neighbours[place]] || isLeft[links[place]] === 0) continue;
        distances[neighbours[place]] = through;
        frontier.push(through, neighbours[place]);
      }
    }
    return distances;
  }
}

const graphs = new WeakMap<Topology, FlatGraph>();

export function flatGraphOf(topology: Topology): FlatGraph {
  let graph = graphs.get(topology);
  if (!graph) graphs.set(topology, (graph = new FlatGraph(topology)));
  return graph;
}
