import { expect } from 'chai';
import fc from 'fast-check';
import { entityKey, entry, multicastGroup, cloneSession } from '#src/p4runtime/index.js';
import { fromBytes, toBytes, toField } from '#src/p4runtime/values.js';

const hex = (value, width) => Buffer.from(toBytes(toField(value, width))).toString('hex');

describe('P4Runtime values', () => {
  for (const [value, width, expected] of [
    [0, 32, '00'],
    [99, 8, '63'],
    [99, 16, '63'],
    [12388, 16, '3064'],
    [2 ** 32 - 1, 32, 'ffffffff'],
    [2n ** 64n, 65, '010000000000000000'],
    [true, 1, '01'],
    ['0x0800', 16, '0800'],
    ['0.0.1.2', 32, '0102'],
    ['08:00:00:00:01:11', 48, '080000000111'],
    ['2001:db8::1', 128, '20010db8000000000000000000000001'],
    ['::', 128, '00'],
    [Uint8Array.of(0, 0, 5), 3, '05'],
  ]) {
    it(`writes ${value} in bit<${width}> as ${expected}`, () => expect(hex(value, width)).to.equal(expected));
  }

  for (const [value, width, message] of [
    [512, 9, '512 does not fit in bit<9>'],
    [2 ** 31, 31, 'does not fit'],
    ['::1:0:0', 32, 'does not fit'],
    [-1, 8, 'not a whole number'],
    [1.5, 8, 'not a whole number'],
    [undefined, 8, 'undefined is not a whole number'],
    [2 ** 60, 64, 'too big to be exact'],
    ['10.0.1', 32, 'is not a number or an IPv4'],
    ['010.0.0.1', 32, 'is not a number or an IPv4'],
  ]) {
    it(`refuses ${value} in bit<${width}>`, () => expect(() => toField(value, width)).to.throw(message));
  }

  it('gives the shortest byte string that reads back as the value', () => {
    const property = fc.property(fc.bigInt(1n, 2n ** 130n), fc.nat(130), (big, shift) => {
      const value = big >> BigInt(shift);
      const bytes = toBytes(toField(value, 131));
      return BigInt(fromBytes(bytes)) === value && (bytes[0] !== 0 || bytes.length === 1);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe('entityKey', () => {
  const key = (match, priority) => entityKey(entry('t', match, 'a', {}, { priority }));

  it('ignores the action, the order of keys and the spelling of values', () => {
    const other = entry('t', { b: { value: 0x0a000000, prefixLength: 8 }, a: 1n }, 'other', { port: 1 });
    expect(key({ a: true, b: '10.0.0.0/8' })).to.equal(entityKey(other));
  });

  it('tells apart values, prefixes, priorities and kinds', () => {
    const keys = [key({ a: 1 }), key({ a: 2 }), key({ a: 1 }, 5), key({ a: '0.0.0.0/1' }), key({ a: '0.0.0.0/2' })];
    expect(new Set([...keys, entityKey(multicastGroup(1, [])), entityKey(cloneSession(1, []))]).size).to.equal(7);
  });
});
