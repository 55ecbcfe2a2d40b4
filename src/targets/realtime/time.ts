// Real time, as the harness and its agents share it.
import { MS } from '../../common/time.js';
import type { Lateness } from '../target.js';

/** Something done this long after it was due is recorded as late. */
const LATE_NS = MS;
const MAX_RECORDS = 100_000;

/** Nanoseconds since `epoch`, a reading of the system's monotonic clock, which every process sees alike. */
export function since(epoch: bigint): number {
  return Number(process.hrtime.bigint() - epoch);
}

const neverSignalled = new Int32Array(new SharedArrayBuffer(4));

/** A timer for the thread that does nothing else: Node's own count whole milliseconds, so it sleeps out the rest. */
export class PreciseTimer {
  private cancelPending = (): void => {};

  constructor(
    private readonly now: () => number,
    private readonly task: () => void,
  ) {}

  /** Replaces any time set before. The event loop always gets a turn first. */
  set(dueNs: number): void {
    this.cancel();
    if (dueNs === Infinity) return;
    const wholeMs = Math.floor((dueNs - this.now()) / MS);
    if (wholeMs >= 1) {
      const timeout = setTimeout(() => this.set(dueNs), wholeMs);
      this.cancelPending = () => clearTimeout(timeout);
    } else {
      const immediate = setImmediate(() => this.sleepAndRun(dueNs));
      this.cancelPending = () => clearImmediate(immediate);
    }
  }

  cancel(): void {
    this.cancelPending();
  }

  private sleepAndRun(dueNs: number): void {
    for (let leftNs; (leftNs = dueNs - this.now()) > 0;) Atomics.wait(neverSignalled, 0, 0, leftNs / MS);
    this.task();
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
