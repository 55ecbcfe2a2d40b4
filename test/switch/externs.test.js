import { expect } from 'chai';
import { startV1model } from '../support/switch.js';

const DIGITS = Buffer.from('123456789').toString('hex');

describe('v1model externs', () => {
  // The check values of the CRC catalogue, for CRC-16/ARC and CRC-32/ISO-HDLC.
  for (const [algorithm, expected] of [
    ['crc16', '000000000000bb3d'],
    ['crc32', '00000000cbf43926'],
    ['identity', '3132333435363738'],
    ['xor16', '0000000000003908'],
  ]) {
    it(`hashes "123456789" with ${algorithm}`, () => {
      const { send } = startV1model({
        fields: 'bit<3> a; bit<60> b; bit<9> c; bit<64> result;',
        ingress: `hash(hdr.h.result, HashAlgorithm.${algorithm}, 64w0, { hdr.h.a, hdr.h.b, hdr.h.c }, 64w0x7fffffffffffffff);`,
      });
      expect(send(DIGITS + '00'.repeat(8))).to.deep.equal([`1:${DIGITS}${expected}`]);
    });
  }

  it('adds the base to the hash modulo max, and gives the base when max is 0', () => {
    const { send } = startV1model({
      ingress: 'hash(hdr.h.a, HashAlgorithm.identity, 8w16, { hdr.h.a }, hdr.h.b);',
    });
    expect([...send('0b04'), ...send('0b00')]).to.deep.equal(['1:1304', '1:1000']);
  });

  it("verifies and updates the checksum of RFC 1071's example", () => {
    const { send } = startV1model({
      fields: 'bit<64> data; bit<16> sum; bit<8> wrong;',
      verify: 'verify_checksum(true, { hdr.h.data }, hdr.h.sum, HashAlgorithm.csum16);',
      ingress: 'hdr.h.wrong = (bit<8>) std.checksum_error;',
      compute: 'update_checksum(true, { hdr.h.data }, hdr.h.sum, HashAlgorithm.csum16);',
    });
    expect(send('0001f203f4f5f6f7 220d ff')).to.deep.equal(['1:0001f203f4f5f6f7220d00']);
    expect(send('0001f203f4f5f6f7 0000 ff')).to.deep.equal(['1:0001f203f4f5f6f7220d01']);
  });

  it("hashes an invalid header's field as zeros", () => {
    const { send } = startV1model({
      types: 'header absent_t { bit<8> value; }',
      headers: 'absent_t absent;',
      fields: 'bit<8> a; bit<16> b;',
      ingress: 'hash(hdr.h.b, HashAlgorithm.identity, 16w0, { hdr.h.a, hdr.absent.value }, 32w65536);',
    });
    expect(send('ab0000')).to.deep.equal(['1:abab00']);
  });

  it('includes a payload of odd length in a checksum', () => {
    const { send } = startV1model({
      fields: 'bit<16> data; bit<16> sum;',
      compute: 'update_checksum_with_payload(true, { hdr.h.data }, hdr.h.sum, HashAlgorithm.csum16);',
    });
    expect(send('0001 0000 020304')).to.deep.equal(['1:0001f9fb020304']);
  });

  it('keeps wide registers, ignores an index out of range, and costs nothing for cells not used', () => {
    const { send, device, id } = startV1model({
      fields: 'bit<32> index; bit<48> value;',
      locals: 'register<bit<48>>(2000000000) r;',
      ingress: 'bit<48> old = 7; r.read(old, hdr.h.index); r.write(hdr.h.index, hdr.h.value); hdr.h.value = old;',
    });
    expect(send('70000001 aabbccddeeff')).to.deep.equal(['1:70000001000000000000']);
    expect(send('70000001 000000000001')).to.deep.equal(['1:70000001aabbccddeeff']);
    expect(send('f0000001 000000000001')).to.deep.equal(['1:f0000001000000000007']);
    expect(device.register(id('r')).read(0x70000001)).to.deep.equal([1n]);
    expect(() => device.register(id('r')).read(2000000000))
      .to.throw()
      .with.property('code', 'OUT_OF_RANGE');
  });

  it('marks green, yellow and red as RFC 2698 says, in virtual time', () => {
    const { send, device, id } = startV1model({
      locals: 'meter(4, MeterType.packets) m;',
      ingress: 'm.execute_meter((bit<32>) hdr.h.a, hdr.h.b);',
    });
    device.meter(id('m')).write(1, { cir: 1000, cburst: 1, pir: 2000, pburst: 2 });
    const colourAt = (milliseconds) => send('01ff', { nowNs: milliseconds * 1e6 })[0].at(-1);
    expect([0, 0, 0, 0.5, 0.5, 1].map(colourAt).join('')).to.equal('012120');
    expect(send('02ff')).to.deep.equal(['1:0200']);
  });

  it('counts packets and bytes, by index and by entry', () => {
    const { send, device, id, call } = startV1model({
      locals: `counter(300, CounterType.packets_and_bytes) indexed; direct_counter(CounterType.bytes) direct;
        table t { key = { hdr.h.a: exact; } actions = { NoAction; } counters = direct; }`,
      ingress: 't.apply(); indexed.count((bit<32>) hdr.h.b);',
    });
    const key = { match: [{ fieldId: 1, kind: 'exact', value: 1n }] };
    device.table(id('t')).insert({ ...key, action: call('NoAction') });
    for (const frame of ['01c8', '01c8ffff', '02c8']) send(frame);
    expect(device.counter(id('indexed')).read(200)).to.deep.equal({ packets: 3, bytes: 8 });
    expect(device.table(id('t')).get(key).counter).to.deep.equal({ packets: 2, bytes: 6 });
  });

  it('sends a digest with the values at the call', () => {
    const { send, device, id } = startV1model({
      types: 'struct learn_t { bit<8> a; bit<9> port; }',
      ingress: 'digest<learn_t>(1, { hdr.h.a, std.ingress_port }); hdr.h.a = 0;',
    });
    const digests = [];
    device.setDigestListener((...digest) => digests.push(digest));
    send('2a00', { port: 300 });
    expect(digests).to.deep.equal([[id('learn_t'), [42n, 300n]]]);
  });

  it('draws every number in a range, the same ones for the same seed', () => {
    const draws = (seed) => {
      const { send } = startV1model({ ingress: 'random(hdr.h.a, 8w3, 8w6);' }, { seed });
      return Array.from({ length: 40 }, () => send('0000')[0][3]);
    };
    expect([...new Set(draws(1))].sort()).to.deep.equal(['3', '4', '5', '6']);
    expect(draws(1)).to.deep.equal(draws(1)).and.not.deep.equal(draws(2));
  });

  it('stops the run at a failed assert, naming its line', () => {
    const { send } = startV1model({ ingress: 'assert(hdr.h.a == 0);' });
    expect(send('0000')).to.have.length(1);
    expect(() => send('0100')).to.throw('test.p4:13: assert failed');
  });

  it('refuses an extern that it does not have, by name and place', () => {
    expect(() => startV1model({ types: 'extern void warp();', ingress: 'warp();' })).to.throw(
      /^test.p4:13:\d+: the extern warp is not supported by the embedded switch\n.*warp\(\)/,
    );
  });
});
