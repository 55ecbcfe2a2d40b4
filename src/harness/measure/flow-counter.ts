import type { Schedule } from './streams.js';

const SERIES_STEPS = 200;
const SAMPLES_BEFORE = 60;
const SAMPLES = 300;

/** The moments that a measurement is judged by, on the network's clock. */
export interface Phases {
  readonly originNs: number;
  readonly durationNs: number;
  /** The first event that disturbs the network; Infinity if there is none. */
  readonly disturbedNs: number;
  /** The first restoration after that; Infinity if there is none. */
  readonly restoredNs: number;
}

/** Consecutive probes that never arrived. */
export interface Gap {
  readonly first: number;
  readonly lost: number;
}

/** A running mean. */
export class Mean {
  count = 0;
  private sum = 0;

  add(value: number): void {
    this.count++;
    this.sum += value;
  }

  value(): number | undefined {
    return this.count === 0 ? undefined : this.sum / this.count;
  }
}

/** Counts what one receiver gets of one flow. It keeps one bit for each probe, and otherwise a fixed amount. */
export class FlowCounter {
  received = 0;
  duplicated = 0;
  reordered = 0;
  maxLatencyNs = -1;
  readonly latencyBefore = new Mean();
  readonly latencyAfter = new Mean();
  readonly stepNs: number;
  /** Latency by step of sending; each one's count is the probes received. */
  readonly steps: Mean[];
  /** The latency of each probe from `firstSample` on; NaN for a lost one. */
  readonly samples: Float64Array;
  readonly firstSample: number;
  /** When packets came that had skipped some: the first arrivals after outages. */
  readonly resumptions: { readonly sequence: number; readonly atNs: number }[] = [];
  private readonly seen: Uint8Array;
  private highest = -1;

  constructor(
    readonly schedule: Schedule,
    readonly phases: Phases,
  ) {
    const { count } = schedule;
    this.seen = new Uint8Array(Math.ceil(count / 8));
    const steps = Math.max(1, Math.min(SERIES_STEPS, count));
    this.stepNs = phases.durationNs / steps;
    this.steps = Array.from({ length: steps }, () => new Mean());
    const disturbed = phases.disturbedNs === Infinity ? 0 : schedule.countBefore(phases.disturbedNs);
    this.firstSample = Math.max(0, disturbed - SAMPLES_BEFORE);
    this.samples = new Float64Array(Math.min(SAMPLES, count - this.firstSample)).fill(NaN);
  }

  has(sequence: number): boolean {
    return (this.seen[sequence >>> 3] & (1 << (sequence & 7))) !== 0;
  }

  record(sequence: number, sentNs: number, arrivedNs: number): void {
    if (sequence >= this.schedule.count) return;
    if (this.has(sequence)) {
      this.duplicated++;
      return;
    }
    this.seen[sequence >>> 3] |= 1 << (sequence & 7);
    this.received++;
    if (sequence < this.highest) this.reordered++;
    if (sequence > this.highest + 1 && this.resumptions.length < SAMPLES)
      this.resumptions.push({ sequence, atNs: arrivedNs });
    this.highest = Math.max(this.highest, sequence);
    this.recordLatency(sequence, arrivedNs - sentNs);
  }

  *gaps(): Generator<Gap> {
    const { count } = this.schedule;
    for (let sequence = 0; sequence < count; sequence++) {
      const first = sequence;
      while (sequence < count && !this.has(sequence)) sequence++;
      if (sequence > first) yield { first, lost: sequence - first };
    }
  }

  private recordLatency(sequence: number, latencyNs: number): void {
    const { originNs, disturbedNs, restoredNs } = this.phases;
    const dueNs = this.schedule.dueNs(sequence);
    if (dueNs < disturbedNs) this.latencyBefore.add(latencyNs);
    else if (dueNs < restoredNs) this.latencyAfter.add(latencyNs);
    this.maxLatencyNs = Math.max(this.maxLatencyNs, latencyNs);
    const step = Math.floor((dueNs - originNs) / this.stepNs + 1e-9);
    this.steps[Math.min(step, this.steps.length - 1)].add(latencyNs);
    const sample = sequence - this.firstSample;
    if (sample >= 0 && sample < this.samples.length) this.samples[sample] = latencyNs;
  }
}
