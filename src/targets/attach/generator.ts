// Each switch gets its generator packets over a wire, by packet-out, or from a generator of its own.
import type { NodeId } from '../../topology/topology.js';
import { generatorFrame } from '../../packet/frames.js';
import { APP, type Timer } from '../../packet/generator.js';
import type { RealClock } from '../realtime/timing/clock.js';
import type { Generator } from '../realtime/generator.js';
import type { SendingNoise } from '../realtime/probes.js';
import { Ticker } from '../realtime/timing/ticker.js';
import type { AttachedSwitch } from './inventory.js';
import type { Sessions } from './sessions.js';

/** Runs in the harness's own process, which has the primary's sessions. */
export class PacketOutGenerator implements Generator {
  private readonly ticker: Ticker;

  constructor(
    private readonly clock: RealClock,
    private readonly switches: readonly AttachedSwitch[],
    private readonly sessions: Sessions,
  ) {
    this.ticker = new Ticker(clock, (node, app, packetId) => {
      // A switch that went on ticking would find dead the neighbour that has no session.
      if (!sessions.isReopening) this.inject(node, generatorFrame(app, packetId));
    });
    clock.signal.addEventListener('abort', () => this.ticker.stop());
  }

  start(node: NodeId, timer: Timer): void {
    if (!this.clock.signal.aborted) this.ticker.start(node, timer);
  }

  mute(node: NodeId, muted: boolean): void {
    this.ticker.mute(node, muted);
  }

  signal(node: NodeId, port: number, up: boolean, dueNs: number): void {
    const send = (): void => {
      this.inject(node, generatorFrame(up ? APP.portUp : APP.portDown, 0, port));
      this.ticker.noteSent(dueNs);
    };
    this.sessions.ready(node).then(send, (error) => this.clock.fail(error));
  }

  async takeNoise(): Promise<SendingNoise> {
    return { late: this.ticker.takeLateness(), drops: 0 };
  }

  private inject(node: NodeId, frame: Uint8Array): void {
    try {
      this.sessions.current(node)?.packetOut(frame, { inject: 1, port: this.switches[node].generatorPort });
    } catch (error) {
      this.clock.fail(error);
    }
  }
}

/** Passes each request to the generator that feeds that switch. */
export class MixedGenerator implements Generator {
  constructor(
    private readonly switches: readonly AttachedSwitch[],
    private readonly overWires: Generator,
    private readonly byPacketOut: Generator,
  ) {}

  start(node: NodeId, timer: Timer): void {
    if (timer.app === APP.tick && this.switches[node].fromSwitch.includes('ticks')) return;
    this.feeding(node).start(node, timer);
  }

  mute(node: NodeId, muted: boolean, dueNs: number): void {
    this.feeding(node).mute(node, muted, dueNs);
  }

  signal(node: NodeId, port: number, up: boolean, dueNs: number): void {
    if (!up && this.switches[node].fromSwitch.includes('port-down')) return;
    this.feeding(node).signal(node, port, up, dueNs);
  }

  async takeNoise(): Promise<SendingNoise> {
    const [wires, packetOuts] = await Promise.all([this.overWires.takeNoise(), this.byPacketOut.takeNoise()]);
    return { late: [...wires.late, ...packetOuts.late], drops: wires.drops + packetOuts.drops };
  }

  private feeding(node: NodeId): Generator {
    return this.switches[node].generatorJack ? this.overWires : this.byPacketOut;
  }
}
