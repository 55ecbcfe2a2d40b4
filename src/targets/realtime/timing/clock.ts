import { setMaxListeners } from 'node:events';
import { MinHeap } from '../../../common/heap.js';
import { MS } from '../../../common/time.js';
import type { Clock } from '../../target.js';
import { LatenessLog, MAX_TIMEOUT_MS, Timebase } from './time.js';

/** Node's timers may be this late on an idle host. */
const TIMER_GRAIN_NS = MS;

/** The real time that it takes to get traffic under way. */
const LEAD_NS = 50 * MS;

/** Real time, perhaps slowed. It also carries the run's first failure to whatever is waiting. */
export class RealClock extends Timebase implements Clock {
  readonly kind = 'real';
  readonly leadNs = this.fromReal(LEAD_NS);
  /** Tasks that began late. */
  readonly lateness = new LatenessLog();
  private readonly failure = new AbortController();
  private readonly waiters = new Set<(reason: unknown) => void>();
  private readonly agenda = new MinHeap<() => void | Promise<void>>();
  private timeout: NodeJS.Timeout | undefined;
  private readonly onAbort = (): void => this.fail(this.interruption.reason);

  constructor(
    private readonly interruption: AbortSignal,
    scale = 1,
  ) {
    super(scale);
    interruption.throwIfAborted();
    // Every switch's client listens to it.
    setMaxListeners(0, this.signal);
    interruption.addEventListener('abort', this.onAbort);
  }

  /** Aborted when the run has failed, been interrupted or closed. */
  get signal(): AbortSignal {
    return this.failure.signal;
  }

  at(timeNs: number, task: () => void | Promise<void>): void {
    if (this.signal.aborted) return;
    this.agenda.push(Math.max(timeNs, this.now()), task);
    this.arm();
  }

  runUntil(timeNs: number): Promise<void> {
    return this.guard(new Promise((resolve) => this.at(timeNs, resolve)));
  }

  /** Settles as `work` does, unless the run fails first. */
  guard<Value>(work: Promise<Value>): Promise<Value> {
    return new Promise((resolve, reject) => {
      if (this.signal.aborted) reject(this.signal.reason);
      else this.waiters.add(reject);
      void work.then(resolve, reject).finally(() => this.waiters.delete(reject));
    });
  }

  /** Ends the run. Only the first reason is kept: the others follow from it. */
  fail(reason: unknown): void {
    if (this.signal.aborted) return;
    this.failure.abort(reason);
    this.interruption.removeEventListener('abort', this.onAbort);
    clearTimeout(this.timeout);
    for (const reject of this.waiters) reject(reason);
  }

  private arm(): void {
    clearTimeout(this.timeout);
    if (this.agenda.size === 0 || this.signal.aborted) return;
    const waitMs = Math.ceil(this.toReal(this.agenda.lowestKey() - this.now()) / MS);
    this.timeout = setTimeout(() => this.runDue(), Math.min(Math.max(0, waitMs), MAX_TIMEOUT_MS));
  }

  private runDue(): void {
    const nowNs = this.now();
    this.lateness.note(this.agenda.lowestKey() + this.fromReal(TIMER_GRAIN_NS), nowNs);
    while (this.agenda.lowestKey() <= nowNs) void this.run(this.agenda.pop());
    this.arm();
  }

  private async run(task: () => void | Promise<void>): Promise<void> {
    try {
      await task();
    } catch (error) {
      this.fail(error);
    }
  }
}
