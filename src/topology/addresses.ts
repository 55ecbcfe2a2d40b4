// The address plan. Every address follows from an id, so no scenario has to give one.
import type { Arc, HostId, NodeId, Topology } from './topology.js';

export type Family = 'ipv4' | 'ipv6';

const hexByte = (value: number): string => (value & 0xff).toString(16).padStart(2, '0');
const dotted = (id: number): string => `${id >> 8}.${id & 0xff}`;

export function switchMac(node: NodeId): string {
  return `02:00:00:00:${hexByte(node >> 8)}:${hexByte(node)}`;
}

export function hostMac(host: HostId): string {
  return `02:00:00:01:${hexByte(host >> 8)}:${hexByte(host)}`;
}

/** The subnet behind a switch. */
function subnet(node: NodeId, family: Family): string {
  return family === 'ipv4' ? `10.${dotted(node)}.0/24` : `2001:db8:${node.toString(16)}::/64`;
}

/** The address of a switch's `nth` host, counting from 1, in its subnet. */
export function hostAddress(node: NodeId, family: Family, nth = 1): string {
  return family === 'ipv4' ? `10.${dotted(node)}.${nth}` : `2001:db8:${node.toString(16)}::${nth.toString(16)}`;
}

/** A switch's own address. They rise with the node's id. */
export function loopback(node: NodeId, family: Family): string {
  return family === 'ipv4' ? `10.255.${dotted(node + 1)}` : `2001:db8:ffff::${(node + 1).toString(16)}`;
}

/** The address of the interface that an arc leaves by. Each link is a /31 or a /127. */
export function interfaceAddress({ id }: Arc, family: Family): string {
  if (family === 'ipv4') return `172.${16 + (id >> 16)}.${dotted(id & 0xffff)}`;
  return `2001:db8:fffe::${(id >> 16).toString(16)}:${(id & 0xffff).toString(16)}`;
}

/** The prefixes that reach a switch's hosts: its subnet, and any host that a file has put outside it. */
export function prefixesAt(topology: Topology, node: NodeId, family: Family): string[] {
  const prefixes = topology.hostsAt(node).map((host, index) => {
    const isPlanned = host[family] === hostAddress(node, family, index + 1);
    return isPlanned ? subnet(node, family) : `${host[family]}/${family === 'ipv4' ? 32 : 128}`;
  });
  return [...new Set(prefixes)];
}
