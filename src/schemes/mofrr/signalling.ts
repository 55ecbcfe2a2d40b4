import { RunError } from '../../common/errors.js';
import { MS, SECOND } from '../../common/time.js';
import { Feeds, type Message, type Tree } from './algorithms/index.js';
import type { Routing } from '../sr/algorithms/index.js';
import type { Arc } from '../../topology/topology.js';
import type { ControlContext } from '../../controller/scheme.js';
import { frameOf } from './addressing.js';
import type { Channel } from './channels.js';
import type { MofrrPlan } from './mofrr-plan.js';
import { channelEntries } from './entries.js';

/** How long a message may take beyond the known delays. Nothing is broken at the start, so a loss then is fatal. */
const PATIENCE_NS = { starting: 10 * SECOND, running: 50 * MS };
const REPEAT_AFTER_NS = 100 * MS;

interface Sent {
  readonly message: Message;
  /** Whether the next message waits for it. */
  readonly isAwaited: boolean;
}

/** One channel in a live network. Its messages go out by packet-out, and count only when a packet-in brings them. */
export class Signalling {
  readonly delivered = { join: 0, prune: 0 };
  /** While it is set, there is no traffic yet, and only the final state is installed. */
  starting = true;
  private installed: Feeds;
  private inFlight: Sent[] = [];
  /** New routes reach every router at once, so their Joins and Prunes do not take turns. */
  private isRerouting = false;

  constructor(
    private readonly plan: MofrrPlan,
    readonly channel: Channel,
    readonly tree: Tree,
    private readonly context: ControlContext,
  ) {
    this.installed = new Feeds(tree);
  }

  get isAtRest(): boolean {
    return !this.inFlight.some(({ isAwaited }) => isAwaited);
  }

  /** Sends what may go next, and installs the feeds that the Joins so far have brought. */
  async proceed(): Promise<void> {
    while (this.isAtRest || this.isRerouting) {
      const message = this.tree.nextMessage();
      if (message) {
        // Nothing waits for a message that a dead link is sure to lose.
        this.send({ message, isAwaited: this.starting || this.works(message.arc) });
        continue;
      }
      if (!this.isAtRest) break;
      this.isRerouting = false;
      if (!this.tree.joinNextSecondary()) break;
    }
    if (!this.starting) await this.install();
  }

  reroute(routing: Routing): Promise<void> {
    this.tree.reroute(routing);
    this.isRerouting = true;
    return this.proceed();
  }

  async receive(message: Message): Promise<void> {
    this.delivered[message.kind]++;
    this.tree.receive(message);
    const oldest = this.inFlight.find((sent) => sent.message.arc === message.arc);
    this.inFlight = this.inFlight.filter((sent) => sent !== oldest);
    await this.proceed();
  }

  async install(): Promise<void> {
    const { plan, channel, context, installed } = this;
    const transition = this.isAtRest ? undefined : { installed, works: (arc: Arc) => this.works(arc) };
    const feeds = (this.installed = new Feeds(this.tree, transition));
    const writes = [...new Set([...feeds.switches.keys(), ...installed.switches.keys()])].map((node) => {
      const forwarding = feeds.switches.get(node);
      const entities = forwarding ? channelEntries(plan, channel, feeds, forwarding) : [];
      return context.sync(node, `channel ${channel.id}`, entities);
    });
    await Promise.all(writes);
  }

  private works({ link }: Arc): boolean {
    return !this.context.links.isDown(link);
  }

  private send(sent: Sent): void {
    const { topology, controllerDelayNs } = this.plan.scenario;
    const { from, port, link } = sent.message.arc;
    this.inFlight.push(sent);
    this.context.send(from, port, frameOf(topology, this.channel, sent.message));
    const patienceNs = this.starting ? PATIENCE_NS.starting : PATIENCE_NS.running + controllerDelayNs;
    this.context.after(topology.links[link].delayNs + patienceNs, () => this.expire(sent));
  }

  private async expire(sent: Sent): Promise<void> {
    if (!this.inFlight.includes(sent)) return;
    const { arc } = sent.message;
    if (this.starting) {
      const [from, to] = [arc.from, arc.to].map((node) => this.plan.scenario.topology.name(node));
      throw new RunError(
        `a PIM message from ${from} to ${to} never came back as a packet-in. The P4 program must pass PIM to the controller.`,
      );
    }
    this.inFlight = this.inFlight.filter((other) => other !== sent);
    this.context.after(REPEAT_AFTER_NS, async () => {
      const message = this.tree.repeat(arc);
      if (message) this.send({ message, isAwaited: false });
    });
    if (sent.isAwaited) await this.proceed();
  }
}
