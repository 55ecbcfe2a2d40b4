import { MS } from '../common/time.js';
import type { Entity, P4RuntimeClient } from '../p4runtime/index.js';
import type { Scenario, ScenarioEvent } from '../scenario/types.js';
import { APP, type Timer } from '../packet/generator.js';
import type { Network } from '../targets/target.js';
import type { Arc, NodeId } from '../topology/topology.js';
import { commonEntries, REASON } from './common-entries.js';
import type { ControlContext, Controller, PacketIn, Plan } from './scheme.js';
import { Sections } from './sections.js';
import { TaskRunner } from './tasks.js';
import { LinkState } from './link-state.js';

/** What the control plane tells the harness, for the timeline. */
export interface ControlObserver {
  portChanged(arc: Arc, up: boolean): void;
  note(kind: string, text: string, node?: NodeId): void;
}

/** The part of the controller that is the same for every scheme: sessions, common entries, timers and dispatch. */
export class ControlPlane implements ControlContext {
  connected = true;
  controller: Controller | undefined;
  readonly links: LinkState;
  private clients: P4RuntimeClient[] = [];
  private sections: Sections[] = [];
  private readonly tasks: TaskRunner;
  private readonly watchers: ((packet: PacketIn) => void)[] = [];
  /** Undefined once the timers run. */
  private pendingTimers: [NodeId, Timer][] | undefined = [];

  constructor(
    readonly scenario: Scenario,
    private readonly network: Network,
    private readonly observer: ControlObserver,
  ) {
    this.links = new LinkState(scenario);
    this.tasks = new TaskRunner(network.clock);
  }

  /** Opens a session with every switch and sets its pipeline. */
  async connect(): Promise<void> {
    const connecting = this.scenario.topology.nodes.map(async ({ id }) => {
      const client = await this.network.connect(id);
      await client.setPipeline(this.network.pipeline);
      return client;
    });
    // None may still be connecting when a failure makes the caller close the network.
    await Promise.allSettled(connecting);
    this.clients = await Promise.all(connecting);
    this.sections = this.clients.map((client) => new Sections(client));
  }

  /** Installs what the common controls need, and listens to what they report. */
  async installCommon(): Promise<void> {
    const { scenario, network } = this;
    const installing = this.clients.map((client, node) => {
      const packets = scenario.topology.arcsFrom(node).length;
      this.startTimer(node, { app: APP.tick, intervalNs: scenario.detection.intervalNs, packets });
      client.onPacketIn(({ payload, metadata }) => {
        this.dispatch({ node, reason: Number(metadata.reason), port: Number(metadata.port), frame: payload });
      });
      return client.insert(
        commonEntries(scenario, node, { cpu: network.cpuPort(node), generator: network.generatorPort(node) }),
      );
    });
    await Promise.all(installing);
  }

  /** Lets the scheme install its entries, for as long as that takes, and then starts the timers. */
  async start(plan: Plan): Promise<void> {
    const { clock } = this.network;
    const controller = (this.controller = plan.controller(this));
    let started = false;
    this.tasks.after(0, async () => {
      await controller.start();
      started = true;
    });
    while (!started) await clock.runUntil(clock.now() + MS);
    for (const [node, timer] of this.pendingTimers ?? []) this.network.startTimer(node, timer);
    this.pendingTimers = undefined;
  }

  tell(event: ScenarioEvent): void {
    this.react(async () => {
      this.links.apply(event);
      await this.controller?.onEvent?.(event);
    });
  }

  async disconnect(): Promise<void> {
    await this.tasks.stop();
    this.connected = false;
    for (const client of this.clients) client.close();
  }

  /** Ends the controller's work and leaves its sessions open. */
  stop(): Promise<void> {
    return this.tasks.stop();
  }

  client(node: NodeId): P4RuntimeClient {
    return this.clients[node];
  }

  cpuPort(node: NodeId): number {
    return this.network.cpuPort(node);
  }

  sync(node: NodeId, section: string, entities: readonly Entity[]): Promise<void> {
    return this.sections[node].sync(section, entities);
  }

  send(node: NodeId, port: number, frame: Uint8Array): void {
    this.clients[node].packetOut(frame, { inject: 0, port });
  }

  startTimer(node: NodeId, timer: Timer): void {
    if (this.pendingTimers) this.pendingTimers.push([node, timer]);
    else this.network.startTimer(node, timer);
  }

  wait(durationNs: number): Promise<void> {
    return this.tasks.wait(durationNs);
  }

  after(delayNs: number, task: () => Promise<void>): void {
    this.tasks.after(delayNs, task);
  }

  now(): number {
    return this.network.clock.now();
  }

  note(kind: string, text: string, node?: NodeId): void {
    this.observer.note(kind, text, node);
  }

  watch(listener: (packet: PacketIn) => void): void {
    this.watchers.push(listener);
  }

  private dispatch(packet: PacketIn): void {
    const { controller } = this;
    for (const watcher of this.watchers) watcher(packet);
    if (packet.reason !== REASON.portDown && packet.reason !== REASON.portUp) {
      return this.react(controller?.onPacketIn?.bind(controller, packet));
    }
    const arc = this.scenario.topology.arcAt(packet.node, packet.port);
    if (!arc) return;
    const up = packet.reason === REASON.portUp;
    this.observer.portChanged(arc, up);
    this.react(async () => {
      this.links.reportPort(arc, up);
      await controller?.onPortChange?.(arc, up);
    });
  }

  /** The delay is not charged while the network is still being set up. */
  private react(task: (() => Promise<void>) | undefined): void {
    if (task) this.tasks.after(this.pendingTimers ? 0 : this.scenario.controllerDelayNs, task);
  }
}
