import { SECOND } from '../../common/time.js';

/** A port's first-in, first-out queue. Each packet's time of leaving is known when it joins, so only times are kept. */
export class PortQueue {
  private idleAtNs = 0;
  /** When each waiting packet starts to be sent, oldest from `head` on. */
  private starts: number[] = [];
  private head = 0;

  constructor(
    public bandwidthBps: number,
    public capacity: number,
  ) {}

  depth(nowNs: number): number {
    if (this.idleAtNs <= nowNs) return 0;
    while (this.head < this.starts.length && this.starts[this.head] <= nowNs) this.head++;
    return this.starts.length - this.head;
  }

  delayNs(nowNs: number): number {
    return Math.max(0, this.idleAtNs - nowNs);
  }

  /** When the packet's last bit leaves, or -1 if the queue is full. */
  join(bytes: number, nowNs: number): number {
    if (this.idleAtNs > nowNs) {
      if (this.depth(nowNs) >= this.capacity) return -1;
      if (this.head > this.capacity) [this.starts, this.head] = [this.starts.slice(this.head), 0];
      this.starts.push(this.idleAtNs);
    }
    return this.occupy(bytes, nowNs);
  }

  /** The same for a packet that overtakes those waiting. It still uses up bandwidth. */
  overtake(bytes: number, nowNs: number): number {
    this.occupy(bytes, nowNs);
    return nowNs + this.sendingNs(bytes);
  }

  private occupy(bytes: number, nowNs: number): number {
    return (this.idleAtNs = Math.max(this.idleAtNs, nowNs) + this.sendingNs(bytes));
  }

  private sendingNs(bytes: number): number {
    return (8 * SECOND * bytes) / this.bandwidthBps;
  }
}
