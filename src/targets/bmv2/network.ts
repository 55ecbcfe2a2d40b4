import { MS } from '../../common/time.js';
import { seededRandom } from '../../common/random.js';
import { P4RuntimeClient } from '../../p4runtime/index.js';
import type { NodeId } from '../../topology/topology.js';
import { LinkDrops } from '../link-drops.js';
import type { Generator } from '../realtime/generator.js';
import { RealNetwork, type LinkObservations } from '../realtime/network.js';
import type { Links } from '../realtime/probes.js';
import type { Testbed } from '../realtime/testbed.js';
import type { RunFolder } from '../realtime/run-folder.js';
import { slowMeters, unslowedNotices } from '../realtime/unslowed.js';
import { pathAt } from '../program.js';
import { CPU_PORT, GENERATOR_PORT } from '../target.js';
import type { Network, NetworkChange, NetworkSpec } from '../target.js';
import type { ProbeStream } from '../../packet/probe.js';
import { cableHostsAndGenerator, cableSwitches } from './cabling.js';
import { Captures } from './captures.js';
import { arcInterface } from './ports.js';
import { openRelay, type Relay } from './relay.js';
import { deviceIdOf, socketOf, startSwitches, type ExtraServers } from './switches.js';
import { wireSpecsOf } from './wires.js';

/** Many switches starting together on few cores take their time. */
const DEADLINE_MS = 60_000;

/** Enough to tell the relay of a change in spite of a stall. The harness counts the change as made from then on. */
const MAX_NOTICE_NS = 10 * MS;

const INFERRED =
  'Two copies of some multicast probes reached a switch before it sent one on. ' +
  'Their paths were inferred from the probes around them.';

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
  /** The last reboot of each switch that has had one. */
  private readonly reboots = new Map<NodeId, Promise<void>>();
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
    startSwitches(testbed, topology, {
      folder,
      extraServers: this.findings.extraServers,
      cpuPortOf: (node) => this.cpuPort(node),
      captures: this.captures !== undefined,
    });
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
    await this.reboots.get(node);
    return this.openSession(node);
  }

  private async openSession(node: NodeId): Promise<P4RuntimeClient> {
    // A switch may not yet have seen its last session close, and `flush` borrows the next number.
    const electionId = this.reboots.has(node) ? (this.electionId += 2) : 1;
    const address = `unix:${socketOf(this.folder.path, node)}`;
    const options = { address, deviceId: deviceIdOf(node), deadlineMs: DEADLINE_MS, signal: this.clock.signal };
    const client = await this.clock.guard(P4RuntimeClient.connect({ ...options, electionId }));
    this.clients.push({ node, client });
    if (this.clock.scale > 1) slowMeters(client, this.clock, (text) => this.notice(text));
    return client;
  }

  alignTimers(ageNs: number): number {
    return this.testbed.generator.align(ageNs, this.clock.now() + this.clock.leadNs);
  }

  protected override links(): Links {
    return {
      flightNs: this.topology.links.reduce((sum, { delayNs }) => sum + 2 * delayNs, 0),
      holdProbes: async () => (await this.relay.agent.call('probesInFlight')) > 0,
    };
  }

  protected async rewire(change: NetworkChange, atNs: number): Promise<number> {
    for (const node of change.reboots ?? []) this.reboots.set(node, this.reboot(node, atNs));
    if (change.reboots) await Promise.all(this.reboots.values());
    const effectiveNs = await this.relay.agent.call('change', change, atNs);
    await this.silenceHosts(change.nodes);
    return effectiveNs;
  }

  /** Loading its program anew empties a switch's tables and registers, in far less time than a new process takes. */
  private async reboot(node: NodeId, atNs: number): Promise<void> {
    await this.clock.runUntil(atNs);
    for (const session of this.clients) if (session.node === node) session.client.close();
    const client = await this.openSession(node);
    await client.setPipeline(this.pipelineOf(node));
    client.close();
  }

  protected async watchLinks(streams: readonly ProbeStream[]): Promise<() => Promise<LinkObservations>> {
    const { agent, namespace } = this.relay;
    const watch = this.captures?.startWatching(streams);
    const [earlierOverflows] = await Promise.all([namespace.udpOverflows(), agent.call('takeReport')]);
    return async () => {
      const { late, queueDrops, linkDrops: dropped, failedSends } = await agent.call('takeReport');
      const noise = { late, drops: failedSends + (await namespace.udpOverflows()) - earlierOverflows };
      this.captures?.catchUp();
      if (watch?.hasInferred()) this.notice(INFERRED);
      const loads = this.topology.arcs.map(({ id }) => ({
        ...(watch?.loads[id] ?? { packets: 0, bytes: 0 }),
        queueDrops: queueDrops.byArc.get(id) ?? 0,
      }));
      const linkDrops = new LinkDrops();
      for (const { arc, cause, probe } of dropped) linkDrops.add(arc, cause, probe);
      return { trails: watch?.trails() ?? new Map(), loads, queueDrops: queueDrops.byFlow, linkDrops, noise };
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
