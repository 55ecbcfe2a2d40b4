import { expect } from 'chai';
import { MS } from '#src/common/time.js';
import { openLab } from '#src/harness/lab/lab.js';
import { addressBytes, groupMac, macBytes, onesSum, udpFrame } from '#src/packet/frames.js';
import { channel, links, scenarioOf } from '../support/mofrr.js';

const MPEG_TS = Buffer.alloc(188, 0x47);

function rtp(sequence, timestamp, ssrc) {
  const header = Buffer.alloc(12);
  header[0] = 0x80;
  header.writeUInt16BE(sequence, 2);
  header.writeUInt32BE(timestamp, 4);
  header.writeUInt32BE(ssrc, 8);
  return header;
}

for (const arch of ['v1model', 'tna']) {
  describe(`a first-copy merge point on ${arch}, packet by packet`, () => {
    const scenario = scenarioOf({
      links: links('S-M S-A A-M M-X'),
      flows: [channel('S', 'M', { select: 'first-copy' })],
    });
    const { topology } = scenario;
    const id = (name) => topology.find(name).id;
    let lab;

    /** What M's receiver gets when a datagram comes in from a neighbour. */
    async function deliver(neighbour, payload, { source = '10.0.0.1', ttl = 9 } = {}) {
      const group = addressBytes('232.1.1.1');
      const frame = udpFrame({
        sourceMac: macBytes('02:00:00:00:00:09'),
        destinationMac: groupMac(group),
        source: addressBytes(source),
        destination: group,
        sourcePort: 5004,
        destinationPort: 5004,
        payload,
        ttl,
      });
      const heard = [];
      lab.network.hosts[id('M')].listener = (received) => heard.push(received);
      const [{ port }] = topology.arcsBetween(id('M'), id(neighbour));
      lab.control.client(id('M')).packetOut(frame, { inject: 1, port });
      await lab.wait(MS);
      return heard;
    }

    before(async () => (lab = await openLab(scenario, { arch, transport: 'in-process' })));
    after(() => lab.close());

    it('takes one off the TTL, mends the checksum and keeps the group’s MAC address', async () => {
      const [frame] = await deliver('S', rtp(1, 1, 1));
      expect(frame.toString('hex', 0, 6)).to.equal('01005e010101');
      expect(frame[22]).to.equal(8);
      expect(onesSum(frame, 14, 34)).to.equal(0xffff);
    });

    it('drops what fails the RPF check, comes from another source, or has run out of TTL', async () => {
      expect(await deliver('X', rtp(2, 2, 1))).to.have.length(0);
      expect(await deliver('S', rtp(2, 2, 1), { source: '10.0.0.2' })).to.have.length(0);
      expect(await deliver('S', rtp(2, 2, 1), { ttl: 1 })).to.have.length(0);
      expect(await deliver('A', rtp(2, 2, 1))).to.have.length(1);
      expect(await deliver('S', rtp(2, 2, 1))).to.have.length(0);
    });

    it('does not take a packet of zeros for an empty slot', async () => {
      expect(await deliver('S', rtp(0, 0, 0))).to.have.length(1);
    });

    it('follows a source that restarts with the same SSRC and sequence number', async () => {
      expect(await deliver('S', rtp(7, 1000, 5))).to.have.length(1);
      expect(await deliver('S', rtp(7, 91000, 5))).to.have.length(1);
    });

    it('takes what is not RTP from the primary feed only', async () => {
      for (const payload of [MPEG_TS, MPEG_TS, Buffer.of(0x80), Buffer.alloc(11, 0x80)]) {
        expect(await deliver('A', payload)).to.have.length(0);
        expect(await deliver('S', payload)).to.have.length(1);
      }
    });
  });
}
