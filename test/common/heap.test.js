import { expect } from 'chai';
import fc from 'fast-check';
import { MinHeap } from '#src/common/heap.js';

describe('a heap', () => {
  it('gives items by key, and equal keys in the order that they came', () => {
    const steps = fc.array(fc.option(fc.nat(9), { freq: 3 }), { maxLength: 400, size: 'max' });
    const property = fc.property(steps, (keys) => {
      const [heap, model] = [new MinHeap(), []];
      keys.forEach((key, item) => {
        if (key !== null) {
          heap.push(key, item);
          model.push({ key, item });
        } else if (model.length > 0) {
          expect(heap.pop()).to.equal(model.sort((a, b) => a.key - b.key).shift().item);
        }
      });
      expect(heap.size).to.equal(model.length);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });
});
