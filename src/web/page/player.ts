// The moment of a recorded run that the page shows, and how it moves on.
import type { RunView } from '../views.js';
import { clamp } from './dom.js';
import { Emitter } from './emitter.js';

export const SLOWDOWNS = [1, 10, 30, 100, 300, 1000, 2000, 5000, 10_000];

/** On the wall, a hop should take about this long, and a failure should come this many hops after the start. */
const HOP_WALL_MS = 500;
const LEAD_HOPS = 5;
/** A tab that was hidden does not jump ahead when it comes back. */
const MAX_FRAME_MS = 100;

/** `time` is emitted for every frame, and `state` when playing starts or ends or changes speed. */
export class Player extends Emitter<'time' | 'state'> {
  timeMs = 0;
  durationMs = 0;
  slowdown = 1000;
  isPlaying = false;
  private hopMs = 1;
  private moments: readonly number[] = [];
  private isSpeedChosen = false;
  private frame = 0;

  /** With no `atMs`, it goes to just before the first thing that happens. */
  load({ result, recording }: RunView, atMs?: number): void {
    this.durationMs = result.durationMs;
    this.hopMs = recording.hopMs;
    this.moments = result.timeline.map((entry) => entry.atMs);
    const misfit = (slowdown: number): number => Math.abs(Math.log((slowdown * this.hopMs) / HOP_WALL_MS));
    if (!this.isSpeedChosen) this.slowdown = SLOWDOWNS.toSorted((a, b) => misfit(a) - misfit(b))[0];
    const first =
      result.timeline.find(({ kind }) => kind === 'failed') ?? result.timeline.find((entry) => entry.atMs > 0);
    this.seek(atMs ?? (first?.atMs ?? 0) - LEAD_HOPS * this.hopMs);
    this.emit('state');
  }

  unload(): void {
    this.pause();
    [this.durationMs, this.moments, this.isSpeedChosen] = [0, [], false];
    this.seek(0);
  }

  /** Whether packets move slowly enough to be more than a flicker. */
  get showsPackets(): boolean {
    return !this.isPlaying || this.slowdown * this.hopMs >= 40;
  }

  setSlowdown(slowdown: number): void {
    [this.slowdown, this.isSpeedChosen] = [slowdown, true];
    this.emit('state');
  }

  seek(timeMs: number): void {
    this.timeMs = clamp(timeMs, 0, this.durationMs);
    this.emit('time');
  }

  pauseAt(timeMs: number): void {
    this.pause();
    this.seek(timeMs);
  }

  step(direction: 1 | -1): void {
    this.pauseAt(this.timeMs + (direction * this.hopMs) / 2);
  }

  skip(direction: 1 | -1): void {
    // While it plays, the moment just passed is not the one that "previous" means.
    const margin = this.isPlaying ? this.hopMs : 0;
    const earlier = this.moments.findLast((moment) => moment < this.timeMs - margin) ?? 0;
    this.seek(direction < 0 ? earlier : (this.moments.find((moment) => moment > this.timeMs) ?? this.durationMs));
  }

  play(): void {
    if (this.isPlaying || this.durationMs === 0) return;
    if (this.timeMs >= this.durationMs) this.seek(0);
    this.isPlaying = true;
    let last: number | undefined;
    const advance = (now: number): void => {
      this.frame = requestAnimationFrame(advance);
      this.seek(this.timeMs + Math.min(MAX_FRAME_MS, now - (last ?? now)) / this.slowdown);
      last = now;
      if (this.timeMs >= this.durationMs) this.pause();
    };
    this.frame = requestAnimationFrame(advance);
    this.emit('state');
  }

  pause(): void {
    cancelAnimationFrame(this.frame);
    this.isPlaying = false;
    this.emit('state');
  }

  toggle(): void {
    if (this.isPlaying) this.pause();
    else this.play();
  }
}
