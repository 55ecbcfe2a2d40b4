import { expect } from 'chai';
import { copyBytes, viewOf } from '#src/common/bytes.js';

describe('copyBytes', () => {
  it('copies every length exactly, even bytes that are a signalling NaN as a double', () => {
    const source = Buffer.alloc(400, Buffer.from('010000000000f07f5a', 'hex'));
    for (let count = 0; count < 390; count++) {
      const [target, expected] = [Buffer.alloc(400, 0xee), Buffer.alloc(400, 0xee)];
      copyBytes(viewOf(source), 9, 9 + count, viewOf(target), 3);
      source.copy(expected, 3, 9, 9 + count);
      expect(target.toString('hex')).to.equal(expected.toString('hex'));
    }
  });
});
