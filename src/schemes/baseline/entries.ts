import { shared } from '../../common/memo.js';
import { entry, type Entity } from '../../p4runtime/index.js';
import { prefixesAt } from '../../topology/addresses.js';
import { flatGraphOf } from '../../topology/flat-graph.js';
import type { ArcFilter } from '../../topology/paths.js';
import type { Arc, NodeId, Topology } from '../../topology/topology.js';

/** Every switch knows a destination by the same label. */
const FIRST_LABEL = 1000;

/** By destination and port. All switches, and all recomputations, that use that port for it get the same objects. */
const routes = new WeakMap<Topology, Entity[][][]>();

/** Each switch's shortest paths over the usable arcs. */
export class ShortestPaths {
  /** By switch and then by destination. -1 where there is no way. */
  private readonly ports: Int16Array[];
  private readonly routes: Entity[][][];

  constructor(
    private readonly topology: Topology,
    usable: ArcFilter,
  ) {
    this.ports = topology.nodes.map(() => new Int16Array(topology.nodes.length).fill(-1));
    this.routes = routes.get(topology) ?? topology.nodes.map(() => []);
    routes.set(topology, this.routes);
    const graph = flatGraphOf(topology);
    const metricOf = (arc: Arc): number => (usable(arc) ? arc.metric : Infinity);
    const [metricsOut, metricsIn] = [graph.costsBy(metricOf), graph.costsBy((arc) => metricOf(topology.reverse(arc)))];
    for (const { id: destination } of topology.nodes) {
      const distances = graph.distances(destination, metricsIn);
      // Backwards, so that the first link wins a tie.
      for (let place = graph.arcs.length - 1; place >= 0; place--) {
        const { from, to, port } = graph.arcs[place];
        const through = metricsOut[place] + distances[to];
        if (through < Infinity && through === distances[from]) this.ports[from][destination] = port;
      }
    }
  }

  /** One switch's entries for p4/v1model/baseline.p4. */
  entriesAt(node: NodeId): Entity[] {
    const entries = localEntries(this.topology, node);
    this.ports[node].forEach((port, destination) => {
      if (port < 0) return;
      const route = (this.routes[destination][port] ??= routeEntries(this.topology, destination, port));
      for (const entity of route) entries.push(entity);
    });
    return entries;
  }
}

function routeEntries(topology: Topology, destination: NodeId, port: number): Entity[] {
  const params = { port, label: FIRST_LABEL + destination };
  return [
    entry('lfib', { label: params.label }, 'swap', params),
    ...prefixesAt(topology, destination, 'ipv4').map((dst) => entry('ipv4_route', { dst }, 'push', params)),
    ...prefixesAt(topology, destination, 'ipv6').map((dst) => entry('ipv6_route', { dst }, 'push', params)),
  ].map(shared);
}

function localEntries(topology: Topology, node: NodeId): Entity[] {
  return [
    entry('lfib', { label: FIRST_LABEL + node }, 'pop'),
    ...topology
      .hostsAt(node)
      .flatMap(({ ipv4, ipv6, port }) => [
        entry('ipv4_route', { dst: `${ipv4}/32` }, 'deliver', { port }),
        entry('ipv6_route', { dst: `${ipv6}/128` }, 'deliver', { port }),
      ]),
  ];
}
