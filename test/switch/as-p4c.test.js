// P4 that p4c accepts beyond the specification, and the forms that it accepted until 2021.
import { expect } from 'chai';
import { compileSource } from '#src/compiler/index.js';
import { errorOf } from '../support/compiler.js';
import { startV1model, v1model } from '../support/switch.js';

const compile = (parts) => compileSource(v1model(parts), 'test.p4');

describe('what p4c lets pass', () => {
  it('includes an integer for a new type, but not arithmetic on one', () => {
    const types = 'type bit<8> zone_t; const zone_t HOME = 7;';
    const locals = 'action set(zone_t z) { hdr.h.b = (bit<8>)z; }';
    const ingress = 'zone_t z = (zone_t)hdr.h.a; if (z == HOME) { set(9); }';
    expect(startV1model({ types, locals, ingress }).send('0700')).to.deep.equal(['1:0709']);
    expect(errorOf(v1model({ types, ingress: 'zone_t z = HOME + 1;' })).reason).to.include('cannot be applied');
  });

  it('includes a line that starts with # and is no directive', () => {
    const ingress = "\n# don't forget this\n## or this\n#inclde <core.p4>\nhdr.h.a = 1;\n";
    expect(startV1model({ ingress }).send('0000')).to.deep.equal(['1:0100']);
    expect(compile({ ingress }).warnings[2]).to.include('so this line is ignored. Did you mean "include"?');
  });

  for (const [data, name, fields] of [
    ['{ hdr.h.b, std.ingress_port }', 'digest_0', [2n, 4n]],
    ['hdr.h.a', 'digest_0', [1n]],
    ['hdr.h', 'h_t', [1n, 2n]],
  ]) {
    it(`includes a digest of ${data}`, () => {
      const { device, send, id } = startV1model({ ingress: `digest(1, ${data});` });
      const heard = [];
      device.setDigestListener((...digest) => heard.push(digest));
      send('0102', { port: 4 });
      expect(heard).to.deep.equal([[id(name), fields]]);
    });
  }
});

describe("v1model's older forms", () => {
  const metadata = 'bit<8> kept; bit<8> lost;';
  const set = 'meta.kept = 5; meta.lost = 6;';
  const show = 'hdr.h.a = meta.kept + meta.lost; hdr.h.b = (bit<8>)std.ingress_port;';

  it('clone with the fields that they name, standard metadata among them', () => {
    const ingress = `${set} clone3(CloneType.I2E, 5, { meta.kept, std.ingress_port });`;
    const { device, send } = startV1model({ metadata, ingress, egress: show });
    device.cloneSessions.insert(5, { replicas: [{ port: 3, instance: 0 }] });
    expect(send('0000', { port: 4 })).to.deep.equal(['3:0504', '1:0b04']);
  });

  it('resubmit with a whole struct, and with nothing', () => {
    const run = (data) => {
      const ingress = `if (std.instance_type == 0) { resubmit(${data}); ${set} }`;
      return startV1model({ metadata, ingress, egress: show }).send('0000', { port: 4 });
    };
    expect(['meta', 'std', '{}'].map(run)).to.deep.equal([['1:0b00'], ['1:0004'], ['1:0000']]);
  });

  it('recirculate', () => {
    const egress = `if (meta.kept == 0) { ${set} recirculate({ meta.kept }); } else { ${show} }`;
    expect(startV1model({ metadata, egress }).send('0000', { port: 4 })).to.deep.equal(['1:0500']);
  });

  it('drop with no argument, even from an action that has no metadata in scope', () => {
    const { send } = startV1model({
      types: 'action drop() { mark_to_drop(); }',
      ingress: 'if (hdr.h.a == 1) { drop(); }',
    });
    expect([send('0100'), send('0200')]).to.deep.equal([[], ['1:0200']]);
  });

  it('are each warned of, with the new spelling', () => {
    const { warnings } = compile({
      ingress: 'clone3(CloneType.I2E, 5, {}); resubmit({});',
      egress: 'recirculate({});',
    });
    expect(warnings.map((text) => /Today's p4c does not compile it for BMv2. Use (\w+)/.exec(text)?.[1])).to.deep.equal(
      ['clone', 'resubmit', 'recirculate'].map((name) => `${name}_preserving_field_list`),
    );
  });
});
