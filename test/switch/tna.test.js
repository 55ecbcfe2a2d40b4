import { expect } from 'chai';
import { compileSource } from '#src/compiler/index.js';
import { startDevice } from '../support/switch.js';

/** A TNA program whose packet is one header `hdr.h`, sent to port 1. */
function startTna({
  fields = 'bit<8> a; bit<8> b;',
  parserLocals = '',
  parse = '',
  locals = '',
  ingress = '',
  deparser = 'apply { packet.emit(hdr); }',
  egress = '',
  egressDeparser = 'apply { packet.emit(hdr); }',
}) {
  const source = `#include <core.p4>
#include <tna.p4>
header h_t { ${fields} }
header note_t { bit<8> value; }
struct headers_t { h_t h; }
struct meta_t { note_t note; bool wrong; MirrorId_t session; }
struct pair_t { bit<8> low; bit<8> high; }
parser IP(packet_in packet, out headers_t hdr, out meta_t meta, out ingress_intrinsic_metadata_t intrinsic) {
  ${parserLocals}
  state start {
    packet.extract(intrinsic); packet.extract(meta.note); packet.advance(PORT_METADATA_SIZE - 8);
    packet.extract(hdr.h); meta.session = 9; ${parse} transition accept;
  }
}
control I(inout headers_t hdr, inout meta_t meta, in ingress_intrinsic_metadata_t intrinsic,
    in ingress_intrinsic_metadata_from_parser_t parsed, inout ingress_intrinsic_metadata_for_deparser_t deparser,
    inout ingress_intrinsic_metadata_for_tm_t tm) {
  ${locals}
  apply { tm.ucast_egress_port = 1; ${ingress} }
}
control ID(packet_out packet, inout headers_t hdr, in meta_t meta, in ingress_intrinsic_metadata_for_deparser_t deparser) {
  ${deparser}
}
parser EP(packet_in packet, out headers_t hdr, out meta_t meta, out egress_intrinsic_metadata_t intrinsic) {
  state start { packet.extract(intrinsic); packet.extract(hdr.h); meta.session = 9; transition accept; }
}
control E(inout headers_t hdr, inout meta_t meta, in egress_intrinsic_metadata_t intrinsic,
    in egress_intrinsic_metadata_from_parser_t parsed, inout egress_intrinsic_metadata_for_deparser_t deparser,
    inout egress_intrinsic_metadata_for_output_port_t output) {
  apply { ${egress} }
}
control ED(packet_out packet, inout headers_t hdr, in meta_t meta, in egress_intrinsic_metadata_for_deparser_t deparser) {
  ${egressDeparser}
}
Pipeline(IP(), I(), ID(), EP(), E(), ED()) pipe;
Switch(pipe) main;
`;
  return startDevice(compileSource(source, 'test.p4'), { cpuPort: 64 });
}

describe('the TNA pipeline', () => {
  it('gives each parser its intrinsic metadata', () => {
    const { send } = startTna({
      fields: 'bit<16> from; bit<48> time; bit<16> to; bit<16> length;',
      ingress: 'hdr.h.from = (bit<16>) intrinsic.ingress_port; hdr.h.time = intrinsic.ingress_mac_tstamp;',
      egress: 'hdr.h.to = (bit<16>) intrinsic.egress_port; hdr.h.length = intrinsic.pkt_length;',
    });
    expect(send(`${'00'.repeat(12)}ff`, { port: 300, nowNs: 0x123480000001 })).to.deep.equal([
      '1:012c12348000000100010011ff',
    ]);
  });

  it('drops a packet with no port, a marked one, and one that the parser rejects', () => {
    const { send } = startTna({
      ingress: 'if (hdr.h.a == 1) invalidate(tm.ucast_egress_port); if (hdr.h.a == 2) deparser.drop_ctl = 1;',
      egress: 'if (hdr.h.a == 3) deparser.drop_ctl = 1;',
    });
    expect(['0000', '0100', '0200', '0300', '00'].flatMap((frame) => send(frame))).to.deep.equal(['1:0000']);
  });

  it('lets a program that reads parser_err see the rejected packet', () => {
    const { send } = startTna({
      ingress: 'tm.ucast_egress_port = (PortId_t) parsed.parser_err; tm.bypass_egress = 1;',
    });
    expect(send('ab')).to.deep.equal(['2:ab']);
  });

  it('sends unicast, multicast and CPU copies together, through egress unless it is bypassed', () => {
    const { send, device } = startTna({
      ingress: 'tm.mcast_grp_b = 5; tm.copy_to_cpu = 1; tm.bypass_egress = hdr.h.a[0:0];',
      egress: 'hdr.h.b = (bit<8>) intrinsic.egress_rid;',
    });
    device.multicastGroups.insert(5, [{ port: 2, instance: 7 }]);
    expect(send('00ff')).to.deep.equal(['1:0000', '2:0007', '64:0000']);
    expect(send('01ff')).to.deep.equal(['1:01ff', '2:01ff', '64:01ff']);
  });

  it('runs a RegisterAction on a cell that starts at its initial value', () => {
    const { send, device, id } = startTna({
      locals: `Register<pair_t, bit<8>>(4, { 254, 5 }) cells;
        RegisterAction<pair_t, bit<8>, bit<8>>(cells) step = {
          void apply(inout pair_t value, out bit<8> old) { old = value.low; value.low = value.low |+| hdr.h.b; }
        };`,
      ingress: 'hdr.h.b = step.execute(hdr.h.a);',
    });
    expect(['0209', '0209', '0309'].flatMap((frame) => send(frame))).to.deep.equal(['1:02fe', '1:02ff', '1:03fe']);
    expect(device.register(id('cells')).read(2)).to.deep.equal([255n, 5n]);
  });

  it('mirrors the frame as it arrived from ingress, and as it left from egress', () => {
    const mirror = (type) =>
      `Mirror(${type}) mirror; apply { mirror.emit<note_t>(meta.session, { 0xee }); packet.emit(hdr); }`;
    const { send, device } = startTna({
      ingress: 'hdr.h.b = 1; if (hdr.h.a == 1) { deparser.mirror_type = 1; deparser.drop_ctl = 1; }',
      deparser: mirror(1),
      egress: 'if (hdr.h.a == 2) { hdr.h.b = 2; deparser.mirror_type = 2; }',
      egressDeparser: mirror(2),
    });
    device.cloneSessions.insert(9, { replicas: [{ port: 7, instance: 0 }] });
    expect(['0000ff', '0100ff', '0200ff'].map((frame) => send(frame))).to.deep.equal([
      ['1:0001ff'],
      ['7:ee0100ff'],
      ['1:0202ff', '7:ee0202ff'],
    ]);
  });

  it('resubmits once, with the data in place of the port metadata', () => {
    const { send } = startTna({
      ingress: 'hdr.h.a = (bit<8>) intrinsic.resubmit_flag; hdr.h.b = meta.note.value; deparser.resubmit_type = 1;',
      deparser: 'Resubmit() resubmit; apply { resubmit.emit<note_t>({ 0x42 }); packet.emit(hdr); }',
    });
    expect([...send('ffff'), ...send('ffff')]).to.deep.equal(['1:0142', '1:0142']);
  });

  it('hashes "123456789" to the check values of CRC-32 and CRC-32C', () => {
    const { send } = startTna({
      fields: 'bit<72> data; bit<32> standard; bit<32> custom;',
      locals: `Hash<bit<32>>(HashAlgorithm_t.CRC32) standard;
        CRCPolynomial<bit<32>>(0x1edc6f41, true, false, false, 0, 0xffffffff) castagnoli;
        Hash<bit<32>>(HashAlgorithm_t.CUSTOM, castagnoli) custom;`,
      ingress: 'hdr.h.standard = standard.get({ hdr.h.data }); hdr.h.custom = custom.get({ hdr.h.data });',
    });
    const digits = Buffer.from('123456789').toString('hex');
    expect(send(digits + '00'.repeat(8))).to.deep.equal([`1:${digits}cbf43926e3069283`]);
  });

  it("verifies and updates the checksum of RFC 1071's example", () => {
    const { send } = startTna({
      fields: 'bit<8> first; bit<56> rest; bit<16> sum;',
      parserLocals: 'Checksum() sum;',
      parse: 'sum.add(hdr.h); meta.wrong = sum.verify();',
      ingress: 'if (meta.wrong) tm.ucast_egress_port = 2;',
      deparser: 'Checksum() sum; apply { hdr.h.sum = sum.update({ hdr.h.first, hdr.h.rest }); packet.emit(hdr); }',
    });
    expect(['220d', '0000'].flatMap((sum) => send(`0001f203f4f5f6f7${sum}`))).to.deep.equal([
      '1:0001f203f4f5f6f7220d',
      '2:0001f203f4f5f6f7220d',
    ]);
  });

  it('counts, and gives red as 3', () => {
    const { send, device, id } = startTna({
      locals: 'Counter<bit<64>, bit<8>>(4, CounterType_t.BYTES) seen; Meter<bit<8>>(4, MeterType_t.PACKETS) rate;',
      ingress: 'seen.count(1); hdr.h.b = rate.execute(1);',
    });
    device.meter(id('rate')).write(1, { cir: 1, cburst: 1, pir: 1, pburst: 2 });
    expect([1, 2, 3].flatMap(() => send('00ff'))).to.deep.equal(['1:0000', '1:0001', '1:0003']);
    expect(device.counter(id('seen')).read(1)).to.deep.equal({ packets: 3, bytes: 6 });
  });

  it('refuses what it lacks by name', () => {
    const locals = 'Hash<bit<8>>(HashAlgorithm_t.RANDOM) hash;';
    expect(() => startTna({ locals, ingress: 'hdr.h.a = hash.get({ hdr.h.b });' })).to.throw(
      /test.p4:\d+:\d+: HashAlgorithm_t.RANDOM is not supported/,
    );
  });
});
