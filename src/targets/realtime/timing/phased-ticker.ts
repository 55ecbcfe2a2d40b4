import type { Timer } from '../../../packet/generator.js';
import type { NodeId } from '../../../topology/topology.js';
import type { Lateness } from '../../target.js';
import type { Feed } from './ticker.js';
import { Agenda, type Timebase } from './time.js';

interface Running {
  readonly node: NodeId;
  readonly timer: Timer;
  /** It fires at this time, and every interval from then. */
  readonly firstNs: number;
}

/** Every switch's generator timers, each at its switch's own phase, as on the embedded target. */
export class PhasedTicker {
  private readonly running = new Map<string, Running>();
  private readonly agenda: Agenda;

  constructor(
    private readonly time: Timebase,
    private readonly feed: Feed,
    /** By node id: how far into an interval its timers fire, from 0 to 1. */
    private readonly phases: readonly number[],
  ) {
    this.agenda = new Agenda(time);
  }

  start(node: NodeId, timer: Timer, startNs: number): void {
    const running = { node, timer, firstNs: startNs + Math.round(this.phases[node] * timer.intervalNs) };
    if (timer.packets === 0) this.running.delete(keyOf(running));
    else this.run(running, running.firstNs);
  }

  /** Moves the timers to the phases that they would have, had they been started this much later. They do not pause. */
  shift(byNs: number): void {
    for (const running of [...this.running.values()]) {
      if (byNs % running.timer.intervalNs === 0) continue;
      const shifted = { ...running, firstNs: running.firstNs + byNs };
      this.run(shifted, this.nextAfter(this.time.now(), shifted));
    }
  }

  takeLateness(): Lateness[] {
    return this.agenda.lateness.take();
  }

  stop(): void {
    this.running.clear();
    this.agenda.clear();
  }

  private run(running: Running, dueNs: number): void {
    const { node, timer } = running;
    const key = keyOf(running);
    const fire = (): void => {
      if (this.running.get(key) !== running) return;
      for (let packetId = 0; packetId < timer.packets; packetId++) this.feed(node, timer.app, packetId);
      // Ticks that a stall has missed are never made up: a burst of them would look like a dead link.
      this.agenda.at(this.nextAfter(this.time.now() + timer.intervalNs / 2, running), fire);
    };
    this.running.set(key, running);
    this.agenda.at(dueNs, fire);
  }

  private nextAfter(timeNs: number, { timer: { intervalNs }, firstNs }: Running): number {
    return firstNs + intervalNs * Math.ceil((timeNs - firstNs) / intervalNs);
  }
}

function keyOf({ node, timer }: Running): string {
  return `${node} ${timer.app}`;
}
