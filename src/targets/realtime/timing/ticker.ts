import type { NodeId } from '../../../topology/topology.js';
import { APP, type Timer } from '../../../packet/generator.js';
import type { Lateness } from '../../target.js';
import { LatenessLog, PreciseTimer, type Timebase } from './time.js';

/** Feeds one switch one generator packet. */
export type Feed = (node: NodeId, app: number, packetId: number) => void;

/** The timers that share an interval. They fire together, which costs one wake-up and stalls every switch alike. */
interface Batch {
  readonly intervalNs: number;
  readonly timers: Map<string, { readonly node: NodeId; readonly timer: Timer }>;
  /** A whole number of intervals after the first. */
  dueNs: number;
  /** Later than `dueNs` after a stall. */
  fireNs: number;
}

/** Every switch's generator timers, in real time. */
export class Ticker {
  private readonly batches = new Map<number, Batch>();
  private readonly muted = new Set<NodeId>();
  private readonly lateness = new LatenessLog();
  private readonly wakeUp: PreciseTimer;
  /** Slower timers go with the next round of ticks, since waking every switch costs as much as the packets do. */
  private tickIntervalNs = Infinity;

  constructor(
    private readonly time: Timebase,
    private readonly feed: Feed,
  ) {
    this.wakeUp = new PreciseTimer(time, () => this.fire());
  }

  start(node: NodeId, timer: Timer): void {
    const key = `${node} ${timer.app}`;
    for (const [intervalNs, { timers }] of this.batches) {
      if (timers.delete(key) && timers.size === 0) this.batches.delete(intervalNs);
    }
    if (timer.packets > 0 && timer.app === APP.tick) this.tickIntervalNs = timer.intervalNs;
    if (timer.packets > 0) this.batchOf(timer.intervalNs).timers.set(key, { node, timer });
    if (!this.batches.has(this.tickIntervalNs)) this.tickIntervalNs = Infinity;
    this.arm();
  }

  mute(node: NodeId, muted: boolean): void {
    if (muted) this.muted.add(node);
    else this.muted.delete(node);
  }

  /** Counts the delay of a generator packet that was sent outside any timer. */
  noteSent(dueNs: number): void {
    this.lateness.note(dueNs, this.time.now());
  }

  takeLateness(): Lateness[] {
    return this.lateness.take();
  }

  stop(): void {
    this.batches.clear();
    this.wakeUp.cancel();
  }

  private batchOf(intervalNs: number): Batch {
    const dueNs = this.time.now() + intervalNs;
    const batch = this.batches.get(intervalNs) ?? { intervalNs, timers: new Map(), dueNs, fireNs: dueNs };
    this.batches.set(intervalNs, batch);
    return batch;
  }

  private arm(): void {
    let dueNs = Infinity;
    for (const { intervalNs, fireNs } of this.batches.values()) {
      if (intervalNs <= this.tickIntervalNs) dueNs = Math.min(dueNs, fireNs);
    }
    this.wakeUp.set(dueNs);
  }

  private fire(): void {
    for (const batch of this.batches.values()) {
      const startNs = this.time.now();
      if (batch.fireNs > startNs) continue;
      for (const { node, timer } of batch.timers.values()) {
        if (this.muted.has(node)) continue;
        for (let packetId = 0; packetId < timer.packets; packetId++) this.feed(node, timer.app, packetId);
      }
      this.reschedule(batch, startNs, this.time.now());
    }
    this.arm();
  }

  /**
   * Ticks that a stall has missed are never made up: a burst of them would look like a dead link. The rest after a
   * batch lets its hellos arrive, and leaves an overloaded host some time for other work.
   */
  private reschedule(batch: Batch, startNs: number, endNs: number): void {
    const { intervalNs } = batch;
    if (intervalNs <= this.tickIntervalNs) this.lateness.note(batch.dueNs, endNs);
    batch.dueNs += intervalNs * (1 + Math.floor((endNs - batch.dueNs) / intervalNs));
    batch.fireNs = Math.max(batch.dueNs, endNs + Math.max(intervalNs, endNs - startNs) / 2);
  }
}
