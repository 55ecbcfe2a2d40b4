// What the real-time targets have in common: all but the switches and the links between them.
import { MS } from '../../common/time.js';
import type { P4RuntimeClient } from '../../p4runtime/index.js';
import type { HostId, NodeId, Topology } from '../../topology/topology.js';
import type { Timer } from '../../packet/generator.js';
import type {
  HostNoise,
  Lateness,
  Network,
  NetworkChange,
  Observations,
  ProbeListener,
  TargetName,
  Traffic,
} from '../target.js';
import type { ProbeStream } from '../../packet/probe.js';
import type { RealClock } from './timing/clock.js';
import type { Generator } from './generator.js';
import { HOST_INTERFACE, runInHost } from './namespaces/hosts.js';
import { cut, mend } from './namespaces/namespace.js';
import type { Links, SendingNoise } from './probes.js';
import type { Testbed } from './testbed.js';
import { LatenessLog } from './timing/time.js';

/** How often, in real time, this process checks that it is being given the time to react. */
const PULSE_NS = 10 * MS;

/** What a target saw on its links during one measurement. */
export type LinkObservations = Pick<Observations, 'trails' | 'loads' | 'drops'> & {
  /** Where the links are the harness's own. */
  readonly noise?: SendingNoise & Pick<HostNoise, 'loopingProbes'>;
};

export abstract class RealNetwork implements Network {
  abstract readonly target: TargetName;
  readonly notices: string[] = [];
  readonly clock: RealClock;
  protected abstract readonly generator: Generator;
  protected readonly slowChanges = new LatenessLog();
  private isRaised = false;
  private closing: Promise<void> | undefined;

  constructor(
    protected readonly testbed: Testbed,
    readonly topology: Topology,
    readonly pipeline: Network['pipeline'],
    readonly versions: Readonly<Record<string, string>>,
  ) {
    this.clock = testbed.clock;
  }

  abstract generatorPort(node: NodeId): number;
  abstract cpuPort(node: NodeId): number;
  abstract connect(node: NodeId): Promise<P4RuntimeClient>;
  /**
   * Makes the `arcs` and `bandwidths` of a change, and cuts off or brings back the hosts of its `nodes`. A target that
   * can keep to `atNs` resolves with the time that the change took effect.
   */
  protected abstract rewire(change: NetworkChange, atNs: number): Promise<number | void>;
  /** Starts watching the links. The function that it gives stops, and says what was seen. */
  protected abstract watchLinks(streams: readonly ProbeStream[]): Promise<() => Promise<LinkObservations>>;

  protected links(): Links {
    return { flightNs: 0, held: async () => ({ count: 0, untilNs: 0 }) };
  }

  protected isCabled(_host: HostId): boolean {
    return true;
  }

  notice(text: string): void {
    if (!this.notices.includes(text)) this.notices.push(text);
  }

  startTimer(node: NodeId, timer: Timer): void {
    this.generator.start(node, timer);
  }

  async change(change: NetworkChange, atNs = this.clock.now()): Promise<number> {
    const { nodes = [], signals = [] } = change;
    const rewired = this.rewire(change, atNs);
    // A port loses its signal as the wire breaks, but gets it back only when the wire carries packets.
    for (const { node, up } of nodes) if (!up) this.generator.mute(node, true, atNs);
    for (const { node, port, up } of signals) if (!up) this.generator.signal(node, port, false, atNs);
    const effectiveNs = await this.clock.guard(rewired);
    const endNs = effectiveNs ?? this.clock.now();
    for (const { node, up } of nodes) if (up) this.generator.mute(node, false, endNs);
    for (const { node, port, up } of signals) if (up) this.generator.signal(node, port, true, endNs);
    this.slowChanges.note(atNs, endNs);
    return effectiveNs ?? atNs;
  }

  async prepareTraffic(streams: readonly ProbeStream[]): Promise<void> {
    await this.testbed.probes.prepare(streams);
    await this.raise(true);
  }

  async startTraffic(streams: readonly ProbeStream[], onProbe: ProbeListener): Promise<Traffic> {
    const { probes } = this.testbed;
    const stopPulse = this.startPulse();
    this.slowChanges.take();
    const before = Promise.all([this.watchLinks(streams), probes.overflows(), this.generator.takeNoise()]);
    const running = Promise.all([before, probes.run(streams, onProbe, this.links())]);
    running.catch((error) => this.clock.fail(error));
    return {
      finish: async () => {
        const [[stopWatching, earlierOverflows], sends] = await running;
        const lateControl = stopPulse();
        const ticks = await this.generator.takeNoise();
        const overflows = (await probes.overflows()) - earlierOverflows;
        await this.raise(false);
        const { noise: frames = { late: [], drops: 0 }, ...seen } = await stopWatching();
        const hostNoise = {
          lateTicks: ticks.late,
          lateSends: sends.late,
          lateFrames: frames.late,
          loopingProbes: frames.loopingProbes,
          lateControl,
          slowChanges: this.slowChanges.take(),
          socketDrops: sends.drops + ticks.drops + frames.drops + overflows,
        };
        return { ...seen, hostNoise };
      },
    };
  }

  exec(
    host: HostId,
    command: readonly string[],
    output: (text: string) => void,
    signal?: AbortSignal,
  ): Promise<number> {
    return this.clock.guard(
      runInHost([...this.testbed.sandbox.confine(this.testbed.hosts[host]), ...command], output, signal),
    );
  }

  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  /** Stops or restarts what the hosts of these switches send. */
  protected async silenceHosts(nodes: NetworkChange['nodes'] = []): Promise<void> {
    const changes = nodes.flatMap(({ node, up }) => {
      const hosts = this.topology.hostsAt(node).filter(({ id }) => this.isCabled(id));
      return hosts.map(({ id }) => this.testbed.hosts[id].tc([(up ? mend : cut)(HOST_INTERFACE)]));
    });
    await Promise.all(changes);
  }

  protected async shutDown(): Promise<void> {
    await Promise.all([this.testbed.close(), this.raise(false)]);
  }

  private async raise(raised: boolean): Promise<void> {
    if (raised === this.isRaised) return;
    this.isRaised = raised;
    await this.testbed.priority.setOwn(raised);
  }

  /** The clock notes a task that is late, so tasks that do nothing show when this process could not have reacted. */
  private startPulse(): () => Lateness[] {
    const { clock } = this;
    let beating = true;
    const beat = (): void => void (beating && clock.at(clock.now() + Math.max(MS, clock.fromReal(PULSE_NS)), beat));
    clock.lateness.take();
    beat();
    return () => {
      beating = false;
      return clock.lateness.take();
    };
  }
}
