import { expect } from 'chai';
import { seededRandom } from '#src/common/random.js';
import { Hasher } from '#src/compiler/runtime/hash.js';

describe('the hasher', () => {
  it('gives the same CRC-32 of words as of their bytes, whatever it hashed before', () => {
    const [hasher, random] = [new Hasher(), seededRandom(3)];
    for (let step = 0; step < 5000; step++) {
      // Few values, so that inputs repeat and share slots.
      const length = [1, 2, 3, 9, 14, 15][Math.floor(6 * random())];
      const words = Int32Array.from({ length }, () => Math.floor(3 * random()) - 1);
      for (const word of words) hasher.push(word, 32);
      expect(hasher.crc32OfWords(words, length)).to.equal(hasher.crc32());
    }
  });
});
