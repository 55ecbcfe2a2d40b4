import { expect } from 'chai';
import { appendFileSync, writeFileSync } from 'node:fs';
import { endianness } from 'node:os';
import { join } from 'node:path';
import { observedPaths } from '#src/harness/measure/observed-paths.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { Dump } from '#src/targets/bmv2/captures/dump.js';
import { Tracker } from '#src/targets/bmv2/captures/tracker.js';
import { scratchFolder } from '../support/command.js';
import { SQUARE } from '../support/square.js';

const { topology } = scenarioFromDocument(SQUARE);
const idOf = (name) => topology.find(name).id;

/** Each probe is its sightings in order of time: "A" from its host, "AB" over a link, "C!" to C's host, ":n" a TTL. */
function trace(probes, { multicast = false, delaysNs = {} } = {}) {
  const tracker = new Tracker(1000, multicast);
  probes.forEach((text, sequence) => {
    const sightings = text.split(' ').map((word, index) => {
      const [[from, to], ttl = 64] = word.split(':');
      const seen = { atNs: 1000 * sequence + index, sequence, sentNs: 1000 * sequence, ttl: Number(ttl) };
      if (to === undefined) return { ...seen, kind: 'start', node: idOf(from) };
      if (to === '!') return { ...seen, kind: 'deliver', node: idOf(from), host: idOf(from) };
      const [arc] = topology.arcsBetween(idOf(from), idOf(to));
      return { ...seen, kind: 'cross', arc, delayNs: delaysNs[from + to] ?? 0 };
    });
    // Files are read one after another, so sightings come in any order.
    for (const sighting of sightings.reverse()) tracker.add(sighting);
  });
  tracker.settle(Infinity);
  const paths = observedPaths(tracker.trails, idOf('A'), idOf('C'));
  return {
    tracker,
    paths: paths.map(({ nodes, packets }) => `${nodes.map((node) => topology.name(node)).join('')} ${packets}`),
  };
}

describe('paths from captures', () => {
  it('follows a unicast probe through a hairpin, and gives a lost one no path', () => {
    expect(trace(['A AB BC C!', 'A AB', 'A AB BA AD DC C!', 'A AD DC C!', 'A AD DC C!']).paths).to.deep.equal([
      'ABC 1',
      'ABADC 1',
      'ADC 2',
    ]);
  });

  it('gives no path to a probe whose earlier hops were not seen', () => {
    expect(trace(['A BC C!']).paths).to.deep.equal([]);
  });

  it('tells two copies apart by timing', () => {
    const { paths, tracker } = trace(['A AB AD BC C! DC', 'A AB AD DC C!'], { multicast: true });
    expect(paths).to.deep.equal(['ABC 1', 'ADC 1']);
    expect(tracker.inferred).to.equal(0);
  });

  it('tells them apart by TTL', () => {
    const { paths, tracker } = trace(['A:9 AB:8 AD:8 BC:7 DC:5 C!:6'], { multicast: true });
    expect(paths).to.deep.equal(['ABC 1']);
    expect(tracker.inferred).to.equal(0);
  });

  it('else goes by the nearest probe that shows a choice between both, and counts that', () => {
    const both = 'A AB AD BC DC C!';
    const { paths, tracker } = trace([both, 'A AB AD BC C! DC', both, both, 'A AB AD DC C!'], { multicast: true });
    expect(paths).to.deep.equal(['ABC 4', 'ADC 1']);
    expect(tracker.inferred).to.equal(3);
  });

  it('does not take the order of copies that came together for a change of feed', () => {
    const { paths, tracker } = trace(['A AB AD BC DC C!', 'A AB AD DC BC C!', 'A AD DC C!'], { multicast: true });
    expect(paths).to.deep.equal(['ABC 2', 'ADC 1']);
    expect(tracker.inferred).to.equal(2);
  });

  it('takes the later copy if the other came much sooner, and never left first', () => {
    expect(trace(['A AB BC AD DC C!'], { multicast: true, delaysNs: { AD: 1e6 } }).paths).to.deep.equal(['ADC 1']);
  });
});

describe('a capture that is still being written', () => {
  function record(seconds, microseconds, text) {
    const header = Buffer.alloc(16);
    [seconds, microseconds, text.length, text.length].forEach((word, index) =>
      header[`writeUInt32${endianness()}`](word, 4 * index),
    );
    return Buffer.concat([header, Buffer.from(text)]);
  }

  it('gives each whole frame once, on the clock of the network', () => {
    const path = join(scratchFolder(), 'in.pcap');
    const dump = new Dump(path, 100e6);
    const read = (untilNs) => dump.read(untilNs).map(({ atNs, bytes }) => `${bytes} ${atNs}`);
    expect(read(Infinity)).to.deep.equal([]);
    const last = record(101, 0, 'three');
    writeFileSync(
      path,
      Buffer.concat([Buffer.alloc(24), record(100, 1, 'one'), record(100, 7, 'two'), last.subarray(0, 18)]),
    );
    expect(read(5000)).to.deep.equal(['one 1000']);
    expect(read(Infinity)).to.deep.equal(['two 7000']);
    appendFileSync(path, last.subarray(18));
    expect(read(Infinity)).to.deep.equal(['three 1000000000']);
  });
});
