import { RunError } from '../../common/errors.js';
import { MS, SECOND } from '../../common/time.js';
import { Feeds, type Message, type Tree } from './algorithms/index.js';
import type { NodeId } from '../../topology/topology.js';
import type { ControlContext } from '../../controller/scheme.js';
import { frameOf } from './addressing.js';
import type { Channel } from './channels.js';
import type { Design } from './design.js';
import { channelEntries } from './entries.js';

/** How long a message may take beyond the known delays. Nothing is broken at the start, so a loss then is fatal. */
const PATIENCE_NS = { starting: 10 * SECOND, running: 50 * MS };
const REPEAT_AFTER_NS = 100 * MS;

/** One channel in a live network. Its messages go out by packet-out, and count only when a packet-in brings them. */
export class Signalling {
  readonly delivered = { join: 0, prune: 0 };
  /** As last installed. */
  feeds: Feeds;
  /** While it is set, there is no traffic yet, and only the final state is installed. */
  starting = true;
  private inFlight: Message | undefined;
  private programmed = new Set<NodeId>();

  constructor(
    private readonly design: Design,
    readonly channel: Channel,
    readonly tree: Tree,
    private readonly context: ControlContext,
  ) {
    this.feeds = new Feeds(tree);
  }

  get isAtRest(): boolean {
    return this.inFlight === undefined;
  }

  /** Sends the next message. Entries change only when none is left, so a new branch is whole before an old one goes. */
  async proceed(): Promise<void> {
    while (this.isAtRest) {
      const message = this.tree.nextMessage();
      if (message) return this.send(message);
      if (!this.starting) await this.install();
      if (!this.tree.joinNextSecondary()) return;
    }
  }

  async receive(message: Message): Promise<void> {
    this.delivered[message.kind]++;
    this.tree.receive(message);
    if (message.arc === this.inFlight?.arc) this.inFlight = undefined;
    await this.proceed();
  }

  async install(): Promise<void> {
    const { design, channel, context } = this;
    const feeds = (this.feeds = new Feeds(this.tree));
    const nodes = new Set([...feeds.switches.keys(), ...this.programmed]);
    this.programmed = new Set(feeds.switches.keys());
    const writes = [...nodes].map((node) => {
      const forwarding = feeds.switches.get(node);
      const entities = forwarding ? channelEntries(design, channel, feeds, forwarding) : [];
      return context.sync(node, `channel ${channel.id}`, entities);
    });
    await Promise.all(writes);
  }

  private send(message: Message): void {
    const { topology, controllerDelayNs } = this.design.scenario;
    const { from, port, link } = message.arc;
    this.inFlight = message;
    this.context.send(from, port, frameOf(topology, this.channel, message));
    const patienceNs = this.starting ? PATIENCE_NS.starting : PATIENCE_NS.running + controllerDelayNs;
    this.context.after(topology.links[link].delayNs + patienceNs, () => this.expire(message));
  }

  private async expire(message: Message): Promise<void> {
    if (this.inFlight !== message) return;
    if (this.starting) {
      const [from, to] = [message.arc.from, message.arc.to].map((node) => this.design.scenario.topology.name(node));
      throw new RunError(
        `a PIM message from ${from} to ${to} never came back as a packet-in. The P4 program must pass PIM to the controller.`,
      );
    }
    this.inFlight = undefined;
    this.context.after(REPEAT_AFTER_NS, async () => {
      this.tree.repeat(message.arc);
      await this.proceed();
    });
    await this.proceed();
  }
}
