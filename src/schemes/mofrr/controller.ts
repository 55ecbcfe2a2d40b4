import { MS } from '../../common/time.js';
import type { Routing } from '../sr/algorithms/index.js';
import type { Flow, ScenarioEvent } from '../../scenario/types.js';
import type { Family } from '../../topology/addresses.js';
import type { Arc } from '../../topology/topology.js';
import type { ControlContext, Controller, Membership, PacketIn } from '../../controller/scheme.js';
import { hasTable } from '../../controller/program-features.js';
import { AddressBook } from './addressing.js';
import { applyMembership, channelKey, membershipOf, newTree } from './channels.js';
import { routingOver, stateOf, type MofrrPlan } from './mofrr-plan.js';
import { unicastEntries } from './entries.js';
import { decodeJoinPrune } from './pim.js';
import { statesJson } from './plan-json.js';
import { bandwidthSentence, statusSentence } from './channel-text.js';
import { Signalling } from './signalling.js';
import { unicastFlows, unprotectedPhrase, type UnicastPlan } from './unicast.js';

// These agree with p4/shared/mofrr.p4.
const REASON = { pim: 16, toSecondary: 17, toPrimary: 18 } as const;

/** Runs PIM for every switch. It takes no part in a switchover. */
export class MofrrController implements Controller {
  /** By `channelKey`. */
  private readonly channels = new Map<string, Signalling>();
  private readonly addressBooks: Partial<Record<Family, AddressBook>> = {};
  /** Undefined for a program without segment routing, which gets plain routes. */
  private readonly tiLfa: Controller | undefined;
  private isReconverging = false;

  constructor(
    private readonly plan: MofrrPlan,
    private readonly unicast: UnicastPlan,
    private readonly context: ControlContext,
  ) {
    this.tiLfa = hasTable(context, 'next_hop') ? unicast.controller?.(context) : undefined;
    for (const channel of plan.channels) {
      const tree = newTree(plan.scenario, channel, plan.routing);
      this.channels.set(channelKey(channel), new Signalling(plan, channel, tree, context));
    }
  }

  async start(): Promise<void> {
    const channels = [...this.channels.values()];
    this.context.watch((packet) => this.noteSelection(packet));
    await this.tiLfa?.start();
    await this.installPlainRoutes(this.plan.routing);
    for (const signalling of channels) await signalling.proceed();
    while (!channels.every(({ isAtRest }) => isAtRest)) await this.context.wait(MS);
    for (const signalling of channels) {
      signalling.starting = false;
      await signalling.install();
    }
  }

  async onPacketIn({ node, reason, port, frame }: PacketIn): Promise<void> {
    const { topology } = this.plan.scenario;
    const outwards = topology.arcAt(node, port);
    if (reason !== REASON.pim || !outwards) return;
    for (const decoded of decodeJoinPrune(frame)) {
      const signalling = this.channels.get(channelKey(decoded));
      if (!signalling) continue;
      const { family } = signalling.channel.flow;
      const addresses = (this.addressBooks[family] ??= new AddressBook(topology, family));
      const message = addresses.messageOf(topology.reverse(outwards), decoded);
      if (message) await signalling.receive(message);
    }
  }

  async onPortChange(arc: Arc, up: boolean): Promise<void> {
    this.scheduleReroute();
    await this.tiLfa?.onPortChange?.(arc, up);
  }

  async onEvent(event: ScenarioEvent): Promise<void> {
    const membership = membershipOf(event);
    if (membership) return this.changeMembership(membership);
    if (event.kind === 'join' || event.kind === 'leave') await this.reroute();
    await this.tiLfa?.onEvent?.(event);
  }

  describePath(flow: Flow, path: readonly Arc[]): string | undefined {
    if (flow.group === undefined) return this.tiLfa?.describePath?.(flow, path);
    const { routing } = this.plan;
    const isPrimary = path.every((arc) => routing.nextHops(arc.to, flow.from.node).at(0)?.link === arc.link);
    return isPrimary ? 'primary' : 'secondary';
  }

  /** The trees as the Joins and Prunes left them at the end of the run. */
  async report(): Promise<{ details: Record<string, unknown>; lines: string[] }> {
    const { scenario } = this.plan;
    const channels = [...this.channels.values()];
    const states = channels.map(({ channel, tree }) => stateOf(channel, tree));
    const count = (kind: 'join' | 'prune'): number => channels.reduce((sum, { delivered }) => sum + delivered[kind], 0);
    return {
      details: { ...statesJson(this.plan, states), pim: { joins: count('join'), prunes: count('prune') } },
      lines: states
        .flatMap((state) => {
          const protectedOnes = state.assessments.filter(({ status }) => status === 'protected');
          // With one receiver there is room to say more; the notices name those that have no protection.
          const status =
            state.assessments.length === 1 ? protectedOnes.map((one) => statusSentence(scenario, state, one)) : [];
          return [...status, `${state.channel.flow.name}: ${bandwidthSentence(state)}`];
        })
        .concat(this.lostProtection()),
    };
  }

  /** The plan cannot know that a user's own program has no segment routing. */
  private lostProtection(): string[] {
    const flows = unicastFlows(this.plan.scenario);
    if (this.tiLfa || !this.unicast.controller || flows.length === 0) return [];
    return [`${unprotectedPhrase(flows)}: this P4 program has no segment routing.`];
  }

  private async changeMembership(change: Membership): Promise<void> {
    const signalling = [...this.channels.values()].find(({ channel }) => channel.flow.id === change.flow)!;
    const [receiver, flow] = [this.plan.scenario.topology.name(change.receiver), signalling.channel.flow.name];
    const verb = change.joins ? 'joins' : 'prunes';
    this.context.note(change.joins ? 'subscribed' : 'unsubscribed', `${receiver} ${verb} ${flow}`, change.receiver);
    applyMembership(signalling.tree, change);
    await signalling.proceed();
  }

  private scheduleReroute(): void {
    const { reconvergeNs } = this.plan.scenario;
    if (reconvergeNs === undefined || this.isReconverging) return;
    this.isReconverging = true;
    this.context.after(reconvergeNs, () => {
      this.isReconverging = false;
      return this.reroute();
    });
  }

  /** Stands in for the IGP: every router learns the new routes at once, and then moves its Joins. */
  private async reroute(): Promise<void> {
    const { links, scenario } = this.context;
    const inService = links.present().filter((link) => scenario.reconvergeNs === undefined || !links.isDown(link));
    const routing = routingOver(this.plan.scenario, inService);
    await this.installPlainRoutes(routing);
    for (const signalling of this.channels.values()) await signalling.reroute(routing);
    this.context.note('reconverged', 'the controller has installed new routes, and Joins follow them');
  }

  private async installPlainRoutes(routing: Routing): Promise<void> {
    if (this.tiLfa) return;
    await Promise.all(unicastEntries(routing).map((entities, node) => this.context.sync(node, 'unicast', entities)));
  }

  private noteSelection({ node, reason, port: merge }: PacketIn): void {
    const channel = this.plan.merges[node].at(merge)?.channel;
    if (!channel || (reason !== REASON.toSecondary && reason !== REASON.toPrimary)) return;
    const [name, feed] = [
      this.plan.scenario.topology.name(node),
      reason === REASON.toPrimary ? 'primary' : 'secondary',
    ];
    this.context.note('selected', `${name} selects its ${feed} feed of ${channel.flow.name}`, node);
  }
}
