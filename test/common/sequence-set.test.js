import { expect } from 'chai';
import fc from 'fast-check';
import { serialize } from 'node:v8';
import { SequenceSet } from '#src/common/sequence-set.js';

const LIMIT = 400;

describe('a set of sequence numbers', () => {
  it('agrees with a plain set, whether they come in order or not, and whether gaps are few or many', () => {
    const run = fc.tuple(fc.nat(LIMIT - 1), fc.constantFrom(1, 1, 1, 2, 30));
    const runs = fc.array(run, { maxLength: 150, size: 'max' });
    const property = fc.property(runs, fc.boolean(), run, (chosen, isSorted, [from, length]) => {
      const numbers = chosen.flatMap(([first, count]) => Array.from({ length: count }, (_, nth) => first + nth));
      if (isSorted) numbers.sort((a, b) => a - b);
      const [set, plain] = [new SequenceSet(), new Set(numbers)];
      for (const number of numbers) set.add(number);
      const picture = (has) => Array.from({ length: LIMIT }, (_, number) => (has(number) ? '.' : 'x')).join('');
      const wanted = picture((number) => plain.has(number));
      expect(picture((number) => set.has(number))).to.equal(wanted);
      expect([...set.gaps(LIMIT)]).to.deep.equal(
        [...wanted.matchAll(/x+/g)].map((x) => [x.index, x.index + x[0].length]),
      );
      expect(set.meets(from, from + length)).to.equal(numbers.some((one) => one >= from && one < from + length));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  const bytesOf = (count, isLost) => {
    const set = new SequenceSet();
    for (let number = 0; number < count; number++) if (!isLost(number)) set.add(number);
    return serialize(set).length;
  };

  it('takes room for its gaps and not for its numbers', () => {
    expect(bytesOf(5_000_000, (number) => number % 1_000_000 < 10)).to.be.below(200);
  });

  it('takes at most two bits a number when it is full of gaps', () => {
    expect(bytesOf(1_000_000, (number) => number % 3 === 0)).to.be.below(251_000);
  });
});
