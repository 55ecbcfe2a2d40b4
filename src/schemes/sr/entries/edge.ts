// The entries that take a host's packets into the segment-routing domain and out of it.
import { entry, expandPrefix, type Matches, type TableEntry } from '../../../p4runtime/index.js';
import type { Flow } from '../../../scenario/types.js';
import { prefixesAt } from '../../../topology/addresses.js';
import type { NodeId, Topology } from '../../../topology/topology.js';
import type { Call } from './dataplane.js';

const FAMILIES = ['ipv4', 'ipv6'] as const;

/** The routes to each switch's hosts. */
export class Routes {
  /** By switch. */
  private readonly prefixes: { readonly table: string; readonly match: Matches }[][];

  constructor(private readonly topology: Topology) {
    const tables = { ipv4: 'ipv4_route', ipv6: 'ipv6_route' };
    this.prefixes = topology.nodes.map(({ id }) =>
      FAMILIES.flatMap((family) =>
        prefixesAt(topology, id, family).map((dst) => ({ table: tables[family], match: { dst: expandPrefix(dst) } })),
      ),
    );
  }

  to(target: NodeId, { action, params }: Call): TableEntry[] {
    return this.prefixes[target].map(({ table, match }) => entry(table, match, action, params));
  }

  /** One switch's entries: its own hosts and, if it has any to send, the routes to all the others. */
  at(node: NodeId, routesTo: (target: NodeId) => readonly TableEntry[]): TableEntry[] {
    const hosts = this.topology.hostsAt(node);
    if (hosts.length === 0) return [];
    const entries = hosts.flatMap((host) =>
      FAMILIES.map((family) => entry(`${family}_host`, { dst: host[family] }, 'deliver', { port: host.port })),
    );
    for (let target = 0; target < this.prefixes.length; target++) {
      if (target !== node) for (const route of routesTo(target)) entries.push(route);
    }
    return entries;
  }
}

export function policyEntry({ hosts }: Topology, flow: Flow, { action, params }: Call): TableEntry {
  const match = {
    src: hosts[flow.from.host][flow.family],
    dst: hosts[flow.to[0].host][flow.family],
    src_port: flow.sourcePort,
    dst_port: flow.destinationPort,
  };
  return entry(`${flow.family}_policy`, match, action, params);
}
