import { entry, type Entity } from '../../p4runtime/index.js';
import { prefixesAt } from '../../topology/addresses.js';
import { distancesTo, nextHops, type ArcFilter } from '../../topology/paths.js';
import type { NodeId, Topology } from '../../topology/topology.js';

/** Every switch knows a destination by the same label. */
const FIRST_LABEL = 1000;

/** The entries of p4/v1model/baseline.p4 for shortest paths over the usable arcs, by switch. */
export function shortestPathEntries(topology: Topology, usable?: ArcFilter): Entity[][] {
  const entries = topology.nodes.map(({ id }) => localEntries(topology, id));
  for (const { id: destination } of topology.nodes) {
    const distances = distancesTo(topology, destination, usable);
    const label = FIRST_LABEL + destination;
    const [ipv4, ipv6] = [prefixesAt(topology, destination, 'ipv4'), prefixesAt(topology, destination, 'ipv6')];
    for (const { id: node } of topology.nodes) {
      const arc = nextHops(topology, node, distances, usable).at(0);
      if (!arc) continue;
      const params = { port: arc.port, label };
      entries[node].push(
        entry('lfib', { label }, 'swap', params),
        ...ipv4.map((dst) => entry('ipv4_route', { dst }, 'push', params)),
        ...ipv6.map((dst) => entry('ipv6_route', { dst }, 'push', params)),
      );
    }
  }
  return entries;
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
