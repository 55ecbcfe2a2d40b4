// The entries of p4/v1model/common/alarms.p4, by which switches tell each other that traffic runs into a failure.
import type { P4Info } from '../p4info/types.js';
import { entry, multicastGroup, type Entity } from '../p4runtime/index.js';
import { loopback } from '../topology/addresses.js';
import type { LinkId, NodeId, Topology } from '../topology/topology.js';

const EVERY_LINK = 32_767;
const LINK_BITS = 63;

/** A link's place in the sets that alarms carry. */
export function linkBit(link: LinkId): bigint {
  return 1n << BigInt(link % LINK_BITS);
}

/** The programs for Tofino have no room for them. */
export function hasAlarms({ tables = [] }: P4Info): boolean {
  return tables.some(({ preamble }) => preamble.name.endsWith('.alarm_port'));
}

export function alarmEntries(topology: Topology, node: NodeId): Entity[] {
  const arcs = topology.arcsFrom(node);
  const src = loopback(node, 'ipv4');
  return [
    multicastGroup(
      EVERY_LINK,
      arcs.map(({ port }) => port),
    ),
    ...arcs.map(({ port, link, to }) =>
      entry('alarm_port', { port }, 'name_link', { link_bit: linkBit(link), near_end: node, far_end: to, src }),
    ),
  ];
}
