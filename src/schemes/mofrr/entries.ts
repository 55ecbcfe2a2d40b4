// The entries of p4/v1model/mofrr.p4 and p4/tna/mofrr.p4.
import { entry, multicastGroup, type Entity, type Params } from '../../p4runtime/index.js';
import type { Feeds, Forwarding } from './algorithms/index.js';
import type { Routing } from '../sr/algorithms/index.js';
import { prefixesAt } from '../../topology/addresses.js';
import type { Arc } from '../../topology/topology.js';
import type { Channel } from './channels.js';
import { skewNs, type MofrrPlan } from './mofrr-plan.js';

/** A channel's multicast groups on a switch, by the packets that each one copies. */
const COPIES = { selectedPrimary: 1, unselectedPrimary: 2, selectedSecondary: 3 } as const;
const NO_COPIES = 0;

/** Shortest paths for unicast, by switch, in a program without segment routing. */
export function unicastEntries(routing: Routing): Entity[][] {
  const { topology } = routing;
  const entries = topology.nodes.map((): Entity[] => []);
  for (const { ipv4, ipv6, node, port } of topology.hosts) {
    entries[node].push(
      entry('ipv4_route', { dst: `${ipv4}/32` }, 'forward', { port }),
      entry('ipv6_route', { dst: `${ipv6}/128` }, 'forward', { port }),
    );
  }
  for (const { id: destination } of topology.nodes) {
    const [ipv4, ipv6] = [prefixesAt(topology, destination, 'ipv4'), prefixesAt(topology, destination, 'ipv6')];
    for (const { id: node } of topology.nodes) {
      const arc = routing.nextHops(node, destination).at(0);
      if (!arc) continue;
      const params = { port: arc.port };
      for (const dst of ipv4) entries[node].push(entry('ipv4_route', { dst }, 'forward', params));
      for (const dst of ipv6) entries[node].push(entry('ipv6_route', { dst }, 'forward', params));
    }
  }
  return entries;
}

/** One switch's entries for one channel. Each comes after whatever it refers to. */
export function channelEntries(plan: MofrrPlan, channel: Channel, feeds: Feeds, forwarding: Forwarding): Entity[] {
  const { hosts } = plan.scenario.topology;
  const { flow, source, group } = channel;
  const { node, hasReceivers, primary, secondary, downstream } = forwarding;
  const receivers = flow.to.filter((to) => hasReceivers && to.node === node).map(({ host }) => hosts[host].port);

  const entities: Entity[] = [];
  const copiesTo = (kind: keyof typeof COPIES, hostPorts: readonly number[], joins: readonly Arc[]): number => {
    const ports = [...hostPorts, ...joins.map((arc) => arc.peerPort)];
    const id = 3 * channel.id + COPIES[kind];
    if (ports.length > 0) entities.push(multicastGroup(id, ports));
    return ports.length > 0 ? id : NO_COPIES;
  };
  const accept = (port: number, action: string, params: Params): void => {
    entities.push(entry(`${flow.family}_channel`, { source, group, port }, action, params));
  };

  const everyone = copiesTo('selectedPrimary', receivers, downstream);
  if (!primary || !hasReceivers) {
    if (everyone !== NO_COPIES) accept(primary?.port ?? hosts[flow.from.host].port, 'replicate', { copies: everyone });
    return entities;
  }

  // A switch with only one feed keeps its filter running, ready for the day that it has two.
  const { merge, base } = plan.merges[node].find((resources) => resources.channel === channel)!;
  const window = plan.windows[channel.id];
  if (window > 0) entities.push(entry('rtp_window', { merge }, 'use_window', { base, mask: window - 1 }));
  if (secondary) {
    const followers = downstream.filter((arc) => feeds.takesSelected(arc));
    const selected = copiesTo('selectedSecondary', receivers, followers);
    entities.push(entry('merge_point', { merge }, ...selectorOf(plan, channel, feeds, forwarding)));
    accept(secondary.port, 'merge_feed', { merge, is_secondary: 1, if_selected: selected, otherwise: NO_COPIES });
  }
  const others = downstream.filter((arc) => !feeds.takesSelected(arc));
  const otherwise = copiesTo('unselectedPrimary', [], others);
  accept(primary.port, 'merge_feed', { merge, is_secondary: 0, if_selected: everyone, otherwise });
  return entities;
}

/**
 * The most packets in a row that one feed may bring before the other counts as silent. When the source pauses or
 * resumes, one feed runs alone for as long as the feeds are apart, and that is no silence.
 */
export function silenceLimit({ flow, silenceNs }: Channel, skew: number): number {
  const packetsIn = (durationNs: number): number => Math.floor(durationNs / flow.intervalNs);
  return Math.max(packetsIn(silenceNs + Math.abs(skew)), packetsIn(Math.abs(skew)) + 2);
}

function selectorOf({ scenario }: MofrrPlan, channel: Channel, feeds: Feeds, at: Forwarding): [string, Params] {
  const revertive = Number(channel.revertive);
  if (channel.select !== 'silence') {
    const action = channel.select === 'link' ? 'select_link' : 'select_first_copy';
    return [action, { primary: at.primary!.port, secondary: at.secondary!.port, revertive }];
  }
  const fitted = (packets: number): number => Math.min(packets, 2 ** 31 - 1);
  const limit = fitted(silenceLimit(channel, skewNs(scenario, channel, feeds, at.node)));
  const waitPackets = fitted(Math.ceil(scenario.detection.waitToRestoreNs / channel.flow.intervalNs) + 1);
  return ['select_silence', { limit, wait_packets: waitPackets, revertive }];
}
