import { expect } from 'chai';
import fc from 'fast-check';
import { FlowCounter } from '#src/harness/measure/flow-counter.js';
import { hairpinHops } from '#src/harness/measure/observed-paths.js';
import { Schedule, streamsOf } from '#src/harness/measure/streams.js';

const flow = { id: 0, from: { host: 0 }, to: [{ host: 1 }], intervalNs: 10, startNs: 0, stopNs: 1000 };
const phases = { originNs: 0, durationNs: 1000, disturbedNs: 500, restoredNs: Infinity };

describe('a counter', () => {
  it('agrees with plain counting for any arrivals', () => {
    const property = fc.property(fc.array(fc.nat(99), { maxLength: 200, size: 'max' }), (arrivals) => {
      const counter = new FlowCounter(new Schedule(streamsOf(flow, [], 0, 1)), phases);
      for (const sequence of arrivals) counter.record(sequence, 0, 1);
      const distinct = [...new Set(arrivals)];
      const picture = Array.from({ length: 100 }, (_, sequence) => (distinct.includes(sequence) ? '.' : 'x')).join('');
      expect(counter.received).to.equal(distinct.length);
      expect(counter.duplicated).to.equal(arrivals.length - distinct.length);
      expect(counter.reordered).to.equal(
        distinct.filter((sequence, at) => distinct.slice(0, at).some((earlier) => earlier > sequence)).length,
      );
      expect([...counter.gaps()]).to.deep.equal(
        [...picture.matchAll(/x+/g)].map((run) => ({ first: run.index, lost: run[0].length })),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

describe("a flow's streams", () => {
  const events = [
    { kind: 'pause', flow: 0, atNs: 205 },
    { kind: 'resume', flow: 0, atNs: 400 },
    { kind: 'pause', flow: 7, atNs: 500 },
    { kind: 'restart', flow: 0, atNs: 700 },
  ];
  const streams = streamsOf(flow, events, 5000, 1);

  it('number probes without a gap across a pause', () => {
    expect(streams.map(({ startNs, count, firstSequence }) => [startNs, count, firstSequence])).to.deep.equal([
      [5000, 21, 0],
      [5400, 30, 21],
      [5700, 30, 51],
    ]);
    expect(new Schedule(streams).dueNs(21)).to.equal(5400);
    expect(new Schedule(streams).countBefore(5410)).to.equal(22);
  });

  it('keep the RTP source across a pause, and change it at a restart', () => {
    expect(streams[1]).to.include({
      ssrc: streams[0].ssrc,
      firstRtpSequence: (streams[0].firstRtpSequence + 21) % 65536,
    });
    expect(streams[2].ssrc).to.not.equal(streams[0].ssrc);
  });
});

describe('hairpins', () => {
  for (const [path, hops] of [
    ['SURD', 0],
    ['SURUQD', 2],
    ['ABCBAHG', 4],
    ['A', 0],
  ]) {
    it(`count ${hops} needless links on ${path}`, () => expect(hairpinHops([...path])).to.equal(hops));
  }
});
