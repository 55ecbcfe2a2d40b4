import { P4RuntimeClient } from '../../p4runtime/index.js';
import type { NodeId } from '../../topology/topology.js';
import type { Generator } from '../realtime/generator.js';
import { RealNetwork, type LinkObservations } from '../realtime/network.js';
import type { Testbed } from '../realtime/testbed.js';
import type { RunFolder } from '../realtime/run-folder.js';
import { CPU_PORT, GENERATOR_PORT } from '../target.js';
import type { Network, NetworkChange, NetworkSpec } from '../target.js';
import type { ProbeStream } from '../../packet/probe.js';
import { cableHostsAndGenerator, cableSwitches } from './cabling.js';
import { Captures } from './captures.js';
import { deviceIdOf, socketOf, startSwitches, type ExtraServers } from './switches.js';
import { Wires, type Abilities } from './wires.js';

/** Many switches starting together on few cores take their time. */
const DEADLINE_MS = 60_000;

const INFERRED =
  'Two copies of some multicast probes reached a switch before it sent one on. ' +
  'Their paths were inferred from the probes around them.';

/** What was found out before anything was started. */
export interface Findings {
  readonly pipeline: Network['pipeline'];
  readonly versions: Readonly<Record<string, string>>;
  readonly abilities: Abilities;
  readonly extraServers: ExtraServers;
}

/** A `simple_switch_grpc` for each node, joined by veths. */
export class Bmv2Network extends RealNetwork {
  readonly target = 'bmv2';
  protected readonly generator: Generator;
  private readonly wires: Wires;
  private readonly clients: P4RuntimeClient[] = [];
  private captures: Captures | undefined;

  constructor(
    testbed: Testbed,
    private readonly folder: RunFolder,
    private readonly spec: NetworkSpec,
    private readonly findings: Findings,
  ) {
    super(testbed, spec.topology, findings.pipeline, findings.versions);
    this.generator = testbed.generator;
    this.wires = new Wires(testbed.sandbox.main, spec.topology, findings.abilities, (text) => this.notice(text));
  }

  async start(): Promise<void> {
    const { testbed, topology, clock } = this;
    const { observePaths, captureDir } = this.spec;
    const folder = this.folder.path;
    if (observePaths || captureDir) this.captures = new Captures(clock, topology, folder, captureDir);
    await cableSwitches(testbed, topology);
    startSwitches(testbed, topology, {
      folder,
      extraServers: this.findings.extraServers,
      captures: this.captures !== undefined,
    });
    await cableHostsAndGenerator(testbed, topology);
    await this.wires.shapeAll(0);
  }

  generatorPort(): number {
    return GENERATOR_PORT;
  }

  cpuPort(): number {
    return CPU_PORT;
  }

  async connect(node: NodeId): Promise<P4RuntimeClient> {
    const address = `unix:${socketOf(this.folder.path, node)}`;
    const options = { address, deviceId: deviceIdOf(node), deadlineMs: DEADLINE_MS, signal: this.clock.signal };
    const client = await this.clock.guard(P4RuntimeClient.connect(options));
    this.clients.push(client);
    return client;
  }

  override async prepareTraffic(streams: readonly ProbeStream[]): Promise<void> {
    await this.wires.shapeAll(streams.reduce((largest, { bytes }) => Math.max(largest, bytes), 0));
    await super.prepareTraffic(streams);
  }

  protected override flightNs(): number {
    return this.wires.flightNs();
  }

  protected async rewire(change: NetworkChange): Promise<void> {
    await Promise.all([this.wires.change(change), this.silenceHosts(change.nodes)]);
  }

  protected async watchLinks(streams: readonly ProbeStream[]): Promise<() => Promise<LinkObservations>> {
    const watch = this.captures?.startWatching(streams);
    const earlierDrops = await this.wires.queueDrops();
    return async () => {
      this.captures?.catchUp();
      if (watch?.hasInferred()) this.notice(INFERRED);
      const loads = (await this.wires.queueDrops()).map((drops, arc) => ({
        ...(watch?.loads[arc] ?? { packets: 0, bytes: 0 }),
        queueDrops: drops - earlierDrops[arc],
      }));
      return { trails: watch?.trails() ?? new Map(), loads };
    };
  }

  protected override async shutDown(): Promise<void> {
    for (const client of this.clients) client.close();
    try {
      await super.shutDown();
      this.captures?.catchUp();
    } finally {
      this.folder.remove();
    }
  }
}
