import { SECOND } from '../../common/time.js';
import type { QueueSettings } from '../target.js';
import type { Packet } from './packet.js';
import { PortQueue } from './queue.js';
import type { Attachment, World } from './switch.js';

/** simple_switch's own default. */
const DEFAULT_DEPTH = 64;

/** A queue in front of a port, which lets packets out no faster than a rate in packets, in bits, or both. */
export class EgressQueue implements Attachment {
  readonly queue = new PortQueue(8 * SECOND, DEFAULT_DEPTH);
  private intervalNs = 0;

  constructor(
    private readonly world: World,
    private readonly beyond: Attachment,
    /** Names the port in a notice. */
    private readonly name: string,
    private readonly bandwidthBps = Infinity,
  ) {}

  /** As in BMv2, a rate of 0 is no limit. */
  set({ ratePps, depth }: QueueSettings): void {
    if (ratePps !== undefined) this.intervalNs = ratePps === 0 ? 0 : SECOND / ratePps;
    if (depth !== undefined) this.queue.capacity = depth;
  }

  send(packet: Packet): void {
    const { clock, pool } = this.world;
    // The queue sends a byte a nanosecond, so a packet's turn is given to it as a size.
    const turnNs = Math.max(this.intervalNs, (8 * SECOND * packet.length) / this.bandwidthBps);
    const leavesNs = this.queue.join(turnNs, clock.now());
    if (leavesNs >= 0) return clock.schedule(leavesNs, { happen: () => this.beyond.send(packet) });
    this.world.notice(`The queue of ${this.name} was full, and dropped packets.`);
    if (this.beyond.overflow) this.beyond.overflow(packet);
    else pool.give(packet);
  }
}
