// What simple_switch does between the blocks, as its docs/simple_switch.md says.
import { expect } from 'chai';
import { RunError } from '#src/common/errors.js';
import { startV1model } from '../support/switch.js';

const replicas = (...ports) => ports.map((port) => ({ port, instance: port + 10 }));
const SHOW_TYPE = 'hdr.h.b = (bit<8>) std.instance_type;';
const KEPT_AND_LOST = '@field_list(1) bit<4> kept; bit<4> lost;';

describe('the v1model pipeline', () => {
  it('gives each multicast copy the headers that ingress left', () => {
    const { send, device } = startV1model({
      ingress: 'std.mcast_grp = 5;',
      egress: `hdr.h.a = hdr.h.a + (bit<8>) std.egress_rid; ${SHOW_TYPE} if (std.egress_port == 3) mark_to_drop(std);`,
    });
    expect(send('0100ff')).to.deep.equal([]);
    device.multicastGroups.insert(5, replicas(2, 3, 4));
    expect(send('0100ff')).to.deep.equal(['2:0d05ff', '4:0f05ff']);
  });

  it('truncates to the shortest length asked for, but not a multicast copy', () => {
    const { send, device } = startV1model({ ingress: 'truncate(3); truncate(4); std.mcast_grp = (bit<16>) hdr.h.a;' });
    device.multicastGroups.insert(5, replicas(2));
    expect(send('0000aabbcc')).to.deep.equal(['1:0000aa']);
    expect(send('0500aabbcc')).to.deep.equal(['2:0500aabbcc']);
  });

  it('clones the frame as it arrived, with only its field list, even when the original is dropped', () => {
    const { send, device } = startV1model({
      fields: 'bit<8> a; bit<8> b; bit<8> c;',
      metadata: KEPT_AND_LOST,
      ingress: `meta.kept = 1; meta.lost = 2; clone_preserving_field_list(CloneType.I2E, 9, 1);
        if (hdr.h.a == 0) mark_to_drop(std); hdr.h.a = 0xaa;`,
      egress: `${SHOW_TYPE} hdr.h.c = meta.kept ++ meta.lost;`,
    });
    device.cloneSessions.insert(9, { replicas: replicas(7), packetLengthBytes: 4 });
    expect(send('010000ffff')).to.deep.equal(['7:010110ff', '1:aa0012ffff']);
    expect(send('000000')).to.deep.equal(['7:000110']);
  });

  it('clones from egress with the headers as egress left them', () => {
    const { send, device } = startV1model({
      egress: `${SHOW_TYPE} hdr.h.a = hdr.h.a + 1; if (std.instance_type == 0) clone(CloneType.E2E, 9);`,
    });
    device.cloneSessions.insert(9, { replicas: replicas(7) });
    expect(send('0000ff')).to.deep.equal(['1:0100ff', '7:0202ff']);
  });

  it('resubmits the frame as it arrived, and recirculates it as it left', () => {
    const { send } = startV1model({
      metadata: KEPT_AND_LOST,
      ingress: `hdr.h.a = hdr.h.a + 1; hdr.h.b = meta.kept ++ meta.lost; meta.kept = meta.kept + 1; meta.lost = 1;
        if (meta.kept == 1) resubmit_preserving_field_list(1);`,
      egress: 'if (meta.kept == 2) recirculate_preserving_field_list(1);',
    });
    expect(send('0000ff')).to.deep.equal(['1:0220ff']);
  });

  it('writes over a reusable frame only with the last copy that is made of it', () => {
    const { send, device } = startV1model({
      headers: 'h_t extra;',
      ingress: `if (hdr.h.a[0:0] == 1) { std.mcast_grp = 1; }
        if (hdr.h.a[1:1] == 1) { clone(CloneType.I2E, 1); }
        if (hdr.h.a[2:2] == 1) { hdr.extra = hdr.h; }`,
      egress: `hdr.h.b = hdr.h.b + (bit<8>)std.egress_port;
        if (hdr.h.a[3:3] == 1 && std.instance_type != 2) { clone(CloneType.E2E, 1); }
        if (hdr.h.a[4:4] == 1 && std.egress_port == 3) { hdr.h.setInvalid(); }
        if (hdr.h.a[5:5] == 1) { truncate(3); }`,
    });
    const replicas = (...ports) => ports.map((port) => ({ port, instance: 0 }));
    device.multicastGroups.insert(1, replicas(2, 3, 4));
    device.cloneSessions.insert(1, { replicas: replicas(5) });
    expect(send('0110aabb')).to.deep.equal(['2:0112aabb', '3:0113aabb', '4:0114aabb']);
    for (let choices = 0; choices < 64; choices++) {
      const frame = `${choices.toString(16).padStart(2, '0')}10aabb`;
      expect(send(frame), frame).to.deep.equal(send(frame, { reusable: false }));
    }
  });

  it('sends a packet that is too short to ingress, with the error and its bytes unparsed', () => {
    const { send } = startV1model({ ingress: 'if (std.parser_error == error.PacketTooShort) std.egress_spec = 2;' });
    expect(send('ab')).to.deep.equal(['2:ab']);
  });

  it('asks about the queue only if the program reads it', () => {
    const refuse = () => expect.fail('asked');
    expect(startV1model({}, { ports: { queueDepth: refuse, queueDelayNs: refuse } }).send('0000')).to.have.length(1);
    const { send } = startV1model(
      {
        fields: 'bit<8> depth; bit<32> wait; bit<48> time;',
        egress: 'hdr.h = { (bit<8>) std.enq_qdepth, std.deq_timedelta, std.egress_global_timestamp };',
      },
      { ports: { queueDepth: () => 3, queueDelayNs: () => 16_000 } },
    );
    expect(send('00'.repeat(11), { nowNs: 2 ** 33 * 1000 })).to.deep.equal(['1:0300000010000200000010']);
  });

  for (const [what, parts, message] of [
    [
      'a parser loop',
      { states: 'state start { transition select(std.ingress_port) { 0: start; default: accept; } }' },
      /test.p4:7: the parser went through more than 10000/,
    ],
    ['endless recirculation', { egress: 'recirculate_preserving_field_list(0);' }, /more than 1000 times/],
    ['endless resubmission', { ingress: 'resubmit_preserving_field_list(0);' }, /more than 1000 times/],
    [
      'an endless for',
      { ingress: 'for (bit<8> i = 0; i != hdr.h.a; i = i + 2) { hdr.h.b = i; }' },
      /loops ran more than/,
    ],
  ]) {
    it(`stops ${what} at a limit`, () => {
      expect(() => startV1model(parts).send('0100')).to.throw(RunError, message);
    });
  }

  it('carries nothing over from a packet that hit a limit', () => {
    const { send } = startV1model({ egress: 'if (hdr.h.a == 1) recirculate_preserving_field_list(0);' });
    expect(() => send('0100')).to.throw(RunError);
    expect(send('0200')).to.deep.equal(['1:0200']);
  });

  it('returns and exits correctly from a control that is too long for one function', () => {
    const steps = Array.from(
      { length: 250 },
      (_, step) => `hdr.h.b = hdr.h.b + 1; if (hdr.h.a == ${step}) ${step % 2 ? 'exit' : 'return'};`,
    );
    const { send } = startV1model({
      ingress: steps.join('\n'),
    });
    expect(['0000', '6500', 'f800', 'ff00'].flatMap((frame) => send(frame))).to.deep.equal([
      '1:0001',
      '1:6566',
      '1:f8f9',
      '1:fffa',
    ]);
  });

  it('writes nothing through a stack index that is out of range', () => {
    const { send } = startV1model({
      types: 'header item_t { bit<8> value; }',
      headers: 'item_t[2] items; item_t after;',
      states: `state start { packet.extract(hdr.h); packet.extract(hdr.items.next); packet.extract(hdr.items.next);
        packet.extract(hdr.after); transition accept; }`,
      ingress: 'hdr.items[hdr.h.a].value = 0xff;',
    });
    expect([...send('0100111213'), ...send('0200111213')]).to.deep.equal(['1:010011ff13', '1:0200111213']);
  });
});
