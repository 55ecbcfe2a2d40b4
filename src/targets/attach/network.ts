import { InputError } from '../../common/errors.js';
import { P4RuntimeError, type P4RuntimeClient } from '../../p4runtime/index.js';
import type { HostId, NodeId } from '../../topology/topology.js';
import type { Generator } from '../realtime/generator.js';
import { RealNetwork, type LinkObservations } from '../realtime/network.js';
import { Testbed } from '../realtime/testbed.js';
import { sandboxChecks } from '../realtime/sandbox.js';
import { slowMeters, unslowedNotices } from '../realtime/unslowed.js';
import type { Check } from '../realtime/tools.js';
import type { Network, NetworkChange, NetworkSpec } from '../target.js';
import type { ProbeStream } from '../../packet/probe.js';
import { Cables } from './cabling.js';
import { commandBreaker, dropTableBreaker, Faults } from './faults.js';
import { MixedGenerator, PacketOutGenerator } from './generator.js';
import type { Inventory } from './inventory.js';
import { Sessions } from './sessions.js';

/** What differs between the targets that drive running switches. */
export interface Attachment {
  readonly target: 'attach' | 'tofino';
  readonly inventory: Inventory;
  readonly pipeline: Network['pipeline'];
  readonly versions: Readonly<Record<string, string>>;
  /** For connecting, for each call, and for the user's commands. */
  readonly timeoutNs: number;
}

/** What the harness needs of this machine, whatever the switches are. */
export async function harnessChecks(): Promise<Check[]> {
  const ok = process.getuid?.() === 0;
  const detail = ok ? 'this is root' : "needed to send probes from this machine's interfaces";
  return [...(await sandboxChecks()), { name: 'root', ok, detail, remedy: 'Run with sudo.' }];
}

/** Switches that someone else has started and cabled. */
export class AttachedNetwork extends RealNetwork {
  readonly target: Attachment['target'];
  protected readonly generator: Generator;
  private readonly inventory: Inventory;
  private readonly sessions: Sessions;
  private readonly faults: Faults;
  private readonly cables: Cables;

  private constructor(
    testbed: Testbed,
    private readonly spec: NetworkSpec,
    { target, inventory, pipeline, versions, timeoutNs }: Attachment,
  ) {
    const { topology, switches, faults } = inventory;
    super(testbed, topology, pipeline, versions);
    this.target = target;
    this.inventory = inventory;
    this.sessions = new Sessions(testbed.clock, inventory, timeoutNs);
    this.generator = new MixedGenerator(
      switches,
      testbed.generator,
      new PacketOutGenerator(testbed.clock, switches, this.sessions),
    );
    this.faults = new Faults(
      topology,
      faults ? commandBreaker(faults, topology, timeoutNs) : dropTableBreaker(this.sessions),
    );
    this.cables = new Cables(testbed, inventory);
  }

  /** Call once `harnessChecks` are met. It leaves nothing behind if it fails. */
  static async start(spec: NetworkSpec, attachment: Attachment): Promise<AttachedNetwork> {
    const scale = typeof spec.timeScale === 'number' ? spec.timeScale : 1;
    spec.progress(`Connecting to ${spec.topology.nodes.length} switches`);
    const network = new AttachedNetwork(
      await Testbed.open(attachment.inventory.topology, spec.signal, scale),
      spec,
      attachment,
    );
    try {
      network.noticeLimits();
      await network.cables.plugAll();
      return network;
    } catch (error) {
      await network.close();
      throw error;
    }
  }

  generatorPort(node: NodeId): number {
    return this.inventory.switches[node].generatorPort;
  }

  cpuPort(): number {
    return this.inventory.cpuPort;
  }

  async connect(node: NodeId): Promise<P4RuntimeClient> {
    const client = await this.clock.guard(this.sessions.open(node).then(withoutReplicas));
    if (this.clock.scale > 1) slowMeters(client, this.clock, (text) => this.notice(text));
    return client;
  }

  override async prepareTraffic(streams: readonly ProbeStream[]): Promise<void> {
    const missing = streams.flatMap(({ from, to }) => [from, ...to]).find((host) => !this.isCabled(host));
    if (missing === undefined) return super.prepareTraffic(streams);
    const { name, node } = this.topology.hosts[missing];
    throw new InputError(
      `a flow needs host "${name}" on ${this.topology.name(node)}, which is not here.`,
      this.inventory.locate('hosts'),
    );
  }

  protected override isCabled(host: HostId): boolean {
    return this.inventory.jacks[host] !== undefined;
  }

  protected async rewire({ arcs = [], nodes, bandwidths = [] }: NetworkChange): Promise<void> {
    if (bandwidths.length > 0) this.notice('Links were not slowed down: this target cannot change their bandwidth.');
    await Promise.all([...arcs.map(({ arc, up }) => this.faults.set(arc, up)), this.silenceHosts(nodes)]);
  }

  protected async watchLinks(): Promise<() => Promise<LinkObservations>> {
    return async () => ({ trails: new Map(), loads: [] });
  }

  /** The switches outlive the run, so their links are mended while there are still sessions to do it with. */
  protected override async shutDown(): Promise<void> {
    for (const complaint of await this.faults.mendAll()) this.spec.progress(complaint);
    this.sessions.close();
    await this.cables.unplugAll();
    await super.shutDown();
  }

  private noticeUnslowed(): void {
    this.notice("The links' own delay and bandwidth are not slowed, and nor is a switch's own packet generator.");
    for (const text of unslowedNotices(this.spec.program, this.pipeline.p4info)) this.notice(text);
  }

  private noticeLimits(): void {
    const { observePaths, captureDir } = this.spec;
    this.notice("The links have their own delay and bandwidth, not the scenario's.");
    if (this.clock.scale > 1) this.noticeUnslowed();
    if (observePaths || captureDir) this.notice('Paths were not observed: the harness cannot capture on these links.');
  }
}

/** A new program does not clear BMv2's replicas, so those of an earlier run would double every copy. */
async function withoutReplicas(client: P4RuntimeClient): Promise<P4RuntimeClient> {
  try {
    if (!(await client.getPipeline())) return client;
    await client.delete([...(await client.readCloneSessions()), ...(await client.readMulticastGroups())]);
  } catch (error) {
    // Not every switch lets these be read. One that has gone is reported by the next call.
    if (!(error instanceof P4RuntimeError)) throw error;
  }
  return client;
}
