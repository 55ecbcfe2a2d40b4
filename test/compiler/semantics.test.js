// What programs mean, seen in packets. Each gets the header { a = 1, b = 2 }; results are worked out from P4_16.
import { expect } from 'chai';
import { startV1model } from '../support/switch.js';

const BUMP = 'bit<8> bump(inout bit<8> x) { x = x + 1; return x; }';
const ADD_ONE = `control AddOne(inout bit<8> x) {
  action add(bit<8> n) { x = x + n; }
  table t { key = { x: exact; } actions = { add; } const entries = { 2: add(0x20); } default_action = add(0x10); }
  apply { t.apply(); }
}`;
const SUB_PARSER = `parser Sub(packet_in p, out h_t h) {
  state start { p.extract(h); transition select(h.a) { 0xff: reject; default: accept; } }
}`;

// prettier-ignore
const CASES = [
  ['an operand is read before a later one changes it', { types: BUMP, ingress: 'hdr.h.b = hdr.h.a + bump(hdr.h.a);' }, '0203'],
  ['so is the target of +=', { types: BUMP, ingress: 'hdr.h.a += bump(hdr.h.a);' }, '0302'],
  ['an inout argument is copied before a later one changes it', { types: `${BUMP} void f(inout bit<8> x, in bit<8> y) { x = x * 16 + y; }`, ingress: 'f(hdr.h.a, bump(hdr.h.a));' }, '1202'],
  ['an index is fixed before the value assigned changes it', { types: BUMP, ingress: 'h_t[3] s; s[1] = {7, 7}; s[hdr.h.a].b = bump(hdr.h.a); hdr.h = s[1];' }, '0702'],
  ['&& and || skip their right operands', { types: BUMP, ingress: 'if (hdr.h.a == 9 && bump(hdr.h.b) > 0 || hdr.h.a == 1 || bump(hdr.h.b) > 0) { hdr.h.a = 5; }' }, '0502'],
  ['?: evaluates one branch', { types: BUMP, ingress: 'bit<8> x = hdr.h.a == 1 ? bump(hdr.h.a) : bump(hdr.h.b);' }, '0202'],
  ['?: takes its width from where it goes', { ingress: 'hdr.h.b = hdr.h.a == 1 ? 7 : 8;' }, '0107'],
  ['a list is read before it is assigned', { ingress: 'hdr.h = { hdr.h.b, hdr.h.a };' }, '0201'],
  ['named fields and ... fill a header', { ingress: 'hdr.h = { b = 9, ... };' }, '0009'],
  ['overlapping arguments are copies, and the last copy-out wins', { types: 'void f(inout bit<8> x, inout bit<8> y) { x = x + 1; y = y + 2; }', ingress: 'f(hdr.h.a, hdr.h.a);' }, '0302'],
  ['an in argument does not see writes through an inout one', { types: 'void f(inout bit<8> x, in bit<8> y) { x = 9; x = x + y; }', ingress: 'f(hdr.h.a, hdr.h.a);' }, '0a02'],
  ["an action's parameter is a copy of the variable that it can also name", { locals: 'action f(inout bit<8> x) { x = 7; hdr.h.b = hdr.h.a; }', ingress: 'f(hdr.h.a);' }, '0701'],
  ['an out header starts invalid', { types: 'void f<T>(out T x) {}', ingress: 'f(hdr.h);' }, ''],
  ['exit copies out first', { locals: 'action f(inout bit<8> x) { x = 7; exit; }', ingress: 'f(hdr.h.a); hdr.h.b = 0;' }, '0702'],
  ["so does exit from a table's action in a sub-control", { types: 'control S(inout bit<4> x) { action stop() { x = 7; exit; } table t { actions = { stop; } default_action = stop; } apply { t.apply(); } }', ingress: 'S.apply(hdr.h.a[7:4]); hdr.h.b = 0;' }, '7102'],
  ['return leaves only the sub-control', { types: 'control S(inout bit<8> x) { apply { if (x == 1) { return; } x = 9; } }', ingress: 'S.apply(hdr.h.a); S.apply(hdr.h.b);' }, '0109'],
  ['one instance with a table is applied to two fields', { types: ADD_ONE, locals: 'AddOne() one;', ingress: 'one.apply(hdr.h.a); one.apply(hdr.h.b);' }, '1122'],
  ['even from inside another such instance', { types: `${ADD_ONE} control Outer(inout bit<8> x) { AddOne() inner; apply { bit<8> y = x; inner.apply(y); x = y; } }`, locals: 'Outer() outer;', ingress: 'outer.apply(hdr.h.a); outer.apply(hdr.h.b);' }, '1122'],
  ["a control's locals start afresh at each application", { types: 'control S(inout bit<8> x) { bit<8> n = 1; apply { n = n + 1; x = n; } }', locals: 'S() s;', ingress: 's.apply(hdr.h.a); s.apply(hdr.h.b);' }, '0202'],
  ['constructor parameters can be widths', { types: 'control S(inout bit<8> x)(int width) { apply { bit<(width)> y = 0xff; x = (bit<8>) y; } }', locals: 'S(3) s; S(5) t;', ingress: 's.apply(hdr.h.a); t.apply(hdr.h.b);' }, '071f'],
  ['an action means the name that it could see', { types: 'const bit<8> N = 5;', locals: 'action f() { hdr.h.a = N; } const bit<8> N = 6;', ingress: 'f(); hdr.h.b = N;' }, '0506'],
  ['& binds tighter than ==', { ingress: 'if (hdr.h.b & 2 == 2) { hdr.h.a = 9; }' }, '0902'],
  ['constants fold as they would run', { ingress: 'hdr.h.a = (8w200 |+| 8w100) - (4w1 ++ 4w2); hdr.h.b = (bit<8>) (-8s128 >> 2);' }, 'ede0'],
  ['a slice of a slice is written in place', { ingress: 'hdr.h.a[7:2][3:2] = 3; hdr.h.b[4 +: 2] = 1;' }, '3112'],
  ['switch cases share a body, and do not fall out of it', { ingress: 'switch (hdr.h.a) { 1: 2: { hdr.h.b = 7; } default: { hdr.h.b = 8; } }' }, '0107'],
  ['a range loop ends at the top of its type', { ingress: 'for (bit<2> i in 0 .. 3) { hdr.h.a = hdr.h.a + 1; }' }, '0502'],
  ['continue runs the step, and break does not', { ingress: 'for (hdr.h.a = 0; true; hdr.h.a += 1) { if (hdr.h.a == 1) { continue; } if (hdr.h.a == 3) { break; } hdr.h.b += 16; }' }, '0322'],
  ['the first const entry that matches wins', { locals: 'action set(bit<8> x) { hdr.h.b = x; } table t { key = { hdr.h.a: ternary; } actions = { set; } const entries = { 1 &&& 1: set(7); 1: set(8); } }', ingress: 't.apply();' }, '0107'],
  ['the smallest priority can win', { locals: 'action set(bit<8> x) { hdr.h.b = x; } table t { key = { hdr.h.a: ternary; } actions = { set; } largest_priority_wins = false; entries = { priority = 5: _: set(7); priority = 3: 1: set(8); } }', ingress: 't.apply();' }, '0108'],
];

describe('the meaning of programs', () => {
  for (const [title, parts, expected] of CASES) {
    it(title, () => expect(startV1model(parts).send('0102ee')).to.deep.equal([`1:${expected}ee`]));
  }

  it('a sub-parser may run under an if, and its reject ends parsing', () => {
    const { send } = startV1model({
      // The sub-parser needs h_t, which the template declares after `types`.
      headers: `h_t inner; h_t last; } ${SUB_PARSER} struct unused_t {`,
      parserLocals: 'Sub() sub;',
      states: `state start {
        packet.extract(hdr.h);
        if (hdr.h.a == 1) { sub.apply(packet, hdr.inner); hdr.inner.b = 0xaa; }
        packet.extract(hdr.last);
        hdr.last.b = 0xbb;
        transition accept;
      }`,
    });
    expect(send('0100 0000 0000')).to.deep.equal(['1:010000aa00bb']);
    expect(send('0200 0000 0000')).to.deep.equal(['1:020000bb0000']);
    expect(send('0100 ff00 0000')).to.deep.equal(['1:0100ff000000']);
  });

  it("a parser's locals are set once, though start is entered again", () => {
    const { send } = startV1model({
      parserLocals: 'bit<8> turns = 0;',
      states: `state start { turns = turns + 1; transition select(turns) { 3: done; default: start; } }
        state done { packet.extract(hdr.h); hdr.h.a = turns; transition accept; }`,
    });
    expect(send('0000')).to.deep.equal(['1:0300']);
  });
});
