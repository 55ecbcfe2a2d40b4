// Everything about a MoFRR scenario that is known before a switch is running.
import { toMs } from '../../common/time.js';
import { assess, Feeds, WINDOW, type Assessment, type Tree } from './algorithms/index.js';
import { Routing } from '../sr/algorithms/index.js';
import type { Scenario } from '../../scenario/types.js';
import type { LinkId, NodeId } from '../../topology/topology.js';
import { LinkState } from '../../controller/link-state.js';
import {
  applyMembership,
  channelsOf,
  delayOver,
  membershipsOf,
  newTree,
  refuseFlow,
  type Channel,
} from './channels.js';
import { checkGivenPaths } from './given-paths.js';

// These agree with p4/shared/mofrr.p4.
const MAX_MERGES = 256;
const FILTER_SLOTS = 65536;

/** A probe starts with a TTL of 255, and every switch takes one off. */
const MAX_LINKS_ON_A_PATH = 253;

/** A channel's trees at one moment, and what they are worth to each receiver. */
export interface ChannelState {
  readonly channel: Channel;
  readonly feeds: Feeds;
  readonly assessments: readonly Assessment[];
}

/** A channel's share of the registers of a switch that has receivers for it. */
export interface MergeResources {
  readonly channel: Channel;
  readonly merge: number;
  /** The first of its filter's slots. */
  readonly base: number;
}

export class MofrrPlan {
  readonly routing: Routing;
  readonly channels: readonly Channel[];
  /** By channel: the state at the start, and after each receiver joins or leaves. */
  readonly histories: readonly (readonly ChannelState[])[];
  /** At the start of the run, by channel. */
  readonly initial: readonly ChannelState[];
  /** In packets, by channel; 0 where there is no duplicate filter. */
  readonly windows: readonly number[];
  /** By switch, in order of merge number. */
  readonly merges: readonly (readonly MergeResources[])[];

  constructor(readonly scenario: Scenario) {
    this.routing = routingOver(scenario, new LinkState(scenario).present());
    this.channels = channelsOf(scenario);
    for (const channel of this.channels) checkGivenPaths(scenario, this.routing, channel);
    this.histories = this.channels.map((channel) => this.history(channel));
    this.initial = this.histories.map(([first]) => first);
    this.windows = this.histories.map((states) => this.windowFor(states));
    this.merges = scenario.topology.nodes.map(({ id }) => this.allocate(id));
  }

  private history(channel: Channel): ChannelState[] {
    const tree = newTree(this.scenario, channel, this.routing);
    const settled = (): ChannelState => {
      tree.settle();
      const state = stateOf(channel, tree);
      this.checkLengths(state);
      return state;
    };
    const states = [settled()];
    for (const change of membershipsOf(this.scenario, channel)) {
      applyMembership(tree, change);
      states.push(settled());
    }
    return states;
  }

  private checkLengths({ channel: { flow }, feeds }: ChannelState): void {
    for (const { node, hasReceivers, primary, secondary } of feeds.switches.values()) {
      const links = hasReceivers ? Math.max(feeds.pathFrom(primary).length, feeds.pathFrom(secondary).length) : 0;
      if (links <= MAX_LINKS_ON_A_PATH) continue;
      const path = `a path of ${links} links to ${this.scenario.topology.name(node)}`;
      refuseFlow(this.scenario, flow, 'to', `needs ${path}. A packet's TTL lasts for ${MAX_LINKS_ON_A_PATH}.`);
    }
  }

  /** A power of two. Unless the file gives it, it leaves as much again as the lag, for queues. */
  private windowFor(states: readonly ChannelState[]): number {
    const { scenario } = this;
    const { channel } = states[0];
    if (!channel.rtp) return 0;
    let lagNs = 0;
    for (const { feeds } of states) {
      for (const node of channel.receivers.filter((receiver) => feeds.switches.has(receiver))) {
        lagNs = Math.max(
          lagNs,
          feeds.spread(node, (arc) => delayOver(scenario, channel, arc)),
        );
      }
    }
    const lag = Math.ceil(lagNs / channel.flow.intervalNs);
    const wanted = Math.min(WINDOW.most, Math.max(WINDOW.least, channel.window ?? 2 * lag));
    const window = 2 ** Math.ceil(Math.log2(wanted));
    if (channel.select === 'first-copy' && lag > window) {
      const advice =
        lag > WINDOW.most ? 'Lower the rate, or use "select: silence".' : 'Raise "window", or leave it out.';
      const reason = `has feeds ${toMs(lagNs)} ms apart, which is ${lag} packets, and a window of ${window}.`;
      refuseFlow(scenario, channel.flow, 'window', `${reason} ${advice}`);
    }
    return window;
  }

  /** The widest windows go first, so that each starts at a multiple of its own size. */
  private allocate(node: NodeId): MergeResources[] {
    const received = this.channels
      .filter(({ receivers, flow }) => receivers.includes(node) && flow.from.node !== node)
      .sort((a, b) => this.windows[b.id] - this.windows[a.id]);
    let used = 0;
    return received.map((channel, merge) => {
      const base = used;
      used += this.windows[channel.id];
      if (merge >= MAX_MERGES || used > FILTER_SLOTS) {
        const room = `${MAX_MERGES} flows, whose windows add up to ${FILTER_SLOTS} packets`;
        const reason = `does not fit in ${this.scenario.topology.name(node)}: a switch has receivers for at most ${room}.`;
        refuseFlow(this.scenario, channel.flow, 'to', reason);
      }
      return { channel, merge, base };
    });
  }
}

export function stateOf(channel: Channel, tree: Tree): ChannelState {
  const feeds = new Feeds(tree);
  const members = channel.receivers.filter((node) => tree.routers.get(node)?.hasReceivers);
  return { channel, feeds, assessments: members.map((node) => assess(tree, feeds, channel.select, node)) };
}

export function routingOver({ topology }: Scenario, links: readonly LinkId[]): Routing {
  const inService = new Set(links);
  return new Routing(topology, (arc) => inService.has(arc.link));
}

/** How much later a packet comes by the secondary feed than by the primary. It is negative if it comes sooner. */
export function skewNs(scenario: Scenario, channel: Channel, feeds: Feeds, node: NodeId): number {
  const { primary, secondary } = feeds.switches.get(node)!;
  const [first, second] = [primary, secondary].map((start) =>
    feeds.pathFrom(start).reduce((sum, arc) => sum + delayOver(scenario, channel, arc), 0),
  );
  return second - first;
}
