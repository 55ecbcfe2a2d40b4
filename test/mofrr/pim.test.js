import { expect } from 'chai';
import fc from 'fast-check';
import { decodeJoinPrune, encodeJoinPrune } from '#src/schemes/mofrr/pim.js';
import { onesSum } from '#src/packet/frames.js';

const MAC = '02:00:00:00:00:05';
const PIM_AT = 34;
const JOIN = {
  kind: 'join',
  upstream: '172.16.0.5',
  source: '10.0.0.1',
  group: '232.1.1.1',
  vectors: [
    { type: 0, address: '10.255.0.4' },
    { type: 4, address: '172.16.0.10' },
  ],
};
const JOIN_6 = {
  kind: 'join',
  upstream: 'fe80::6',
  source: '2001:db8::1',
  group: 'ff3e::8000:1',
  vectors: [{ type: 4, address: '2001:db8:fffe::a' }],
};

const frameOf = (message) => encodeJoinPrune(message, { mac: MAC, address: message.upstream });

function withChecksum(frame) {
  frame.writeUInt16BE(0, PIM_AT + 2);
  frame.writeUInt16BE(0xffff - onesSum(frame, PIM_AT, frame.length), PIM_AT + 2);
  return frame;
}

describe('PIM Join/Prune messages', () => {
  it('lays out a Join as RFC 7761 4.9.5, RFC 5496 section 4 and RFC 7891 section 5 draw it', () => {
    const fields = [
      '0100 ac100005', // upstream neighbour
      '00 01 ffff', // one group, held for ever
      '0100 0020 e8010101', // group
      '0001 0000', // one joined source, none pruned
      '0101 0420 0a000001', // source, with attributes
      '00 06 0100 0aff0004', // type 0
      '44 06 0100 ac10000a', // the last: type 4, with the F bit clear
    ];
    expect(frameOf(JOIN).toString('hex', PIM_AT + 4)).to.equal(fields.join('').replaceAll(' ', ''));
  });

  it('reads what it writes, with or without Ethernet padding', () => {
    for (const message of [JOIN, JOIN_6, { ...JOIN_6, kind: 'prune', vectors: [] }]) {
      expect(decodeJoinPrune(frameOf(message))).to.deep.equal([message]);
      expect(decodeJoinPrune(Buffer.concat([frameOf(message), Buffer.alloc(5, 0xaa)]))).to.deep.equal([message]);
    }
  });

  it('passes over an attribute of an unknown type', () => {
    const frame = frameOf(JOIN);
    frame[frame.length - 16] = 9;
    expect(decodeJoinPrune(withChecksum(frame))[0].vectors).to.deep.equal([JOIN.vectors[1]]);
  });

  it('ignores a message that is damaged or cut short', () => {
    for (const frame of [frameOf(JOIN), frameOf(JOIN_6)]) {
      for (let length = 0; length < frame.length; length++) {
        expect(decodeJoinPrune(frame.subarray(0, length))).to.deep.equal([]);
      }
      frame[frame.length - 1] ^= 1;
      expect(decodeJoinPrune(frame)).to.deep.equal([]);
    }
  });

  it('never throws, whatever a message with a good checksum holds', () => {
    const change = fc.tuple(fc.integer({ min: PIM_AT, max: frameOf(JOIN).length - 1 }), fc.nat(255));
    const property = fc.property(fc.array(change), (changes) => {
      const frame = frameOf(JOIN);
      for (const [at, value] of changes) frame[at] = value;
      return Array.isArray(decodeJoinPrune(withChecksum(frame)));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
