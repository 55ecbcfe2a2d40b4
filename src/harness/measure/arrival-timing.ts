// What a receiver feels of the times at which packets come, whatever the network did to them.

/** RFC 3550 6.4.1: each packet moves the estimate of jitter this share of the way. */
const JITTER_GAIN = 1 / 16;

export class ArrivalTiming {
  /** The longest time between two arrivals; -1 until there have been two. */
  maxGapNs = -1;
  jitterNs = 0;
  maxJitterNs = 0;
  /** Packets that came after their turn to be played. */
  late = 0;
  private lastArrivedNs = NaN;
  private lastLatencyNs = NaN;
  private deadlineNs = Infinity;

  /** The first packet waits for `playoutNs` before it is played, and the others follow at the pace of their sending. */
  constructor(private readonly playoutNs = Infinity) {}

  /** In order of arrival. */
  add(arrivedNs: number, latencyNs: number): void {
    if (Number.isNaN(this.lastArrivedNs)) this.deadlineNs = latencyNs + this.playoutNs;
    else {
      this.maxGapNs = Math.max(this.maxGapNs, arrivedNs - this.lastArrivedNs);
      this.jitterNs += JITTER_GAIN * (Math.abs(latencyNs - this.lastLatencyNs) - this.jitterNs);
      this.maxJitterNs = Math.max(this.maxJitterNs, this.jitterNs);
      // Times are sums of fractions, so a packet that is just in time may seem to miss by less than a nanosecond.
      if (latencyNs > this.deadlineNs + 1) this.late++;
    }
    this.lastArrivedNs = arrivedNs;
    this.lastLatencyNs = latencyNs;
  }
}
