// The harness's side of the packet generator that feeds switches over wires.
import type { NodeId } from '../../topology/topology.js';
import { APP, GENERATOR_ADDRESSES, type Timer } from '../../packet/generator.js';
import type { Agent } from './agent.js';
import type { GeneratorApi } from './agents/generator.js';
import type { RealClock } from './timing/clock.js';
import { quietlyUp } from './namespaces/hosts.js';
import type { Namespace } from './namespaces/namespace.js';
import type { SendingNoise } from './probes.js';

export interface Generator {
  start(node: NodeId, timer: Timer): void;
  /** A muted switch gets no timer's packets. */
  mute(node: NodeId, muted: boolean, dueNs: number): void;
  /** Sends a port event, which counts as late from `dueNs`. */
  signal(node: NodeId, port: number, up: boolean, dueNs: number): void;
  /** What has gone wrong since the last call. */
  takeNoise(): Promise<SendingNoise>;
}

/** The generator's end of the wire to a switch. */
export function generatorInterface(node: NodeId): string {
  return `gen${node}`;
}

/** Each wire is the route to one address. They are in RFC 2544's range for test equipment. */
function addressOf(node: NodeId): string {
  return `198.19.${node >> 8}.${node & 0xff}`;
}

export class WireGenerator implements Generator {
  private starting: [NodeId, Timer][] = [];
  private isPhased = false;
  /** When the first timers count as started, and the interval of the ticks. */
  private startNs: number | undefined;
  private tickIntervalNs = 1;

  constructor(
    private readonly clock: RealClock,
    private readonly agent: Agent<GeneratorApi>,
  ) {}

  /** Call once `generatorInterface` exists, in the agent's namespace, for each of `nodes`. */
  async open(namespace: Namespace, nodes: readonly NodeId[]): Promise<void> {
    await namespace.ip([
      'link set dev lo up',
      `address add ${GENERATOR_ADDRESSES.source}/32 dev lo`,
      ...nodes.flatMap((node) => {
        const name = generatorInterface(node);
        return [`link set dev ${name} arp off`, ...quietlyUp(name), `route add ${addressOf(node)}/32 dev ${name}`];
      }),
    ]);
    await this.agent.call(
      'open',
      nodes.map((node) => [node, addressOf(node)] as const),
    );
  }

  /** Gives each switch's timers a phase of their own, by node id. Otherwise all fire together. */
  usePhases(phases: readonly number[]): void {
    this.isPhased = true;
    this.watch(this.agent.call('usePhases', phases));
  }

  /** Timers started together go in one message: a switch that ticked before its neighbour would find it dead. */
  start(node: NodeId, timer: Timer): void {
    if (timer.app === APP.tick) this.tickIntervalNs = timer.intervalNs;
    if (this.starting.push([node, timer]) > 1) return;
    const nowNs = this.clock.now();
    this.startNs ??= nowNs;
    queueMicrotask(() => this.watch(this.agent.call('start', this.starting.splice(0), nowNs)));
  }

  /**
   * The first time from `earliestNs` on at which the timers stand as they did at this age. The ticks get there by
   * themselves, since a gap in them could fake a failure. The other timers are moved.
   */
  align(ageNs: number, earliestNs: number): number {
    if (!this.isPhased || this.startNs === undefined) return earliestNs;
    const byNs = this.tickIntervalNs * Math.ceil((earliestNs - this.startNs - ageNs) / this.tickIntervalNs);
    this.startNs += byNs;
    this.watch(this.agent.call('shift', byNs));
    return this.startNs + ageNs;
  }

  mute(node: NodeId, muted: boolean, dueNs: number): void {
    this.watch(this.agent.call('mute', node, muted, dueNs));
  }

  signal(node: NodeId, port: number, up: boolean, dueNs: number): void {
    this.watch(this.agent.call('signal', node, port, up, dueNs));
  }

  takeNoise(): Promise<SendingNoise> {
    return this.agent.call('takeNoise');
  }

  private watch(call: Promise<void>): void {
    call.catch((error) => this.clock.fail(error));
  }
}
