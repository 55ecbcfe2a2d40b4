import type { Arc, NodeId } from '../../../topology/topology.js';
import type { Routing } from '../../sr/algorithms/index.js';
import type { Message } from './messages.js';
import { PimRouter, type Domain } from './router.js';
import { findSecondary, type Secondary, type SecondaryPolicy } from './secondary.js';

/**
 * One channel's routers, and the messages that they have yet to send.
 *
 * Where Joins conflict, the outcome can depend on their order. So messages go one at a time, primary Joins before
 * secondary ones, and a live network ends in the state that was planned for it.
 */
export class Tree {
  /** Those that have ever had state. */
  readonly routers = new Map<NodeId, PimRouter>();
  /** By merge point. */
  readonly secondaries = new Map<NodeId, Secondary>();
  private readonly outbox: Message[] = [];
  private readonly awaitingSecondary = new Set<NodeId>();

  constructor(
    public domain: Domain,
    readonly policy: SecondaryPolicy,
  ) {}

  /** These switches have receivers from now on. */
  subscribe(nodes: readonly NodeId[]): void {
    this.forgetChanges();
    for (const node of nodes) {
      this.router(node).hasReceivers = true;
      this.awaitingSecondary.add(node);
      this.update(node);
    }
  }

  unsubscribe(node: NodeId): void {
    this.forgetChanges();
    this.router(node).hasReceivers = false;
    this.awaitingSecondary.delete(node);
    this.setSecondary(node, undefined);
  }

  /**
   * The IGP has converged on other routes. Primary Joins move first, so that no feed waits for secondary Joins to stop
   * overruling each other. An old secondary Join stays meanwhile, if its link is still one to spare.
   */
  reroute(routing: Routing): void {
    this.domain = { ...this.domain, routing };
    this.forgetChanges();
    for (const { node, hasReceivers } of this.routers.values()) {
      const old = this.secondaries.get(node);
      const primary = routing.nextHops(node, this.domain.source).at(0);
      const isSpare = old && primary && old.join.arc !== primary && routing.usable(old.join.arc);
      if (hasReceivers) this.awaitingSecondary.add(node);
      this.setSecondary(node, isSpare ? old : undefined);
    }
  }

  /** Lets one more merge point send its secondary Join. False when all have. */
  joinNextSecondary(): boolean {
    const [node] = this.awaitingSecondary;
    if (!this.awaitingSecondary.delete(node)) return false;
    this.forgetChanges();
    this.setSecondary(node, findSecondary(this.domain, this.policy, node));
    return true;
  }

  /** The next message to put on a wire. */
  nextMessage(): Message | undefined {
    return this.outbox.shift();
  }

  /** A message has come to the router at `arc.to`. */
  receive(message: Message): void {
    this.router(message.arc.to).receive(message);
    this.update(message.arc.to);
  }

  /** A message was lost on an arc, so its sender says again whatever is true by now, if the link is still in use. */
  repeat(arc: Arc): Message | undefined {
    return this.domain.routing.usable(arc) ? this.router(arc.from).messageOn(arc) : undefined;
  }

  /** Delivers every message at once, with no network. */
  settle(): void {
    do {
      for (let message = this.nextMessage(); message; message = this.nextMessage()) this.receive(message);
    } while (this.joinNextSecondary());
  }

  private router(node: NodeId): PimRouter {
    let router = this.routers.get(node);
    if (!router) this.routers.set(node, (router = new PimRouter(node)));
    return router;
  }

  private setSecondary(node: NodeId, secondary: Secondary | undefined): void {
    if (secondary) this.secondaries.set(node, secondary);
    else this.secondaries.delete(node);
    this.router(node).secondary = secondary?.join;
    this.update(node);
  }

  private update(node: NodeId): void {
    this.outbox.push(...this.router(node).update(this.domain));
  }

  private forgetChanges(): void {
    for (const router of this.routers.values()) router.forgetChanges();
  }
}
