import { InputError, messageOf, RunError } from '../../common/errors.js';
import type { P4RuntimeClient } from '../../p4runtime/index.js';
import type { Arc, HostId, NodeId } from '../../topology/topology.js';
import type { Generator } from '../realtime/generator.js';
import { RealNetwork, type LinkObservations } from '../realtime/network.js';
import { Testbed } from '../realtime/testbed.js';
import { sandboxChecks } from '../realtime/namespaces/sandbox.js';
import { slowMeters, unslowedNotices } from '../realtime/timing/unslowed.js';
import type { Check } from '../realtime/system/tools.js';
import type { Cabling, Network, NetworkChange, NetworkSpec } from '../target.js';
import type { ProbeStream } from '../../packet/probe.js';
import { Cables } from './cabling.js';
import { commandBreaker, dropTableBreaker, Faults } from './faults.js';
import { MixedGenerator, PacketOutGenerator } from './generator.js';
import type { Inventory } from './inventory.js';
import { clearEntries, loadOrKeep } from './loading.js';
import { Sessions } from './sessions.js';
import { runUserCommand, switchVariables } from './user-commands.js';

const LINK_ADVICE = "Check their ports and cables against the inventory, and that the switches' ticks arrive.";

const NOTICES = {
  kept: 'A program that was already loaded was kept, so its registers and counters did not start from zero.',
  unknown: 'The switches kept a program that may not be the one that this result names: it has another cookie.',
};

/** What a kind of switch needs done that P4Runtime cannot do. */
export interface Driver {
  /** Once the switch has its program. */
  setUp(node: NodeId, signal: AbortSignal): Promise<void>;
  /** Once these arcs' links are up: at the start, and after each repair. */
  watch(arcs: readonly Arc[], signal: AbortSignal): Promise<void>;
}

/** What differs between the targets that drive running switches. */
export interface Attachment {
  readonly target: 'attach' | 'tofino';
  readonly inventory: Inventory;
  readonly pipeline: Network['pipeline'];
  readonly versions: Readonly<Record<string, string>>;
  /** For connecting, for each call, and for the user's commands. */
  readonly timeoutNs: number;
  readonly driver?: Driver;
  /** What to say when a server does not answer, and when links stay down. */
  readonly advice?: { readonly server?: string; readonly links?: string };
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
  readonly cabling: Cabling;
  protected readonly generator: Generator;
  private readonly driver: Driver | undefined;
  private readonly inventory: Inventory;
  private readonly sessions: Sessions;
  private readonly faults: Faults;
  private readonly cables: Cables;
  private readonly kept = new Set<NodeId>();

  private constructor(
    testbed: Testbed,
    private readonly spec: NetworkSpec,
    { target, inventory, pipeline, versions, timeoutNs, driver, advice = {} }: Attachment,
  ) {
    const { topology, switches, faults } = inventory;
    super(testbed, topology, pipeline, versions);
    this.target = target;
    this.inventory = inventory;
    this.driver = driver;
    this.cabling = {
      timeoutNs,
      advice: advice.links ?? LINK_ADVICE,
      kept: this.kept,
      onceUp: () => this.finishSetUp(),
    };
    this.sessions = new Sessions(testbed.clock, inventory, timeoutNs, advice.server);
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
    const client = await this.clock.guard(this.sessions.open(node));
    return this.clock.scale > 1 ? slowMeters(client, this.clock, (text) => this.notice(text)) : client;
  }

  async load(node: NodeId, client: P4RuntimeClient): Promise<void> {
    const { inventory, clock } = this;
    const subject = this.topology.name(node);
    const loading = await clock.guard(loadOrKeep(client, this.pipeline, inventory)).catch((error) => {
      clock.signal.throwIfAborted();
      throw new RunError(`switch ${subject}: ${messageOf(error)}`);
    });
    if (loading !== 'loaded') {
      this.kept.add(node);
      this.notice(NOTICES.kept);
    }
    if (loading === 'unknown') this.notice(NOTICES.unknown);
    await this.driver?.setUp(node, clock.signal);
    if (inventory.afterLoad === undefined) return;
    const env = { ...switchVariables(inventory, node), SWITCHOVER_LOADED: loading === 'loaded' ? 'yes' : 'no' };
    const limits = { timeoutNs: this.cabling.timeoutNs, signal: clock.signal };
    await runUserCommand({ key: 'afterLoad', subject, text: inventory.afterLoad, env, ...limits });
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
    const repaired = new Set(arcs.filter(({ up }) => up).map(({ arc }) => this.topology.arcs[arc].link));
    const whole = [...repaired].filter((link) => this.faults.isWhole(link));
    await this.driver?.watch(
      whole.flatMap((link) => this.topology.arcsOf(link)),
      this.clock.signal,
    );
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

  /**
   * An earlier run's entries stay until its links are up again. A mechanism may note a failure in registers of its own,
   * and take it back only through those entries.
   */
  private async finishSetUp(): Promise<void> {
    await this.clock.guard(Promise.all([...this.kept].map((node) => this.sessions.ready(node).then(clearEntries))));
    await this.driver?.watch(this.topology.arcs, this.clock.signal);
  }

  private noticeUnslowed(): void {
    const generator = this.driver ? '' : ", and nor is a switch's own packet generator";
    this.notice(`The links' own delay and bandwidth are not slowed${generator}.`);
    for (const text of unslowedNotices(this.spec.program, this.pipeline.p4info)) this.notice(text);
  }

  private noticeLimits(): void {
    const { observePaths, captureDir } = this.spec;
    this.notice("The links have their own delay and bandwidth, not the scenario's.");
    if (this.clock.scale > 1) this.noticeUnslowed();
    if (observePaths || captureDir) this.notice('Paths were not observed: the harness cannot capture on these links.');
  }
}
