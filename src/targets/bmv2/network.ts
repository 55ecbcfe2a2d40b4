import { MS } from '../../common/time.js';
import { seededRandom } from '../../common/random.js';
import { P4RuntimeClient } from '../../p4runtime/index.js';
import type { NodeId } from '../../topology/topology.js';
import { Drops } from '../drops.js';
import { Background } from '../realtime/system/background.js';
import type { Generator } from '../realtime/generator.js';
import { RealNetwork, type LinkObservations } from '../realtime/network.js';
import type { Links } from '../realtime/probes.js';
import type { Child } from '../realtime/system/processes.js';
import type { Testbed } from '../realtime/testbed.js';
import type { RunFolder } from '../realtime/system/run-folder.js';
import { slowMeters, unslowedNotices } from '../realtime/timing/unslowed.js';
import { pathAt } from '../program.js';
import { CPU_PORT, GENERATOR_PORT } from '../target.js';
import type { Network, NetworkChange, NetworkSpec } from '../target.js';
import type { ProbeStream } from '../../packet/probe.js';
import { cableHostsAndGenerator, cableSwitches } from './links/cabling.js';
import { Captures } from './captures/captures.js';
import { arcInterface } from './links/ports.js';
import { Reboots } from './reboots.js';
import { openRelay, type Relay } from './links/relay.js';
import { deviceIdOf, socketOf, startSwitches, type ExtraServers } from './switches.js';
import { wireSpecsOf } from './links/wires.js';

/** Many switches starting together on few cores take their time. */
const DEADLINE_MS = 60_000;

/** Enough to tell the relay of a change in spite of a stall. The harness counts the change as made from then on. */
const MAX_NOTICE_NS = 10 * MS;

const INFERRED =
  'Two copies of some multicast probes reached a switch before it sent one on. ' +
  'Their paths were inferred from the probes around them, or else from the delays and metrics of the links.';

/** What was found out before anything was started. */
export interface Findings {
  /** By path, for switches with a program of their own. */
  readonly pipelines: ReadonlyMap<string, Findings['pipeline']>;
  readonly pipeline: Network['pipeline'];
  readonly versions: Readonly<Record<string, string>>;
  readonly extraServers: ExtraServers;
}

/** A `simple_switch_grpc` for each node, joined through the relay. */
export class Bmv2Network extends RealNetwork {
  readonly target = 'bmv2';
  readonly noticeNs = Math.min(MAX_NOTICE_NS, this.clock.leadNs);
  protected readonly generator: Generator;
  private relay!: Relay;
  private readonly clients: { readonly node: NodeId; readonly client: P4RuntimeClient }[] = [];
  private switches: readonly Child[] = [];
  private background: Background | undefined;
  private readonly hostStops = new Map<NodeId, number>();
  private readonly reboots = new Reboots(this.clock, {
    isolate: (node, atNs) => this.isolate(node, true, atNs),
    rejoin: async (node) => void (await this.isolate(node, false, 0)),
    closeSessions: (node) => this.clients.forEach((session) => session.node === node && session.client.close()),
    openSession: (node) => this.openSession(node),
    inBackground: (node, task) => this.background?.run(this.switches[node], task) ?? task(),
  });
  private electionId = 1;
  private captures: Captures | undefined;

  constructor(
    testbed: Testbed,
    private readonly folder: RunFolder,
    private readonly spec: NetworkSpec,
    private readonly findings: Findings,
  ) {
    super(testbed, spec.topology, findings.pipeline, findings.versions);
    this.generator = testbed.generator;
  }

  async start(): Promise<void> {
    const { testbed, topology, clock } = this;
    const { observePaths, captureDir } = this.spec;
    const folder = this.folder.path;
    if (observePaths || captureDir) this.captures = new Captures(clock, topology, folder, captureDir);
    [this.relay] = await Promise.all([
      openRelay(testbed, topology.arcs.map(arcInterface), wireSpecsOf(topology), this.spec.seed),
      cableSwitches(testbed, topology),
    ]);
    this.switches = startSwitches(testbed, topology, {
      folder,
      extraServers: this.findings.extraServers,
      cpuPortOf: (node) => this.cpuPort(node),
      captures: this.captures !== undefined,
    });
    if (this.spec.reboots) this.background = new Background(testbed);
    await cableHostsAndGenerator(testbed, topology);
    if (topology.hosts.some(({ bandwidthBps }) => bandwidthBps))
      this.notice("On this target, hosts' links have no bandwidth limit.");
    // At full speed the host has no time to wake each switch by itself.
    if (clock.scale === 1) return;
    const random = seededRandom(this.spec.seed);
    testbed.generator.usePhases(topology.nodes.map(() => random()));
    for (const text of unslowedNotices(this.spec.program, this.pipeline.p4info)) this.notice(text);
  }

  generatorPort(): number {
    return GENERATOR_PORT;
  }

  cpuPort(node: NodeId): number {
    return this.spec.cpuPorts?.get(node) ?? CPU_PORT;
  }

  pipelineOf(node: NodeId): Findings['pipeline'] {
    return this.findings.pipelines.get(pathAt(this.spec.program, node))!;
  }

  async connect(node: NodeId): Promise<P4RuntimeClient> {
    const askedNs = this.clock.now();
    await this.reboots.finished(node);
    // The scenario gives a reboot no time of its own, so one that keeps the controller waiting is late.
    this.slowChanges.note(askedNs, this.clock.now());
    return this.openSession(node);
  }

  /** A reboot has loaded the program already, while the controller's delay ran. */
  async load(node: NodeId, client: P4RuntimeClient): Promise<void> {
    await (this.reboots.has(node) ? client.getP4Info() : client.setPipeline(this.pipelineOf(node)));
  }

  private async openSession(node: NodeId): Promise<P4RuntimeClient> {
    // A switch may not yet have seen its last session close, and `flush` borrows the next number.
    const electionId = this.reboots.has(node) ? (this.electionId += 2) : 1;
    const address = `unix:${socketOf(this.folder.path, node)}`;
    const options = { address, deviceId: deviceIdOf(node), deadlineMs: DEADLINE_MS, signal: this.clock.signal };
    const client = await this.clock.guard(P4RuntimeClient.connect({ ...options, electionId }));
    this.clients.push({ node, client });
    return this.clock.scale > 1 ? slowMeters(client, this.clock, (text) => this.notice(text)) : client;
  }

  alignTimers(ageNs: number): number {
    return this.testbed.generator.align(ageNs, this.clock.now() + this.clock.leadNs);
  }

  protected override links(): Links {
    return {
      flightNs: this.topology.links.reduce((sum, { delayNs }) => sum + 2 * delayNs, 0),
      held: () => this.relay.agent.call('heldProbes'),
    };
  }

  protected async rewire(change: NetworkChange, atNs: number): Promise<number> {
    const { reboots = [], nodes = [] } = change;
    const isolated = reboots.map((node) => this.reboots.begin(node, this.pipelineOf(node), atNs));
    const timesNs = await Promise.all([...isolated, this.relay.agent.call('change', change, atNs)]);
    await this.stopHosts(nodes.map(({ node, up }) => [node, !up]));
    return Math.max(...timesNs);
  }

  private async isolate(node: NodeId, isolated: boolean, atNs: number): Promise<number> {
    const arcs = this.topology.arcsFrom(node).map(({ id }) => id);
    const effectiveNs = await this.relay.agent.call('isolate', arcs, isolated, atNs);
    await this.stopHosts([[node, isolated]]);
    return effectiveNs;
  }

  /** Adds or takes away one cause for each switch's hosts to be cut off: that it is off, or a reboot. */
  private stopHosts(changes: readonly (readonly [NodeId, boolean])[]): Promise<void> {
    const changed = changes.filter(([node, stopped]) => {
      const causes = (this.hostStops.get(node) ?? 0) + (stopped ? 1 : -1);
      this.hostStops.set(node, causes);
      return causes === (stopped ? 1 : 0);
    });
    return this.silenceHosts(changed.map(([node, stopped]) => ({ node, up: !stopped })));
  }

  protected async watchLinks(streams: readonly ProbeStream[]): Promise<() => Promise<LinkObservations>> {
    const { agent, namespace } = this.relay;
    const drops = new Drops();
    const watch = this.captures?.startWatching(streams, drops);
    const [earlierOverflows] = await Promise.all([namespace.udpOverflows(), agent.call('takeReport')]);
    return async () => {
      const { late, drops: dropped, failedSends, loopingProbes } = await agent.call('takeReport');
      const noise = { late, loopingProbes, drops: failedSends + (await namespace.udpOverflows()) - earlierOverflows };
      this.captures?.catchUp();
      if (watch?.hasInferred()) this.notice(INFERRED);
      for (const { probe, drop } of dropped) drops.add(probe.flow, probe.sequence, drop);
      const loads = watch?.loads ?? this.topology.arcs.map(() => ({ packets: 0, bytes: 0, lastSentNs: 0 }));
      return { trails: watch?.trails() ?? new Map(), loads, drops, noise };
    };
  }

  protected override async shutDown(): Promise<void> {
    for (const { client } of this.clients) client.close();
    try {
      await super.shutDown();
      this.captures?.catchUp();
    } finally {
      this.folder.remove();
    }
  }
}
