import { seededRandom } from '../../common/random.js';
import type { Flow, ScenarioEvent } from '../../scenario/types.js';
import type { ProbeStream } from '../../packet/probe.js';

/** A flow's probes as evenly spaced streams: one, and another after each pause or restart of its source. */
export function streamsOf(flow: Flow, events: readonly ScenarioEvent[], originNs: number, seed: number): ProbeStream[] {
  const random = seededRandom(seed + 0x9e37 * flow.id);
  // RFC 3550 5.1: a source starts at a random sequence number, with a random identifier.
  const newSource = (): { rtp: number; ssrc: number } => ({
    rtp: Math.floor(random() * 2 ** 16),
    ssrc: Math.floor(random() * 2 ** 32),
  });
  const slotsBefore = (timeNs: number): number =>
    Math.max(0, Math.ceil((Math.min(timeNs, flow.stopNs) - flow.startNs) / flow.intervalNs - 1e-9));

  const streams: ProbeStream[] = [];
  let source = newSource();
  let [slot, sequence, sending] = [0, 0, true];
  const runTo = (timeNs: number): void => {
    const count = slotsBefore(timeNs) - slot;
    if (sending && count > 0) {
      streams.push({
        flow: flow.id,
        from: flow.from.host,
        to: flow.to.map(({ host }) => host),
        family: flow.family,
        group: flow.group,
        sourcePort: flow.sourcePort,
        destinationPort: flow.destinationPort,
        bytes: flow.bytes,
        startNs: originNs + flow.startNs + slot * flow.intervalNs,
        intervalNs: flow.intervalNs,
        count,
        firstSequence: sequence,
        firstRtpSequence: source.rtp,
        ssrc: source.ssrc,
      });
      sequence += count;
      source.rtp = (source.rtp + count) & 0xffff;
    }
    slot += count;
  };

  for (const event of events) {
    if (!('flow' in event) || event.flow !== flow.id) continue;
    runTo(event.atNs);
    sending = event.kind !== 'pause';
    if (event.kind === 'restart') source = newSource();
  }
  runTo(flow.stopNs);
  return streams;
}

/** When each of a flow's probes is due, by sequence number. */
export class Schedule {
  readonly count: number;

  constructor(private readonly streams: readonly ProbeStream[]) {
    this.count = streams.reduce((sum, stream) => sum + stream.count, 0);
  }

  dueNs(sequence: number): number {
    let index = this.streams.length - 1;
    while (this.streams[index].firstSequence > sequence) index--;
    const { startNs, firstSequence, intervalNs } = this.streams[index];
    return startNs + (sequence - firstSequence) * intervalNs;
  }

  /** How many probes are due before a time. */
  countBefore(timeNs: number): number {
    return this.streams.reduce((sum, { startNs, intervalNs, count }) => {
      return sum + Math.max(0, Math.min(count, Math.ceil((timeNs - startNs) / intervalNs - 1e-9)));
    }, 0);
  }
}
