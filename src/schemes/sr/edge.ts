// The entries that take a host's packets into the segment-routing domain and out of it.
import { entry, shared, type TableEntry } from '../../p4runtime/index.js';
import type { Flow } from '../../scenario/types.js';
import { prefixesAt } from '../../topology/addresses.js';
import type { NodeId, Topology } from '../../topology/topology.js';
import type { Call } from './dataplane.js';

const FAMILIES = ['ipv4', 'ipv6'] as const;

/** A route to each switch's hosts. */
export class Routes {
  private readonly byTarget: TableEntry[][];

  constructor(
    private readonly topology: Topology,
    toward: (target: NodeId) => Call,
  ) {
    this.byTarget = topology.nodes.map(({ id }) => {
      const { action, params } = toward(id);
      return FAMILIES.flatMap((family) =>
        prefixesAt(topology, id, family).map((dst) => shared(entry(`${family}_route`, { dst }, action, params))),
      );
    });
  }

  /** One switch's entries: its own hosts and, if it has any to send, the routes to all the others. */
  from(node: NodeId): TableEntry[] {
    const hosts = this.topology.hostsAt(node);
    if (hosts.length === 0) return [];
    const own = hosts.flatMap((host) =>
      FAMILIES.map((family) => entry(`${family}_host`, { dst: host[family] }, 'deliver', { port: host.port })),
    );
    this.byTarget.forEach((routes, target) => target !== node && own.push(...routes));
    return own;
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
