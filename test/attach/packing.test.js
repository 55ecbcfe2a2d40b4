import { expect } from 'chai';
import { packForStratum, packForSwitchd } from '#src/targets/tofino/packing.js';

const BUILD = {
  name: 'p',
  pipeName: 'pipe',
  binary: Buffer.of(0xb1, 0xb2),
  context: Buffer.from('{}'),
  schema: Buffer.from('[]'),
};

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const spaced = (text) => text.replaceAll(' ', '');

describe("Tofino's device config", () => {
  it('is, for bf_switchd, three parts with little-endian lengths and then a length of zero', () => {
    expect(hex(packForSwitchd(BUILD))).to.equal(spaced('1a15 01000000 70 02000000 b1b2 02000000 7b7d 00000000'));
  });

  it('is, for Stratum, a BfPipelineConfig with one profile on four pipes', () => {
    expect(hex(packForStratum(BUILD))).to.equal(
      spaced('0a01 70 1202 5b5d 1a14 0a04 70697065 1202 7b7d 1a02 b1b2 2204 00010203'),
    );
  });
});
