// MoFRR's keys in `plan --json`, and in the `details` of a result. docs/reference/plans.md describes them.
import { toMs } from '../../common/time.js';
import { extraArcs, type Assessment, type Join } from './algorithms/index.js';
import { endOf } from '../sr/algorithms/index.js';
import type { Arc, Topology } from '../../topology/topology.js';
import { attributeOf } from './addressing.js';
import type { Channel } from './channels.js';
import { skewNs, type ChannelState, type MofrrPlan } from './mofrr-plan.js';
import { bandwidthOf, reasonOf, resourceNames } from './channel-text.js';

type Json = Record<string, unknown>;

export function statesJson(plan: MofrrPlan, states: readonly ChannelState[]): Json {
  return {
    trees: states.flatMap((state) => {
      const extra = new Set(extraArcs(state.feeds));
      return state.assessments.map((assessment) => treeJson(plan, state, assessment, extra));
    }),
    channels: states.map((state) => channelJson(plan, state)),
  };
}

function channelJson({ scenario, windows }: MofrrPlan, { channel, feeds }: ChannelState): Json {
  const { topology } = scenario;
  const extra = extraArcs(feeds);
  return {
    flow: channel.flow.name,
    source: channel.source,
    group: channel.group,
    select: channel.select,
    secondary: channel.secondary,
    revertive: channel.revertive,
    window: windows[channel.id],
    switches: [...feeds.switches.values()]
      .filter(({ hasReceivers, downstream }) => hasReceivers || downstream.length > 0)
      .map(({ node }) => topology.name(node)),
    bandwidthBps: bandwidthOf(channel),
    extraLinks: extra.map(({ from, to }) => [topology.name(to), topology.name(from)]),
    extraBandwidthBps: extra.length * bandwidthOf(channel),
  };
}

function treeJson(
  { scenario }: MofrrPlan,
  { channel, feeds }: ChannelState,
  assessment: Assessment,
  extra: Set<Arc>,
): Json {
  const { topology } = scenario;
  const { receiver, status, protects, primary, secondary, intended, lack } = assessment;
  const path = (arcs: readonly Arc[]): string[] =>
    [receiver, ...arcs.map(({ to }) => to)].map((node) => topology.name(node));
  const reason = reasonOf(scenario, channel, assessment);
  const isProtected = status === 'protected';
  return {
    flow: channel.flow.name,
    receiver: topology.name(receiver),
    primary: lack === 'unreachable' ? [] : path(primary.map(({ arc }) => arc)),
    secondary: isProtected ? path(secondary.map(({ arc }) => arc)) : [],
    status,
    ...(protects && { protects }),
    ...(reason && { reason }),
    ...(assessment.overruled && { intended: path(intended) }),
    joins: secondary.map((join) => joinJson(topology, channel, join)),
    shared: resourceNames(topology, assessment.shared),
    exposed: resourceNames(topology, assessment.exposed),
    ...(isProtected && { skewMs: toMs(skewNs(scenario, channel, feeds, receiver)) }),
    extraBandwidthBps: secondary.filter(({ arc }) => extra.has(arc)).length * bandwidthOf(channel),
  };
}

function joinJson(topology: Topology, { flow }: Channel, { arc, vectors }: Join): Json {
  return {
    from: topology.name(arc.from),
    to: topology.name(arc.to),
    vectors: vectors.map((vector) => ({
      ...attributeOf(topology, vector, flow.family),
      owner: topology.name(endOf(vector)),
    })),
  };
}
