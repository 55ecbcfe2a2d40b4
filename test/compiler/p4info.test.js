// test/conformance compares whole P4Infos with p4c's. These are the rules that users meet first.
import { expect } from 'chai';
import { compileSource } from '#src/compiler/index.js';
import { expectError } from '../support/compiler.js';
import { v1model } from '../support/switch.js';

const compile = (parts) => compileSource(v1model(parts), 'test.p4');
const preambles = (list) => list.map(({ preamble: { name, alias } }) => [name, alias]);

describe('P4Info', () => {
  it("describes a table, with p4c's ids", () => {
    const { p4info, ir } = compile({
      locals: `action set(bit<9> port) { std.egress_spec = port; }
        @name(".ingress.bd") @brief("Ports") table t {
          key = { hdr.h.a[3:0]: lpm; hdr.h.isValid(): exact; hdr.h.b: range @name("b") @id(7); }
          actions = { @tableonly set; }
          size = 16;
        }`,
      ingress: 't.apply();',
    });
    const [noAction, set] = p4info.actions;
    expect(noAction.preamble.id).to.equal(21257015);
    expect(set.params).to.deep.equal([{ id: 1, name: 'port', bitwidth: 9 }]);
    expect(p4info.tables).to.deep.equal([
      {
        preamble: { id: 48392551, name: 'ingress.bd', alias: 'bd', doc: { brief: 'Ports' } },
        matchFields: [
          { id: 1, name: 'hdr.h.a[3:0]', bitwidth: 4, matchType: 'LPM' },
          { id: 2, name: 'hdr.h.$valid$', bitwidth: 1, matchType: 'EXACT' },
          { id: 7, name: 'b', bitwidth: 8, matchType: 'RANGE' },
        ],
        actionRefs: [
          { id: set.preamble.id, annotations: ['@tableonly'], scope: 'TABLE_ONLY' },
          { id: 21257015, annotations: ['@defaultonly'], scope: 'DEFAULT_ONLY' },
        ],
        initialDefaultAction: { actionId: 21257015 },
        size: '16',
      },
    ]);
    expect(ir.tables[0].id).to.equal(48392551);
  });

  it('names tables by their instances, and leaves out those that are hidden or never applied', () => {
    const { p4info } = compile({
      types: 'control S() { table t { actions = {} } apply { t.apply(); } }',
      locals: 'S() one; S() two; table idle { actions = {} } @hidden table secret { actions = {} }',
      ingress: 'two.apply(); one.apply(); secret.apply(); if (false) { idle.apply(); }',
    });
    expect(preambles(p4info.tables)).to.deep.equal([
      ['I.one.t', 'one.t'],
      ['I.two.t', 'two.t'],
    ]);
  });

  it('describes controller headers, registers and digests', () => {
    const { p4info } = compile({
      types: `type bit<9> port_t; struct seen_t { bit<8> a; }
        @controller_header("packet_in") header in_t { port_t port; bit<7> pad; }`,
      locals: 'register<int<8>>(4) r;',
      ingress: 'digest<seen_t>(1, { hdr.h.a });',
    });
    expect(preambles(p4info.controllerPacketMetadata)).to.deep.equal([['packet_in', 'packet_in']]);
    expect(p4info.controllerPacketMetadata[0].metadata).to.deep.equal([
      { id: 1, name: 'port', bitwidth: 9, typeName: { name: 'port_t' } },
      { id: 2, name: 'pad', bitwidth: 7 },
    ]);
    expect(p4info.registers[0]).to.deep.include({ size: 4, typeSpec: { bitstring: { int: { bitwidth: 8 } } } });
    expect(p4info.digests[0].typeSpec).to.deep.equal({ struct: { name: 'seen_t' } });
    expect(p4info.typeInfo.structs.seen_t.members).to.have.length(1);
  });

  it('refuses two tables of one name, and two of one id', () => {
    const ingress = 'a.apply(); b.apply();';
    const pair = (note) => `${note} table a { actions = {} } ${note} table »b { actions = {} }`;
    expectError(v1model({ locals: pair('@name("t")'), ingress }), 'the control plane would see two tables named I.t.');
    expectError(v1model({ locals: pair('@id(5)'), ingress }), '@id(5) is used twice.');
  });
});
