// Generated code works on 32-bit words. BigInt says what the answers must be, at the widths where words meet.
import { expect } from 'chai';
import fc from 'fast-check';
import { startV1model } from '../support/switch.js';

const WIDTHS = [2, 7, 31, 32, 33, 48, 64, 65, 128];

function operations(width, signed) {
  const [lowest, highest] = signed
    ? [-(1n << BigInt(width - 1)), (1n << BigInt(width - 1)) - 1n]
    : [0n, (1n << BigInt(width)) - 1n];
  const clamp = (value) => (value < lowest ? lowest : value > highest ? highest : value);
  const bits = (value) => BigInt.asUintN(width, value);
  const half = width >> 1;
  return [
    ['a + b', (a, b) => a + b],
    ['a - b', (a, b) => a - b],
    ['a * b', (a, b) => a * b],
    ['-a', (a) => -a],
    ['~a & b | a ^ b', (a, b) => (~a & b) | (a ^ b)],
    ['a |+| b', (a, b) => clamp(a + b)],
    ['a |-| b', (a, b) => clamp(a - b)],
    ['a << n', (a, b, n) => a << n],
    ['a >> n', (a, b, n) => a >> n],
    ['(a + b) << 1', (a, b) => (a + b) << 1n],
    [`a >> ${half}`, (a) => a >> BigInt(half)],
    ['a < b ? a : b', (a, b) => (a < b ? a : b)],
    ['a >= b ? a : b', (a, b) => (a >= b ? a : b)],
    ['a == b ? ~a : a', (a, b) => (a === b ? ~a : a)],
    [`(T) (a ++ b)[${half + width - 1}:${half}]`, (a, b) => ((a << BigInt(width)) | bits(b)) >> BigInt(half)],
    [`(T) ((${signed ? 'int' : 'bit'}<${width + 40}>) a >> 37)`, (a) => a >> 37n],
  ];
}

function hex(value, width) {
  return BigInt.asUintN(width, value).toString(16).padStart(34, '0');
}

/** Values made of runs of equal bits, which carry and borrow across words far more often than random ones. */
const edgy = fc
  .array(fc.oneof(fc.constantFrom(0n, 1n, 0x7fffffffn, 0x80000000n, 0xffffffffn), fc.bigInt(0n, 0xffffffffn)), {
    minLength: 4,
    maxLength: 4,
  })
  .map((words) => words.reduce((value, word) => (value << 32n) | word));

describe('arithmetic in generated code', () => {
  for (const width of WIDTHS) {
    for (const signed of [false, true]) {
      const type = `${signed ? 'int' : 'bit'}<${width}>`;
      it(`agrees with BigInt on ${type}`, () => {
        const cases = operations(width, signed);
        const field = (name) => `bit<${136 - width}> pad_${name}; T ${name};`;
        const { send } = startV1model({
          types: `typedef ${type} T;`,
          fields: `bit<8> n; ${['a', 'b', ...cases.map((_, index) => `r${index}`)].map(field).join(' ')}`,
          ingress: `T a = hdr.h.a; T b = hdr.h.b; bit<8> n = hdr.h.n;
            ${cases.map(([code], index) => `hdr.h.r${index} = ${code};`).join('\n')}`,
        });
        const cut = (value) => (signed ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value));
        const property = fc.property(edgy, edgy, fc.integer({ min: 0, max: width + 33 }), (left, right, amount) => {
          const [a, b] = [cut(left), cut(right)];
          const operands = amount.toString(16).padStart(2, '0') + hex(a, width) + hex(b, width);
          const [output] = send(operands + hex(0n, width).repeat(cases.length));
          const results = output.slice(2 + operands.length).match(/.{34}/g);
          expect(cases.map(([code], index) => `${code} = ${results[index]}`)).to.deep.equal(
            cases.map(([code, meaning]) => `${code} = ${hex(meaning(a, b, BigInt(amount)), width)}`),
          );
        });
        fc.assert(property, { seed: width, numRuns: 60 });
      });
    }
  }

  it('assigns to a slice that spans words, and leaves the rest alone', () => {
    const { send } = startV1model({ fields: 'bit<96> a;', ingress: 'hdr.h.a[71:28] = hdr.h.a[43:0];' });
    expect(send('0123456789abcdef01234567')).to.deep.equal(['1:012345def012345671234567']);
  });
});
