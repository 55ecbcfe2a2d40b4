// In each program, » marks where the error must point.
import { expect } from 'chai';
import { compileSource } from '#src/compiler/index.js';
import { errorOf, expectError } from '../support/compiler.js';
import { v1model } from '../support/switch.js';

const table = (properties) => ({
  locals: `action a(bit<8> x) {} action b() {} table t { ${properties} }`,
  ingress: 't.apply();',
});
const keyed = (kind, rest) => table(`key = { hdr.h.a: ${kind}; } actions = { a; b; } ${rest}`);
const start = (body) => ({ states: `state start { ${body} }` });

// prettier-ignore
const CASES = {
  syntax: [
    [{ ingress: 'hdr.h.a = 1»\n hdr.h.b = 2;' }, 'expected ";" after "1".'],
    [{ ingress: 'hdr.h.a = »;' }, 'expected an expression, found ";".'],
    [{ ingress: 'hdr.h.a »== 1;' }, 'expected "=" or "(", found "==".'],
    [{ ingress: 'hdr.h.a = »0xfg;' }, '"0xfg" is not a number.'],
    [{ ingress: 'bit<8> »table;' }, 'expected a name, found the keyword "table".'],
    [{ ingress: 'log_msg(»"open);' }, 'expected an expression, found a string that is never closed.'],
    [{ ingress: '»/* open' }, 'this comment is never closed.'],
    [{ ingress: 'if (true) bit<8> »x;' }, 'a declaration here needs braces around it.'],
    [{ types: 'bit<8> »x = 1;' }, 'a variable cannot be declared here. Did you mean a "const"?'],
    [{ types: '»header_type h { }' }, 'this is P4_14, which is not supported: only P4_16 is.'],
  ],
  names: [
    [{ ingress: '»hdrr.h.a = 1;' }, '"hdrr" is not declared. Did you mean "hdr"?'],
    [{ ingress: 'std.»egres_spec = 1;' }, 'standard_metadata_t has no field "egres_spec". Did you mean "egress_spec"?'],
    [{ ingress: 'if (hdr.h.»isValid) {}' }, 'h_t has no field "isValid". Did you mean isValid()?'],
    [{ ingress: '»h_tt x;' }, '"h_tt" is not declared. Did you mean "h_t"?'],
    [{ ingress: 'bit<8> x; bool »x;' }, '"x" is already declared, at line 13.'],
    [{ ingress: '{ bit<8> »meta; }' }, '"meta" would hide the parameter of that name.'],
    [{ types: 'void again() { »again(); }' }, '"again" is not declared.'],
    [{ fields: 'bit<8> a; bit<8> »a;' }, 'there is already a field named "a".'],
    [start('transition »acept;'), 'there is no state named "acept". Did you mean "accept"?'],
  ],
  types: [
    [{ ingress: 'hdr.h.a = std.»ingress_port;' }, 'the value assigned must be bit<8>, not bit<9>. Cast it with (bit<8>).'],
    [{ ingress: 'hdr.h.a = hdr.h.a »+ 16w1;' }, '"+" cannot be applied to bit<8> and bit<16>. Cast one to the type of the other.'],
    [{ ingress: 'if (hdr.h.»a) {}' }, 'a condition must be bool, not bit<8>. Compare it with "!= 0".'],
    [{ ingress: 'int<16> x = »(int<16>) hdr.h.a;' }, 'bit<8> cannot be cast to int<16>. Change the sign and the width in two casts.'],
    [{ ingress: 'hdr.h.a = 1 »<< hdr.h.b;' }, 'the width of this integer cannot be inferred. Give it one, as in 8w1 or (bit<8>) 1.'],
    [{ ingress: 'hdr.h.a = hdr.h.b»[8:1];' }, 'bit<8> has no bit 8.'],
    [{ ingress: 'hdr.h.a = hdr.h.b»[0:7];' }, 'a slice is written [high:low]. Did you mean [7:0]?'],
    [{ ingress: 'hdr.h.a = hdr.h.b »/ 0;' }, 'division by zero.'],
    [{ ingress: 'hdr.h = »{ 1 };' }, 'h_t needs 2 elements, not 1.'],
    [{ ingress: 'hdr.h = »{ a = 1 };' }, 'field b of h_t has no value.'],
    [{ headers: 'h_t[2] s;', ingress: 'hdr.s[»2].a = 1;' }, 'index 2 is outside h_t[2].'],
    [{ fields: '»error e;' }, 'a header cannot hold error.'],
    [{ types: 'type bit<8> id_t; const id_t X = »8w1;' }, 'the value of X must be id_t, not bit<8>. Cast it with (id_t).'],
    [{ types: 'enum bit<2> e_t { A = »4 }' }, '4 does not fit in bit<2>.'],
    [{ ingress: 'const bit<8> x = hdr.h.»a;' }, 'the value of x must be known at compile time.'],
  ],
  calls: [
    [{ ingress: '»mark_to_drop(std, 1);' }, 'mark_to_drop takes 1 argument, not 2.'],
    [{ locals: 'action a(bit<8> x) {}', ingress: '»a();' }, 'a needs an argument for "x".'],
    [{ types: 'void f(in bit<8> x) { »x = 1; }' }, 'the target of an assignment must be writable: a variable, an out or inout parameter, or a part of one.'],
    [{ types: 'bit<8> »f(in bool c) { if (c) { return 1; } }' }, 'f does not return a value on every path.'],
    [{ types: 'void f() { »exit; }' }, '"exit" cannot be used in a function.'],
    [{ locals: 'register<bit<8>>(4) r;', ingress: 'r.»reed(hdr.h.a, 0);' }, 'register has no method "reed". Did you mean "read"?'],
    [{ locals: 'register<bit<8>> »r;' }, 'register<bit<8>> needs a constructor call, as in "register<bit<8>>(...) r;".'],
    [{ ingress: 'hash(hdr.h.a, HashAlgorithm.crc16, »0, { hdr.h.b }, 8w4);' }, 'the width of this integer cannot be inferred. Give it one, as in 8w1 or (bit<8>) 1.'],
    [{ ingress: '»verify(true, error.NoMatch);' }, 'verify can be used only in a parser.'],
    [{ ingress: '»static_assert(1 > 2, "too small");' }, 'static_assert failed: too small'],
    [start('packet.»extract(hdr.h.a); transition accept;'), 'extract needs a header, not bit<8>.'],
    [{ headers: 'h_t[2] s;', ingress: 'hdr.s.»last.setValid();' }, '"last" of a stack can be used only in a parser.'],
  ],
  tables: [
    [{ locals: 'table t { actions = {} } action a() { »t.apply(); }' }, 'a table cannot be applied from an action.'],
    [{ locals: 'table »t { }' }, 'table t needs an "actions" property.'],
    [table('actions = { a; } default_action = »b;'), "b is not among the table's actions."],
    [table('actions = { a(»1); }'), `"x" comes from the table's entries, so it cannot be given here.`],
    [table('actions = { a; } default_action = a(»hdr.h.a);'), 'argument "x" of a must be known at compile time.'],
    [table('key = { »hdr.h: exact; } actions = {}'), 'a table cannot match on h_t.'],
    [table('key = { »hdr.h.a + 1: exact; } actions = {}'), 'this key needs a @name("...") for the control plane to know it by.'],
    [keyed('exact', 'const entries = { »1 &&& 1: b; }'), 'hdr.h.a is matched as exact, which cannot take a mask.'],
    [keyed('lpm', 'const entries = { »1 &&& 1: b; }'), 'hdr.h.a is matched as lpm, so its mask must be ones and then zeros.'],
    [keyed('exact', 'const entries = { 1: b; »1: b; }'), 'an earlier entry has the same key.'],
    [{ ...keyed('exact', ''), ingress: 'switch (t.apply().action_run) { b: {} »b: {} }' }, 'this case repeats an earlier one.'],
  ],
  'what is not supported': [
    [{ types: '#include »<psa.p4>' }, 'the psa architecture is not supported: use v1model.p4 or tna.p4.'],
    [{ locals: '»register<bit<8>>(4) many[2];' }, 'arrays of instances are not supported.'],
    [{ types: 'extern e_t { } extern e_t make(); void f() { »make(); }' }, 'calling a function that returns e_t is not supported.'],
  ],
};

describe('compile errors', () => {
  for (const [group, cases] of Object.entries(CASES)) {
    describe(group, () => {
      for (const [parts, reason] of cases) it(reason, () => expectError(v1model(parts), reason));
    });
  }

  it('show the file, line, column and source line', () => {
    expect(errorOf('\nconst bit<8> X = true;').message).to.equal(
      'test.p4:2:18: the value of X must be bit<8>, not bool.\n  const bit<8> X = true;\n                   ^',
    );
  });

  it('say which parameter keeps a block from fitting the architecture', () => {
    const source = v1model({}).replace('control C(inout', 'control C(in').replace('C(), D()', '»C(), D()');
    expectError(source, 'C cannot be used as ComputeChecksum: its parameter hdr must be "inout headers_t".');
  });

  it('are found in code that nothing uses', () => {
    const types = 'control Unused<T>(in T x)(bit<8> n) { apply { if (false) { bool b = »n; } } }';
    expectError(v1model({ types }), 'the value of b must be bool, not bit<8>.');
  });

  it('name a missing main, and an unknown architecture', () => {
    expectError('const bit X = 1;\n»', 'the program has no main. End it with "V1Switch(...) main;".');
    expectError(
      'package Top(); Top() »main;',
      "the architecture of package Top is not supported: use V1Switch, or TNA's Switch.",
    );
  });

  it('do not include what only BMv2 refuses, which is a warning', () => {
    const locals = 'table t { key = { hdr.h.a: lpm; hdr.h.b: lpm; } actions = {} } table u { actions = {} }';
    const ingress = 't.apply(); if (hdr.h.a == 1) { u.apply(); return; } u.apply(); t.apply();';
    const source = v1model({ fields: 'bit<8> a; bit<7> b;', verify: 'hdr.h.a = 1;', locals, ingress });
    expect(compileSource(source, 'test.p4').warnings.map((warning) => warning.split('warning: ')[1])).to.deep.equal([
      'BMv2 allows one lpm key, and table I.t has 2.',
      'BMv2 needs headers of whole bytes, and h_t has 15 bits.',
      'BMv2 allows only calls of verify_checksum in V.',
      'BMv2 cannot apply table I.t twice to one packet.',
    ]);
  });

  it('stop short of mere warnings', () => {
    const { warnings } = compileSource(v1model({ egress: 'hdr.h.a = 256; mark_to_drop();' }), 'test.p4');
    expect(warnings).to.deep.equal([
      'test.p4:15:102: warning: 256 does not fit in bit<8>, and becomes 0.',
      "test.p4:15:107: warning: this form of mark_to_drop is deprecated. Today's p4c does not compile it for BMv2. Write mark_to_drop(standard_metadata).",
    ]);
  });
});
