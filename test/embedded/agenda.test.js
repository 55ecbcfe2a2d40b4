import { expect } from 'chai';
import fc from 'fast-check';
import { Agenda } from '#src/targets/embedded/agenda.js';

describe('the agenda', () => {
  it('gives items by time, and those of one time in the order that they came', () => {
    // Few delays, so that lanes fill and times collide. A null takes an item.
    const steps = fc.array(fc.option(fc.constantFrom(0, 1, 2, 2.25, 3, 50), { freq: 3 }), {
      maxLength: 400,
      size: 'max',
    });
    const property = fc.property(steps, (delays) => {
      const agenda = new Agenda();
      const waiting = [];
      let now = 0;
      for (const delay of [...delays, ...delays.map(() => null)]) {
        if (delay !== null) {
          waiting.push({ time: now + delay });
          agenda.add(now + delay, delay, waiting.at(-1));
        } else if (waiting.length > 0) {
          const first = waiting.sort((a, b) => a.time - b.time).shift();
          expect((now = agenda.firstTime())).to.equal(first.time);
          expect(agenda.take()).to.equal(first);
        }
      }
      expect(agenda.firstTime()).to.equal(Infinity);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});
