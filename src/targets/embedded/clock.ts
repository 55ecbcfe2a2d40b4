import { breakIfDue } from '../../common/breaks.js';
import type { Clock } from '../target.js';
import { Agenda } from './agenda.js';

/** Something that happens at a time. Time stands still until a promise that it returns has settled. */
export interface Happening {
  happen(): void | Promise<void>;
}

/** Asking whether a break is due costs as much as a packet. */
const HAPPENINGS_BETWEEN_LOOKS = 500;

/** Virtual time: it jumps from one happening to the next, in the same order on every machine. */
export class VirtualClock implements Clock {
  readonly kind = 'virtual';
  readonly leadNs = 0;
  private time = 0;
  private readonly agenda = new Agenda<Happening>();
  private sinceLook = 0;

  constructor(
    private readonly signal: AbortSignal,
    /** Waits for whatever a task set going outside the clock, such as messages on a gRPC stream. */
    private readonly settle: () => Promise<void>,
  ) {}

  now(): number {
    return this.time;
  }

  schedule(timeNs: number, happening: Happening): void {
    const dueNs = timeNs < this.time ? this.time : timeNs;
    this.agenda.add(dueNs, dueNs - this.time, happening);
  }

  at(timeNs: number, task: () => void | Promise<void>): void {
    this.schedule(timeNs, {
      happen: async () => {
        await task();
        await this.settle();
        await breakIfDue(this.signal);
      },
    });
  }

  async runUntil(timeNs: number): Promise<void> {
    try {
      await this.settle();
      await breakIfDue(this.signal);
      for (let pause = this.runToPause(timeNs); pause; pause = this.runToPause(timeNs)) await pause;
    } catch (error) {
      // An abort closes the sessions, and whatever was using one then fails in its own way.
      throw this.signal.aborted ? this.signal.reason : error;
    }
    this.time = Math.max(this.time, timeNs);
  }

  /** The packet path: no promise is made until one is needed. */
  private runToPause(timeNs: number): Promise<void> | undefined {
    this.signal.throwIfAborted();
    const { agenda } = this;
    for (let dueNs = agenda.firstTime(); dueNs <= timeNs; dueNs = agenda.firstTime()) {
      this.time = dueNs;
      let pause = agenda.take().happen();
      if (!pause && ++this.sinceLook >= HAPPENINGS_BETWEEN_LOOKS) {
        this.sinceLook = 0;
        pause = breakIfDue(this.signal);
      }
      if (pause) return pause;
    }
    return undefined;
  }
}
