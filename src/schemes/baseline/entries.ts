import { breakIfDue } from '../../common/breaks.js';
import { entry, shared, type Entity } from '../../p4runtime/index.js';
import { prefixesAt } from '../../topology/addresses.js';
import { distancesTo, nextHops, type ArcFilter } from '../../topology/paths.js';
import type { NodeId, Topology } from '../../topology/topology.js';

/** Every switch knows a destination by the same label. */
const FIRST_LABEL = 1000;

/** By destination and port. All switches, and all recomputations, that use that port for it get the same objects. */
const routes = new WeakMap<Topology, Entity[][][]>();

/** The entries of p4/v1model/baseline.p4 for shortest paths over the usable arcs, by switch. */
export async function shortestPathEntries(topology: Topology, usable?: ArcFilter): Promise<Entity[][]> {
  const entries = topology.nodes.map(({ id }) => localEntries(topology, id));
  const known = routes.get(topology) ?? [];
  routes.set(topology, known);
  for (const { id: destination } of topology.nodes) {
    await breakIfDue();
    const distances = distancesTo(topology, destination, usable);
    const byPort = (known[destination] ??= []);
    for (const { id: node } of topology.nodes) {
      const arc = nextHops(topology, node, distances, usable).at(0);
      if (arc) entries[node].push(...(byPort[arc.port] ??= routeEntries(topology, destination, arc.port)));
    }
  }
  return entries;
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
