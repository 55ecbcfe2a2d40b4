// Tells the generator when the switches have caught up, so that a core that falls behind fakes no failure.
import { spawn, type ChildProcessByStdio } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import type { Command } from './tools.js';

/**
 * Each marker is a `cat` on one core, at a lower priority than that core's switches. It can echo a byte only when none
 * of them has work. A marker ends when this process does, and one that cannot run is not waited for.
 */
export class IdleBarrier {
  private readonly markers = new Set<ChildProcessByStdio<Writable, Readable, null>>();
  private readonly awaited = new Set<unknown>();
  private task: (() => void) | undefined;

  constructor(prefixes: readonly Command[]) {
    for (const prefix of prefixes) {
      const [file, ...args] = [...prefix, 'cat'];
      const marker = spawn(file, args, { stdio: ['pipe', 'pipe', 'ignore'] });
      const giveUp = (): void => {
        this.markers.delete(marker);
        this.heard(marker);
      };
      marker.on('error', giveUp).on('exit', giveUp).stdin.on('error', giveUp);
      marker.stdout.on('data', () => this.heard(marker));
      this.markers.add(marker);
    }
  }

  get hasMarkers(): boolean {
    return this.markers.size > 0;
  }

  /** Runs the task once every core has been idle. Only one task can wait at a time. */
  pass(task: () => void): void {
    if (!this.hasMarkers) return task();
    this.task = task;
    for (const marker of this.markers) {
      this.awaited.add(marker);
      marker.stdin.write('.');
    }
  }

  private heard(marker: unknown): void {
    if (this.awaited.delete(marker) && this.awaited.size === 0) this.task?.();
  }
}
