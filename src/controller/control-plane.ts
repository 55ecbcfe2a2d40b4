import { breakIfDue } from '../common/breaks.js';
import { inTurns } from '../common/concurrency.js';
import { MS } from '../common/time.js';
import type { Entity, P4RuntimeClient } from '../p4runtime/index.js';
import { rebootedSwitches } from '../scenario/events.js';
import type { Scenario, ScenarioEvent } from '../scenario/types.js';
import { APP, type Timer } from '../packet/generator.js';
import { pipelineAt, type Network, type SwitchConsole } from '../targets/target.js';
import type { Arc, Node, NodeId } from '../topology/topology.js';
import { alarmEntries, hasAlarms } from './alarms.js';
import { commonEntries, REASON } from './common-entries.js';
import type { EntriesFile } from './entries/file.js';
import type { Warn } from './entries/steps.js';
import { EntryWriter } from './entries/writer.js';
import { ManagedSwitch } from './managed-switch.js';
import type { ControlContext, Controller, PacketIn, Plan } from './scheme.js';
import { Sections } from './sections.js';
import { TaskRunner } from './tasks.js';
import { LinkState } from './link-state.js';
import { UpdateDelays } from './update-delays.js';
import { RestoreWaits } from './wait-to-restore.js';

/** Real switches load their programs side by side, and a large embedded network takes a break between turns. */
const SWITCHES_AT_ONCE = 64;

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
  readonly entries: EntryWriter;
  /** The latest session with each switch, and what schemes are given in its place. */
  private sessions: P4RuntimeClient[] = [];
  private managed: ManagedSwitch[] = [];
  private readonly reconnecting = new Set<NodeId>();
  private readonly delays: UpdateDelays;
  /** True while a scheme acts on an event that is no change of topology, and so no matter for an IGP. */
  private isPrompt = false;
  private isStopped = false;
  private hasCommon = false;
  private waits: RestoreWaits | undefined;
  private sections: Sections[] = [];
  private readonly tasks: TaskRunner;
  private readonly watchers: ((packet: PacketIn) => void)[] = [];
  /** Undefined once the timers run. */
  private pendingTimers: [NodeId, Timer][] | undefined = [];

  constructor(
    readonly scenario: Scenario,
    private readonly network: Network,
    private readonly observer: ControlObserver,
    /** Turns on the ports of a switch that has rebooted, as its operating system would when asked. */
    private readonly enablePorts: (node: NodeId) => Promise<unknown>,
    private readonly signal?: AbortSignal,
  ) {
    this.links = new LinkState(scenario);
    this.entries = new EntryWriter(this, network);
    this.tasks = new TaskRunner(network.clock);
    this.delays = new UpdateDelays(scenario, this, (node) => {
      this.note('updated', `${scenario.topology.name(node)} has applied its new entries`, node);
    });
  }

  /** Opens a session with every switch and sets its pipeline. */
  async connect(): Promise<void> {
    // None may still be connecting when a failure makes the caller close the network.
    this.sessions = await this.onEachSwitch(async (node) => {
      const client = await this.network.connect(node);
      await this.load(node, client);
      return client;
    });
    const rebooted = rebootedSwitches(this.scenario);
    this.managed = this.sessions.map((session, node) => this.manage(node, session, rebooted.has(node)));
    this.sections = this.managed.map(({ client }) => new Sections(client));
  }

  /** Installs what the common controls need, and listens to what they report. */
  async installCommon(): Promise<void> {
    const { scenario } = this;
    this.hasCommon = true;
    this.managed.forEach(({ client }, node) => {
      const packets = scenario.topology.arcsFrom(node).length;
      this.startTimer(node, { app: APP.tick, intervalNs: scenario.detection.intervalNs, packets });
      client.onPacketIn(({ payload, metadata }) => {
        this.dispatch({ node, reason: Number(metadata.reason), port: Number(metadata.port), frame: payload });
      });
    });
    await this.onEachSwitch((node) => this.insertCommon(node, this.sessions[node]));
  }

  /** Lets the scheme install its entries, for as long as that takes, and then starts the timers. */
  async start(plan: Plan): Promise<void> {
    const { clock } = this.network;
    const controller = (this.controller = plan.controller(this));
    if (this.hasCommon) {
      this.waits = new RestoreWaits(this, plan, hasAlarms(this.network.pipeline.p4info), this.modifyCommon.bind(this));
    }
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
      await this.waits?.update();
      this.isPrompt = event.kind !== 'join' && event.kind !== 'leave';
      await this.controller?.onEvent?.(event);
      this.isPrompt = false;
    });
  }

  async disconnect(): Promise<void> {
    await this.stop();
    this.connected = false;
    for (const { client } of this.managed) client.close();
  }

  /** Ends the controller's work and leaves its sessions open. */
  stop(): Promise<void> {
    this.isStopped = true;
    return this.tasks.stop();
  }

  client(node: NodeId): P4RuntimeClient {
    return this.managed[node].client;
  }

  cpuPort(node: NodeId): number {
    return this.network.cpuPort(node);
  }

  console(node: NodeId): SwitchConsole | undefined {
    return this.network.console?.(node);
  }

  async writeEntries(node: NodeId, file: EntriesFile, warn: Warn, isRepeat = false): Promise<boolean> {
    if (this.reconnecting.has(node)) {
      warn(undefined, `${this.scenario.topology.name(node)} is rebooting, and misses the write`);
      return false;
    }
    this.isPrompt = true;
    try {
      return await this.entries.write(node, file, { isFirst: this.pendingTimers !== undefined, isRepeat, warn });
    } finally {
      this.isPrompt = false;
    }
  }

  sync(node: NodeId, section: string, entities: readonly Entity[]): Promise<void> {
    return this.sections[node].sync(section, entities);
  }

  send(node: NodeId, port: number, frame: Uint8Array): void {
    this.managed[node].client.packetOut(frame, { inject: 0, port });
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

  takeBreak(): Promise<void> | undefined {
    return breakIfDue(this.signal);
  }

  now(): number {
    return this.network.clock.now();
  }

  note(kind: string, text: string, node?: NodeId): void {
    // A word on the whole network, such as that it has reconverged, is true only when the last switch has its entries.
    if (node === undefined) this.delays.afterAll(() => this.observer.note(kind, text));
    else this.observer.note(kind, text, node);
  }

  watch(listener: (packet: PacketIn) => void): void {
    this.watchers.push(listener);
  }

  private load(node: NodeId, session: P4RuntimeClient): Promise<void> {
    return this.network.load?.(node, session) ?? session.setPipeline(pipelineAt(this.network, node));
  }

  private onEachSwitch<Value>(task: (node: NodeId) => Promise<Value>): Promise<Value[]> {
    const afterBreak = async ({ id }: Node): Promise<Value> => {
      await this.takeBreak();
      return task(id);
    };
    return inTurns(this.scenario.topology.nodes, afterBreak, SWITCHES_AT_ONCE);
  }

  private manage(node: NodeId, { session }: P4RuntimeClient, reboots: boolean): ManagedSwitch {
    const schedule = async (write: () => Promise<void>): Promise<void> => {
      const isPrompt = this.scenario.controllerSpreadNs === 0 || this.isPrompt || this.pendingTimers !== undefined;
      await this.delays.add(node, write, isPrompt);
      await this.takeBreak();
    };
    return new ManagedSwitch(session, schedule, reboots ? () => this.noticeLost(node) : undefined);
  }

  private async insertCommon(node: NodeId, session: P4RuntimeClient): Promise<void> {
    const { scenario, network } = this;
    if (!this.hasCommon) return;
    const ports = { cpu: network.cpuPort(node), generator: network.generatorPort(node) };
    const alarms = hasAlarms(network.pipeline.p4info) ? alarmEntries(scenario.topology, node) : [];
    await session.insert([...commonEntries(scenario, node, ports), ...alarms]);
    this.sessions[node] = session;
    await this.waits?.repeatAt(node);
  }

  /** A switch that is rebooting misses the change, and gets it with its other common entries. */
  private async modifyCommon(node: NodeId, entity: Entity): Promise<void> {
    await this.sessions[node].modify([entity]).catch((error) => {
      if (!rebootedSwitches(this.scenario).has(node)) throw error;
    });
  }

  private noticeLost(node: NodeId): void {
    if (this.isStopped) return;
    const text = `the controller loses its session with ${this.scenario.topology.name(node)}`;
    this.after(0, async () => this.note('session-lost', text, node));
    if (this.reconnecting.has(node)) return;
    this.reconnecting.add(node);
    this.react(() => this.reprogram(node));
  }

  /** The common entries go in last: until then the switch sends no hello, so its neighbours keep away from it. */
  private async reprogram(node: NodeId): Promise<void> {
    const { network, scenario } = this;
    const session = await network.connect(node);
    this.reconnecting.delete(node);
    const prepare = (): Promise<void> => this.load(node, session);
    if (!(await this.managed[node].resume(session.session, prepare, () => this.insertCommon(node, session)))) return;
    this.note('programmed', `the controller has programmed ${scenario.topology.name(node)} again`, node);
    // Its registers now say that every port is up, and it will report those that are not.
    for (const arc of scenario.topology.arcsFrom(node)) {
      if (this.links.isPortDown(arc)) this.reportPort(arc, true);
    }
    await this.enablePorts(node);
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
    this.reportPort(arc, up);
  }

  private reportPort(arc: Arc, up: boolean): void {
    this.react(async () => {
      this.links.reportPort(arc, up);
      await this.waits?.update();
      await this.controller?.onPortChange?.(arc, up);
    });
  }

  /** The delay is not charged while the network is still being set up. */
  private react(task: (() => Promise<void>) | undefined): void {
    if (task) this.tasks.after(this.pendingTimers ? 0 : this.scenario.controllerDelayNs, task);
  }
}
