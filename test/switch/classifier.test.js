import { expect } from 'chai';
import fc from 'fast-check';
import { Classifier } from '#src/switch/classifier.js';
import { fromPattern, toPattern } from '#src/switch/pattern.js';
import { NO_ROW } from '#src/compiler/backend/resources.js';
import { packValues } from '#src/compiler/backend/words.js';

const FIELDS = [
  { id: 1, kind: 'ternary', width: 40 },
  { id: 2, kind: 'range', width: 40 },
  { id: 3, kind: 'optional', width: 2 },
];

// Few distinct values, in both words, so that rules overlap.
const wide = fc
  .tuple(fc.bigInt(0n, 3n), fc.constantFrom(0n, 1n, 0x80000000n))
  .map(([high, low]) => (high << 32n) | low);
const narrow = fc.bigInt(0n, 3n);
const entry = fc.record({
  priority: fc.integer({ min: 1, max: 4 }),
  match: fc
    .tuple(
      fc.tuple(wide, wide).map(([value, mask]) => mask && { fieldId: 1, kind: 'ternary', value: value & mask, mask }),
      fc.option(fc.tuple(wide, wide).map(([low, size]) => ({ fieldId: 2, kind: 'range', low, high: low + size }))),
      fc.option(narrow.map((value) => ({ fieldId: 3, kind: 'optional', value }))),
    )
    .map((fields) => fields.filter(Boolean)),
});

function matches({ match }, key) {
  return match.every(({ fieldId, kind, value, mask, low, high }) => {
    const field = key[fieldId - 1];
    return kind === 'range' ? low <= field && field <= high : (field & (mask ?? -1n)) === value;
  });
}

describe('the classifier', () => {
  it('picks what a scan of the entries picks, after inserts and deletes', () => {
    const keys = fc.array(fc.tuple(wide, wide, narrow), { minLength: 10 });
    const property = fc.property(fc.array(entry, { maxLength: 80, size: 'max' }), keys, (changes, probes) => {
      const classifier = new Classifier(5);
      const entryAt = (row) => (row === NO_ROW ? undefined : fromPattern(FIELDS, classifier.patternOf(row)));
      let present = [];
      changes.forEach((change, index) => {
        const rule = toPattern(FIELDS, change);
        if (classifier.find(rule) === NO_ROW) {
          classifier.add(rule);
          present.push(change);
        }
        if (index % 4 < 3 || present.length === 0) return;
        const victim = present[index % present.length];
        classifier.remove(classifier.find(toPattern(FIELDS, victim)));
        present = present.filter((kept) => kept !== victim);
      });
      expect(classifier.rows().map(entryAt)).to.deep.equal(present);
      const ranked = present.toSorted((left, right) => right.priority - left.priority);
      for (const key of probes) {
        const found = classifier.match(Int32Array.from(packValues(key, [40, 40, 2])));
        expect(entryAt(found)).to.deep.equal(ranked.find((candidate) => matches(candidate, key)));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('prefers the longest prefix of a 128-bit field', () => {
    const fields = [{ id: 1, kind: 'lpm', width: 128 }];
    const address = (1n << 128n) - 1n;
    const classifier = new Classifier(4);
    for (const prefixLength of [64, 0, 127, 31, 33, 96]) {
      classifier.add(toPattern(fields, { match: [{ fieldId: 1, kind: 'lpm', value: address, prefixLength }] }));
    }
    const longest = (flipped) =>
      classifier.patternOf(
        classifier.match(Int32Array.from(packValues([address ^ (1n << BigInt(127 - flipped))], [128]))),
      ).rank;
    expect([0, 31, 32, 33, 63, 64, 126, 127].map(longest)).to.deep.equal([0, 31, 31, 33, 33, 64, 96, 127]);
  });
});
