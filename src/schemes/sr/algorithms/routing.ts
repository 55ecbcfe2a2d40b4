import { flatGraphOf, type FlatGraph } from '../../../topology/flat-graph.js';
import type { ArcFilter } from '../../../topology/paths.js';
import type { Arc, NodeId, Topology } from '../../../topology/topology.js';

/** The shortest paths that every switch agrees on before a failure. Each tree is computed once, when first needed. */
export class Routing {
  /** 1 for each link that is usable in both directions. Repairs keep to those. */
  readonly linksInService: Uint8Array;
  readonly graph: FlatGraph;
  /** For each place in the graph, the metric of its arc and of the arc back. Infinity if that is not in service. */
  readonly metricsOut: Float64Array;
  readonly metricsIn: Float64Array;
  private readonly toTrees: (Float64Array | undefined)[];
  private readonly fromTrees: (Float64Array | undefined)[];
  /** For each node, the last search of `branches` that came to it. */
  private readonly lastReached: Float64Array;
  private searches = 0;

  constructor(
    readonly topology: Topology,
    /** The arcs in service. */
    readonly usable: ArcFilter = () => true,
  ) {
    this.linksInService = Uint8Array.from(topology.links, ({ id }) =>
      Number(topology.arcsOf(id).every((arc) => usable(arc))),
    );
    const metricOf = (arc: Arc): number => (usable(arc) ? arc.metric : Infinity);
    this.graph = flatGraphOf(topology);
    this.metricsOut = this.graph.costsBy(metricOf);
    this.metricsIn = this.graph.costsBy((arc) => metricOf(topology.reverse(arc)));
    this.lastReached = new Float64Array(topology.nodes.length);
    this.toTrees = topology.nodes.map(() => undefined);
    const isSymmetric = this.metricsOut.every((metric, place) => metric === this.metricsIn[place]);
    this.fromTrees = isSymmetric ? this.toTrees : topology.nodes.map(() => undefined);
  }

  /** The cost from each node to `destination`. */
  to(destination: NodeId): Float64Array {
    return (this.toTrees[destination] ??= this.graph.distances(destination, this.metricsIn));
  }

  /** The cost from `source` to each node. */
  from(source: NodeId): Float64Array {
    return (this.fromTrees[source] ??= this.graph.distances(source, this.metricsOut));
  }

  /** Every equal-cost first arc. None at the destination, or where it is out of reach. */
  nextHops(node: NodeId, destination: NodeId): Arc[] {
    const { first, neighbours, arcs } = this.graph;
    const distances = this.to(destination);
    const hops: Arc[] = [];
    for (let place = first[node]; place < first[node + 1] && distances[node] < Infinity; place++) {
      if (this.metricsOut[place] + distances[neighbours[place]] === distances[node]) hops.push(arcs[place]);
    }
    return hops;
  }

  /** Whether some shortest path from `node` to `destination` crosses the arc. */
  crosses(node: NodeId, arc: Arc, destination: NodeId): boolean {
    const through = this.to(arc.from)[node] + arc.metric + this.from(arc.to)[destination];
    return through < Infinity && through === this.to(destination)[node] && this.usable(arc);
  }

  /** The destinations that have the arc among their primary next hops. */
  destinationsBy(arc: Arc): NodeId[] {
    if (!this.usable(arc)) return [];
    const [near, far] = [this.from(arc.from), this.from(arc.to)];
    const destinations: NodeId[] = [];
    for (let node = 0; node < near.length; node++) {
      if (near[node] < Infinity && near[node] === arc.metric + far[node]) destinations.push(node);
    }
    return destinations;
  }

  /** The nodes that can reach a destination. Each comes after all its next hops. */
  nearestFirst(destination: NodeId): NodeId[] {
    const distances = this.to(destination);
    const reachable = this.topology.nodes.map(({ id }) => id).filter((node) => distances[node] < Infinity);
    return reachable.sort((a, b) => distances[a] - distances[b]);
  }

  /** One shortest path, taking the first link at each tie. The destination must be in reach. */
  path(from: NodeId, to: NodeId): Arc[] {
    const path: Arc[] = [];
    for (let node = from; node !== to; node = path[path.length - 1].to) path.push(this.nextHops(node, to)[0]);
    return path;
  }

  /** The arcs of all the equal-cost paths, each once. */
  branches(from: NodeId, to: NodeId): Arc[] {
    const { first, neighbours } = this.graph;
    const distances = this.to(to);
    const arcs: Arc[] = [];
    if (distances[from] === Infinity) return arcs;
    const search = ++this.searches;
    const reached = [from];
    for (const node of reached) {
      for (let place = first[node]; place < first[node + 1]; place++) {
        const next = neighbours[place];
        if (this.metricsOut[place] + distances[next] !== distances[node]) continue;
        arcs.push(this.graph.arcs[place]);
        if (this.lastReached[next] !== search) reached.push(next);
        this.lastReached[next] = search;
      }
    }
    return arcs;
  }

  /** Whether some shortest path from `from` to `to` comes to `node`. */
  passes(from: NodeId, node: NodeId, to: NodeId): boolean {
    const distances = this.to(to);
    return node !== from && distances[from] < Infinity && this.to(node)[from] + distances[node] === distances[from];
  }
}
