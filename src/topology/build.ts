import { hostAddress, hostMac, switchMac } from './addresses.js';
import { Topology, type Host, type Link, type Node, type NodeId } from './topology.js';

export type NodeDraft = Omit<Node, 'id'>;
export type LinkDraft = Pick<Link, 'ends'> & Partial<Omit<Link, 'id'>>;
export type HostDraft = Pick<Host, 'name' | 'node'> & Partial<Omit<Host, 'id'>>;

const LINK_DEFAULTS = { metric: 10, delayNs: 100_000, bandwidthBps: Infinity, queuePackets: 100 } as const;

/**
 * Fills in what a file leaves out. Free ports are handed out from 1, to hosts and then to links in order.
 * The drafts must be valid already: the scenario loader checks them, because it knows their place in the file.
 */
export function buildTopology(
  nodes: readonly NodeDraft[],
  links: readonly LinkDraft[],
  hosts: readonly HostDraft[] = oneHostEach(nodes),
): Topology {
  const freePort = portAllocator(nodes.length, links, hosts);
  const hostsSoFar = nodes.map(() => 0);
  const wholeHosts = hosts.map((host, id): Host => {
    const nth = ++hostsSoFar[host.node];
    return {
      id,
      name: host.name,
      node: host.node,
      port: host.port ?? freePort(host.node),
      mac: host.mac ?? hostMac(id),
      ipv4: host.ipv4 ?? hostAddress(host.node, 'ipv4', nth),
      ipv6: host.ipv6 ?? hostAddress(host.node, 'ipv6', nth),
      gatewayMac: host.gatewayMac ?? switchMac(host.node),
      ...(host.onLinkPrefix !== undefined && { onLinkPrefix: host.onLinkPrefix }),
      ...(host.arp !== undefined && { arp: host.arp }),
      ...(host.bandwidthBps !== undefined && { bandwidthBps: host.bandwidthBps }),
    };
  });
  const names = linkNames(nodes, links);
  const wholeLinks = links.map((link, id): Link => ({
    id,
    name: names[id],
    ends: link.ends,
    ports: link.ports ?? [freePort(link.ends[0]), freePort(link.ends[1])],
    metric: link.metric ?? [LINK_DEFAULTS.metric, LINK_DEFAULTS.metric],
    delayNs: link.delayNs ?? LINK_DEFAULTS.delayNs,
    bandwidthBps: link.bandwidthBps ?? LINK_DEFAULTS.bandwidthBps,
    queuePackets: link.queuePackets ?? LINK_DEFAULTS.queuePackets,
    ...(link.mtu !== undefined && { mtu: link.mtu }),
    srlgs: link.srlgs ?? [],
  }));
  const wholeNodes = nodes.map((node, id) => ({ ...node, id }));
  return new Topology(wholeNodes, wholeLinks, wholeHosts);
}

/** R3's host is h3 where the switches' own numbers tell them apart; otherwise hosts count from h1. */
function oneHostEach(nodes: readonly NodeDraft[]): HostDraft[] {
  const numbers = nodes.map(({ name }) => /^[A-Za-z]+(\d+)$/.exec(name)?.[1]);
  const distinct = !numbers.includes(undefined) && new Set(numbers).size === nodes.length;
  return nodes.map((_, node) => ({ name: `h${distinct ? numbers[node] : node + 1}`, node }));
}

function portAllocator(
  nodeCount: number,
  links: readonly LinkDraft[],
  hosts: readonly HostDraft[],
): (node: NodeId) => number {
  const taken = Array.from({ length: nodeCount }, () => new Set<number>());
  for (const { node, port } of hosts) if (port !== undefined) taken[node].add(port);
  for (const { ends, ports } of links) ports?.forEach((port, side) => taken[ends[side]].add(port));
  const last = taken.map(() => 0);
  return (node) => {
    do last[node]++;
    while (taken[node].has(last[node]));
    return last[node];
  };
}

function linkNames(nodes: readonly NodeDraft[], links: readonly LinkDraft[]): string[] {
  const pairOf = ({ ends }: LinkDraft): string => `${Math.min(...ends)} ${Math.max(...ends)}`;
  const members = new Map<string, number>();
  for (const link of links) members.set(pairOf(link), (members.get(pairOf(link)) ?? 0) + 1);
  const used = new Set(links.map((link) => link.name));
  const seen = new Map<string, number>();
  return links.map((link) => {
    let member = (seen.get(pairOf(link)) ?? 0) + 1;
    seen.set(pairOf(link), member);
    if (link.name !== undefined) return link.name;
    const plain = link.ends.map((node) => nodes[node].name).join('-');
    let name = members.get(pairOf(link)) === 1 ? plain : `${plain}#${member}`;
    while (used.has(name)) name = `${plain}#${++member}`;
    used.add(name);
    return name;
  });
}
