import { RunError } from '../../common/errors.js';
import type { Device, Ports } from '../../switch/device.js';
import type { Node } from '../../topology/topology.js';
import type { VirtualClock } from './clock.js';
import { EgressQueue } from './egress-queue.js';
import { MAX_HOPS, type Packet, type PacketPool } from './packet.js';
import type { PortQueue } from './queue.js';

/** What every part of one network shares. */
export interface World {
  readonly clock: VirtualClock;
  readonly pool: PacketPool;
  /** Adds a notice to the result, once. */
  notice(text: string): void;
}

/** What a port leads to: a wire, a host or the controller. */
export interface Attachment {
  readonly queue?: PortQueue;
  /** Takes over the packet. It is called while the device is at work, so it must not call a device. */
  send(packet: Packet): void;
  /** Takes over a packet for which a queue in front of it has no room. */
  overflow?(packet: Packet): void;
}

/** A device and its ports. It hands on what the harness knows of a probe, and decides nothing. */
export class EmbeddedSwitch implements Ports {
  /** Undefined until a controller sets the pipeline. */
  device: Device | undefined;
  /** False while the switch has failed. */
  up = true;
  /** False until a port's bandwidth is limited. Nothing can wait before then. */
  hasQueues = false;
  private readonly ports: (Attachment | undefined)[] = [];
  private readonly queues: (PortQueue | undefined)[] = [];
  private incoming: Packet | undefined;
  private outgoing: Packet | undefined;

  constructor(
    private readonly world: World,
    readonly node: Node,
  ) {}

  attach(port: number, attachment: Attachment): void {
    while (this.ports.length <= port) {
      this.ports.push(undefined);
      this.queues.push(undefined);
    }
    this.ports[port] = attachment;
    this.queues[port] = attachment.queue;
    if (attachment.queue && attachment.queue.bandwidthBps < Infinity) this.hasQueues = true;
  }

  /** The switch's own queue at a port, which is made when it is first asked for. */
  queueAt(port: number, bandwidthBps?: number): EgressQueue {
    const attached = this.ports[port]!;
    if (attached instanceof EgressQueue) return attached;
    const queue = new EgressQueue(this.world, attached, `port ${port} of ${this.node.name}`, bandwidthBps);
    this.attach(port, queue);
    return queue;
  }

  /** Takes over the packet. */
  receive(port: number, packet: Packet): void {
    if (packet.hops >= MAX_HOPS) {
      this.world.notice(`Packets that had crossed ${MAX_HOPS} switches were removed: the program loops them.`);
      return this.world.pool.give(packet);
    }
    this.incoming = packet;
    this.receiveFrame(port, packet.bytes, packet.length, packet.view);
    // The device may have sent it on as it is.
    if (this.incoming === packet) this.world.pool.give(packet);
    this.incoming = undefined;
  }

  receiveFrame(port: number, frame: Uint8Array, length: number, reusable?: DataView): void {
    if (!this.up) return;
    try {
      this.device?.receive(port, frame, length, this.world.clock.now(), reusable);
    } catch (error) {
      throw error instanceof RunError ? new RunError(`switch ${this.node.name}: ${error.message}`) : error;
    }
  }

  allocate(length: number): Uint8Array {
    return (this.outgoing = this.world.pool.take(length)).bytes;
  }

  transmit(port: number, frame: Uint8Array, length: number): void {
    const { incoming } = this;
    const outgoing = incoming !== undefined && frame === incoming.bytes ? incoming : this.outgoing;
    if (!outgoing) throw new Error('transmit without allocate');
    outgoing.length = length;
    if (incoming) {
      outgoing.hops = incoming.hops + 1;
      const isProbe = incoming.source?.isIn(outgoing);
      if (outgoing === incoming) this.incoming = undefined;
      else if (isProbe) incoming.source!.claim(outgoing, incoming.sequence, incoming.trail);
      if (!isProbe) outgoing.disown();
    }
    const attachment = this.ports[port];
    if (attachment) attachment.send(outgoing);
    else this.world.pool.give(outgoing);
  }

  queueDepth(port: number): number {
    return this.hasQueues ? (this.queues[port]?.depth(this.world.clock.now()) ?? 0) : 0;
  }

  queueDelayNs(port: number): number {
    return this.hasQueues ? (this.queues[port]?.delayNs(this.world.clock.now()) ?? 0) : 0;
  }
}
