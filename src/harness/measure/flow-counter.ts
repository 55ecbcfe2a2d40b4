import { SequenceSet } from '../../common/sequence-set.js';
import { ArrivalTiming } from './arrival-timing.js';
import type { Schedule } from './streams.js';

const SERIES_STEPS = 200;
const SAMPLES_BEFORE = 60;
const SAMPLES = 300;
const MAX_RESUMPTIONS = 512;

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

export interface Arrival {
  readonly sequence: number;
  readonly latencyNs: number;
}

/** A probe that skipped some as it came, and so is the first to arrive after an outage. */
export interface Resumption extends Arrival {
  readonly atNs: number;
  /** The latest probe that had come before it. Its sequence number is -1 if none had. */
  readonly previous: Arrival;
}

/** A running mean. */
class Mean {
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

/** Counts what one receiver gets of one flow. Its size follows the outages, and not the probes. */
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
  /** By step, the first of its probes to arrive. */
  readonly landmarks: Arrival[] = [];
  /** Of many, those that skipped most. */
  resumptions: Resumption[] = [];
  readonly timing: ArrivalTiming;
  private readonly seen = new SequenceSet();
  private highest = -1;
  private highestLatencyNs = 0;

  constructor(
    readonly schedule: Schedule,
    readonly phases: Phases,
    playoutNs?: number,
  ) {
    const { count } = schedule;
    this.timing = new ArrivalTiming(playoutNs);
    const steps = Math.max(1, Math.min(SERIES_STEPS, count));
    this.stepNs = phases.durationNs / steps;
    this.steps = Array.from({ length: steps }, () => new Mean());
    const disturbed = phases.disturbedNs === Infinity ? 0 : schedule.countBefore(phases.disturbedNs);
    this.firstSample = Math.max(0, disturbed - SAMPLES_BEFORE);
    this.samples = new Float64Array(Math.min(SAMPLES, count - this.firstSample)).fill(NaN);
  }

  has(sequence: number): boolean {
    return this.seen.has(sequence);
  }

  /** The latest probe that has arrived, in order of sending. */
  last(): Arrival {
    return { sequence: this.highest, latencyNs: this.highestLatencyNs };
  }

  /** The last probe to be received of those up to this one, or else -1. */
  lastUpTo(sequence: number): number {
    while (sequence >= 0 && !this.has(sequence)) sequence--;
    return sequence;
  }

  record(sequence: number, sentNs: number, arrivedNs: number): void {
    if (sequence >= this.schedule.count) return;
    if (this.has(sequence)) {
      this.duplicated++;
      return;
    }
    const latencyNs = arrivedNs - sentNs;
    this.seen.add(sequence);
    this.received++;
    if (sequence < this.highest) this.reordered++;
    else {
      if (sequence > this.highest + 1) this.resume({ sequence, latencyNs, atNs: arrivedNs, previous: this.last() });
      this.highest = sequence;
      this.highestLatencyNs = latencyNs;
    }
    this.timing.add(arrivedNs, latencyNs);
    this.recordLatency(sequence, latencyNs);
  }

  *gaps(): Generator<Gap> {
    for (const [first, end] of this.seen.gaps(this.schedule.count)) yield { first, lost: end - first };
  }

  /** The first probe to arrive of those after a gap. */
  resumptionAfter({ first, lost }: Gap): Resumption | undefined {
    return this.resumptions.find(({ sequence, previous }) => previous.sequence < first && sequence >= first + lost);
  }

  private resume(resumption: Resumption): void {
    if (this.resumptions.push(resumption) < 2 * MAX_RESUMPTIONS) return;
    const skipped = ({ sequence, previous }: Resumption): number => sequence - previous.sequence;
    this.resumptions = this.resumptions.sort((a, b) => skipped(b) - skipped(a)).slice(0, MAX_RESUMPTIONS);
  }

  private recordLatency(sequence: number, latencyNs: number): void {
    const { originNs, disturbedNs, restoredNs } = this.phases;
    const dueNs = this.schedule.dueNs(sequence);
    if (dueNs < disturbedNs) this.latencyBefore.add(latencyNs);
    else if (dueNs < restoredNs) this.latencyAfter.add(latencyNs);
    this.maxLatencyNs = Math.max(this.maxLatencyNs, latencyNs);
    const step = Math.floor((dueNs - originNs) / this.stepNs + 1e-9);
    const mean = this.steps[Math.min(step, this.steps.length - 1)];
    if (mean.count === 0) this.landmarks.push({ sequence, latencyNs });
    mean.add(latencyNs);
    const sample = sequence - this.firstSample;
    if (sample >= 0 && sample < this.samples.length) this.samples[sample] = latencyNs;
  }
}
