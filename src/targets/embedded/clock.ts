import { MinHeap } from '../../common/heap.js';
import { platform } from '../../common/platform.js';
import type { Clock } from '../target.js';

/** Something that happens at a time. Time stands still until a promise that it returns has settled. */
export interface Happening {
  happen(): void | Promise<void>;
}

/** After this many happenings the clock lets the process hear Ctrl-C and its sockets. */
const HAPPENINGS_BETWEEN_BREAKS = 50_000;

/** Virtual time: it jumps from one happening to the next, in the same order on every machine. */
export class VirtualClock implements Clock {
  readonly kind = 'virtual';
  readonly leadNs = 0;
  private time = 0;
  private readonly agenda = new MinHeap<Happening>();
  private sinceBreak = 0;

  constructor(
    private readonly signal: AbortSignal,
    /** Waits for whatever a task set going outside the clock, such as messages on a gRPC stream. */
    private readonly settle: () => Promise<void>,
  ) {}

  now(): number {
    return this.time;
  }

  schedule(timeNs: number, happening: Happening): void {
    this.agenda.push(timeNs < this.time ? this.time : timeNs, happening);
  }

  at(timeNs: number, task: () => void | Promise<void>): void {
    this.schedule(timeNs, {
      happen: async () => {
        await task();
        await this.settle();
      },
    });
  }

  async runUntil(timeNs: number): Promise<void> {
    await this.settle();
    for (let pause = this.runToPause(timeNs); pause; pause = this.runToPause(timeNs)) await pause;
    this.time = Math.max(this.time, timeNs);
  }

  /** The packet path: no promise is made until one is needed. */
  private runToPause(timeNs: number): Promise<void> | undefined {
    this.signal.throwIfAborted();
    const { agenda } = this;
    while (agenda.lowestKey() <= timeNs) {
      this.time = agenda.lowestKey();
      const pause = agenda.pop().happen();
      if (pause) return pause;
      if (++this.sinceBreak >= HAPPENINGS_BETWEEN_BREAKS) {
        this.sinceBreak = 0;
        return platform.nextTurn();
      }
    }
    return undefined;
  }
}
