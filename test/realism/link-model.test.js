// The seeded model of an impaired link, against the closed forms of its distributions.
import { expect } from 'chai';
import { MS, US } from '#src/common/time.js';
import { ImpairedArcs } from '#src/targets/link-model.js';

const FRAMES = 400_000;
const whole = { lossInside: 1, lossOutside: 0 };

function draw(impairment, { seed = 1, arc = 0, spacingNs = 100 * US, frames = FRAMES } = {}) {
  const link = new ImpairedArcs(seed).start(arc, { jitterNs: 0, ...impairment }, 0);
  return Array.from({ length: frames }, (_, frame) => link.loses(frame * spacingNs));
}

const shareOf = (lost) => lost.filter(Boolean).length / lost.length;
const meanRun = (lost) => lost.filter(Boolean).length / lost.filter((one, at) => one && !lost[at - 1]).length;

describe('an impaired link', () => {
  it('loses frames independently, in runs of 1 / (1 - p)', () => {
    const lost = draw({ loss: 0.2 });
    expect(shareOf(lost)).to.be.closeTo(0.2, 0.002);
    expect(meanRun(lost)).to.be.closeTo(1.25, 0.01);
  });

  it('keeps the mean loss and the mean length of bursts that are counted in frames', () => {
    const lost = draw({ loss: 0.1, burst: { length: { frames: 5 }, ...whole } });
    expect(shareOf(lost)).to.be.closeTo(0.1, 0.005);
    expect(meanRun(lost)).to.be.closeTo(5, 0.2);
  });

  it('keeps them for bursts that are timed', () => {
    const lost = draw({ loss: 0.1, burst: { length: { ns: 2 * MS }, ...whole } });
    expect(shareOf(lost)).to.be.closeTo(0.1, 0.01);
    expect(meanRun(lost)).to.be.closeTo(20, 1.5);
  });

  it('keeps the mean loss when bursts lose some frames, and the times between them too', () => {
    const burst = { length: { frames: 10 }, lossInside: 0.5, lossOutside: 0.01 };
    expect(shareOf(draw({ loss: 0.05, burst }))).to.be.closeTo(0.05, 0.003);
  });

  it('has the same timed bursts whatever the traffic', () => {
    const impairment = { loss: 0.3, burst: { length: { ns: 5 * MS }, ...whole } };
    const dense = draw(impairment, { frames: 10_000 }).filter((_, frame) => frame % 10 === 0);
    expect(draw(impairment, { spacingNs: MS, frames: 1000 })).to.deep.equal(dense);
  });

  it('draws apart for each seed and each direction', () => {
    const base = draw({ loss: 0.5 }, { frames: 20_000 });
    for (const other of [{ seed: 2 }, { arc: 1 }, { seed: 0, arc: 1 }]) {
      const lost = draw({ loss: 0.5 }, { ...other, frames: 20_000 });
      expect(shareOf(lost.map((one, at) => one === base[at]))).to.be.closeTo(0.5, 0.02);
    }
  });
});
