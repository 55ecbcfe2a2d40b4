// Real time, as the harness and its agents share it. This file alone converts between it and the scenario's time.
import { MinHeap } from '../../../common/heap.js';
import { MS, US } from '../../../common/time.js';
import type { Lateness } from '../../target.js';

/** Something done this long after it was due is recorded as late. */
const LATE_NS = MS;
const MAX_RECORDS = 100_000;

/** Node's timers hold at most 2^31 ms, and fire at once when given more. */
export const MAX_TIMEOUT_MS = 2 ** 30;

/** A sleeping thread reads no socket, so it sleeps no longer than this at a time. */
const MAX_SLEEP_NS = 250 * US;

/** The scenario's time, which passes `scale` times more slowly than the host's. */
export class Timebase {
  constructor(
    readonly scale = 1,
    /** A reading of the system's monotonic clock, which every process sees alike. */
    readonly epoch = process.hrtime.bigint(),
  ) {}

  now(): number {
    return this.fromReal(Number(process.hrtime.bigint() - this.epoch));
  }

  /** How long some of the scenario's time takes on the host. */
  toReal(ns: number): number {
    return ns * this.scale;
  }

  fromReal(realNs: number): number {
    return realNs / this.scale;
  }
}

const neverSignalled = new Int32Array(new SharedArrayBuffer(4));

/** A timer for a thread that does little else: Node's own count whole milliseconds, so it sleeps out the rest. */
export class PreciseTimer {
  private cancelPending = (): void => {};

  constructor(
    private readonly time: Timebase,
    private readonly task: () => void,
  ) {}

  /** Replaces any time set before. The event loop always gets a turn first. */
  set(dueNs: number): void {
    this.cancel();
    if (dueNs === Infinity) return;
    const wholeMs = Math.floor(this.realNsUntil(dueNs) / MS);
    if (wholeMs >= 1) {
      const timeout = setTimeout(() => this.set(dueNs), Math.min(wholeMs, MAX_TIMEOUT_MS));
      this.cancelPending = () => clearTimeout(timeout);
    } else {
      const immediate = setImmediate(() => this.sleepTowards(dueNs));
      this.cancelPending = () => clearImmediate(immediate);
    }
  }

  cancel(): void {
    this.cancelPending();
  }

  private sleepTowards(dueNs: number): void {
    const leftNs = this.realNsUntil(dueNs);
    if (leftNs > 0) Atomics.wait(neverSignalled, 0, 0, Math.min(leftNs, MAX_SLEEP_NS) / MS);
    if (this.realNsUntil(dueNs) > 0) this.set(dueNs);
    else this.task();
  }

  private realNsUntil(dueNs: number): number {
    return this.time.toReal(dueNs - this.time.now());
  }
}

/**
 * Tasks that run in the order of their times, each as soon after its time as the host allows. The embedded target's
 * agenda is only a queue, made for millions of packets a second; this one is a timer, and its queue is a plain heap.
 */
export class Agenda {
  readonly lateness = new LatenessLog();
  private readonly tasks = new MinHeap<() => void>();
  private readonly timer: PreciseTimer;
  private armedNs = Infinity;

  constructor(private readonly time: Timebase) {
    this.timer = new PreciseTimer(time, () => {
      this.runDue(time.now());
      this.arm();
    });
  }

  at(dueNs: number, task: () => void): void {
    this.tasks.push(dueNs, task);
    if (dueNs < this.armedNs) this.arm();
  }

  /** Runs what is due by now, without waiting for the timer. */
  runDue(nowNs: number): void {
    this.lateness.note(this.tasks.lowestKey(), nowNs);
    while (this.tasks.lowestKey() <= nowNs) this.tasks.pop()();
  }

  clear(): void {
    while (this.tasks.size > 0) this.tasks.pop();
    this.arm();
  }

  private arm(): void {
    this.timer.set((this.armedNs = this.tasks.lowestKey()));
  }
}

/** The times that something was done late. */
export class LatenessLog {
  private records: Lateness[] = [];

  note(dueNs: number, doneNs: number): void {
    const lateNs = doneNs - dueNs;
    if (lateNs > LATE_NS && this.records.length < MAX_RECORDS) this.records.push({ atNs: dueNs, lateNs });
  }

  /** Everything since the last call. */
  take(): Lateness[] {
    return this.records.splice(0);
  }
}
