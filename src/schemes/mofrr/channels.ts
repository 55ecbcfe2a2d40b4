// A scenario's multicast flows, with their settings filled in and checked.
import { InputError } from '../../common/errors.js';
import { Buffer } from '../../common/platform/platform.js';
import { SECOND } from '../../common/time.js';
import type { Membership } from '../../controller/scheme.js';
import { Tree, type SecondaryMethod, type Selector } from './algorithms/index.js';
import type { Routing } from '../sr/algorithms/index.js';
import type { Flow, Scenario, ScenarioEvent } from '../../scenario/types.js';
import { addressBytes } from '../../packet/frames.js';
import type { Arc, NodeId } from '../../topology/topology.js';

/** Half of MAX_FEEDS in p4/shared/mofrr.p4, because a merge point has two entries for a channel. */
const MAX_CHANNELS = 2048;

/** A source and a group, (S,G). */
export interface Channel {
  /** Its index among the channels. */
  readonly id: number;
  readonly flow: Flow;
  readonly source: string;
  readonly group: string;
  /** The switches that have receivers at any time, each once. */
  readonly receivers: readonly NodeId[];
  readonly select: Selector;
  readonly secondary: SecondaryMethod;
  readonly revertive: boolean;
  readonly silenceNs: number;
  readonly rtp: boolean;
  /** As the file gives it. */
  readonly window: number | undefined;
}

/** A receiver joining or leaving. */
export function channelsOf(scenario: Scenario): Channel[] {
  for (const flow of scenario.flows) if (flow.group === undefined) refuseSettings(scenario, flow);
  const multicast = scenario.flows.filter(({ group }) => group !== undefined);
  if (multicast.length > MAX_CHANNELS) {
    refuseFlow(scenario, multicast[MAX_CHANNELS], 'group', `is past the limit of ${MAX_CHANNELS} multicast flows.`);
  }
  const channels = multicast.map((flow, id) => channelOf(scenario, flow, id));
  refuseTwins(scenario, channels);
  for (const event of scenario.events) checkMembership(scenario, channels, event);
  return channels;
}

/** Equal for equal channels, however their addresses are spelt. */
export function channelKey({ source, group }: Pick<Channel, 'source' | 'group'>): string {
  return Buffer.concat([addressBytes(source), addressBytes(group)]).toString('hex');
}

export function membershipOf(event: ScenarioEvent): Membership | undefined {
  if (event.kind !== 'scheme') return undefined;
  const { subscribe, unsubscribe } = event.options;
  const change = subscribe ?? unsubscribe;
  return change && { ...change, joins: subscribe !== undefined };
}

/** The changes to one channel's receivers, in order of time. */
export function membershipsOf({ events }: Scenario, { flow }: Channel): Membership[] {
  return events.flatMap((event) => membershipOf(event) ?? []).filter((change) => change.flow === flow.id);
}

export function applyMembership(tree: Tree, { receiver, joins }: Membership): void {
  if (joins) tree.subscribe([receiver]);
  else tree.unsubscribe(receiver);
}

/** A channel's tree with its first Joins still to be sent. A receiver whose first event is `subscribe` is not in it. */
export function newTree(scenario: Scenario, channel: Channel, routing: Routing): Tree {
  const supportsVectors = (node: NodeId): boolean => scenario.nodeOptions[node].vectors ?? true;
  const tree = new Tree(
    { routing, source: channel.flow.from.node, supportsVectors },
    { method: channel.secondary, protect: scenario.protect, paths: channel.flow.options.secondaryPaths },
  );
  const changes = membershipsOf(scenario, channel);
  tree.subscribe(channel.receivers.filter((node) => !changes.find(({ receiver }) => receiver === node)?.joins));
  return tree;
}

/** The time that one of a channel's packets takes over an idle link. */
export function delayOver({ topology }: Scenario, { flow }: Channel, arc: Arc): number {
  const { delayNs, bandwidthBps } = topology.links[arc.link];
  return delayNs + (8 * flow.bytes * SECOND) / bandwidthBps;
}

export function refuseFlow(scenario: Scenario, flow: Flow, key: string, reason: string): never {
  throw new InputError(`flow ${JSON.stringify(flow.name)} ${reason}`, scenario.locate('flows', flow.id, key));
}

function channelOf(scenario: Scenario, flow: Flow, id: number): Channel {
  const { detection, options, topology } = scenario;
  const [own, common] = [flow.options, options.mofrr ?? {}];
  const channel: Channel = {
    id,
    flow,
    source: topology.hosts[flow.from.host][flow.family],
    group: flow.group!,
    receivers: [...new Set(flow.to.map(({ node }) => node))],
    select: own.select ?? common.select ?? 'link',
    secondary: own.secondary ?? common.secondary ?? 'ti-lfa',
    revertive: own.revertive ?? common.revertive ?? true,
    silenceNs: own.silence ?? common.silence ?? detection.multiplier * detection.intervalNs,
    rtp: own.rtp ?? common.rtp ?? true,
    window: own.window ?? common.window,
  };
  if (isLinkLocal(channel.group)) {
    const reason = `has the link-local group ${channel.group}, which routers do not forward.`;
    refuseFlow(scenario, flow, 'group', `${reason} Use one such as 232.1.1.1 or ff3e::8000:1.`);
  }
  if (channel.select === 'first-copy' && !channel.rtp) {
    refuseFlow(scenario, flow, 'rtp', 'has "rtp: false", but "select: first-copy" compares RTP sequence numbers.');
  }
  return channel;
}

/** 224.0.0.0/24, or an IPv6 scope of at most one link. PIM's own groups are among them. */
function isLinkLocal(group: string): boolean {
  const bytes = addressBytes(group);
  return bytes.length === 4 ? bytes.readUIntBE(0, 3) === 0xe00000 : (bytes[1] & 0x0f) <= 2;
}

function refuseSettings(scenario: Scenario, flow: Flow): void {
  for (const key of ['select', 'secondary', 'revertive', 'silence', 'rtp', 'window', 'secondaryPaths'] as const) {
    if (flow.options[key] === undefined) continue;
    refuseFlow(scenario, flow, key, `sets "${key}", which is for multicast. Give it a "group", such as 232.1.1.1.`);
  }
}

function refuseTwins(scenario: Scenario, channels: readonly Channel[]): void {
  const known = new Map<string, Flow>();
  for (const channel of channels) {
    const twin = known.get(channelKey(channel));
    if (twin) {
      const reason = `has the source and group of ${JSON.stringify(twin.name)}, so switches cannot tell them apart.`;
      refuseFlow(
        scenario,
        channel.flow,
        'group',
        `${reason} Give it another group, or list all receivers in one flow.`,
      );
    }
    known.set(channelKey(channel), channel.flow);
  }
}

function checkMembership(scenario: Scenario, channels: readonly Channel[], event: ScenarioEvent): void {
  const change = membershipOf(event);
  if (!change) return;
  const channel = channels.find(({ flow }) => flow.id === change.flow);
  if (channel?.receivers.includes(change.receiver)) return;
  const key = change.joins ? 'subscribe' : 'unsubscribe';
  const flow = JSON.stringify(scenario.flows[change.flow].name);
  const receiver = JSON.stringify(scenario.topology.name(change.receiver));
  throw new InputError(
    channel
      ? `"${key}" names ${receiver}, which is not among the receivers of flow ${flow}. Add it to the flow's "to".`
      : `"${key}" names flow ${flow}, which is not multicast.`,
    scenario.locate('events', event.index, key, channel ? 'receiver' : 'flow'),
  );
}
