// What tshark makes of segment routing's packets.
import { expect } from 'chai';
import { join } from 'node:path';
import { emulate } from '#src/library/emulate.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { captureFileName } from '#src/targets/pcap.js';
import { scratchFolder } from '../support/command.js';
import { complaintsAbout, tshark } from '../support/tshark.js';

/** Runs a built-in scenario briefly, with its failure early. Resolves with a reader of each link's distinct packets. */
async function capture(name, fail, overrides, arch) {
  const captureDir = scratchFolder();
  const scenario = await loadScenario(name, { ...overrides, duration: '60ms', events: [{ at: '20ms', fail }] });
  await emulate(scenario, { captureDir, arch });
  return async (linkName, filter, fields) => {
    const file = join(captureDir, captureFileName(scenario.topology.links.find((link) => link.name === linkName)));
    expect(await complaintsAbout(file), linkName).to.deep.equal([]);
    return [...new Set(await tshark(file, filter, fields))];
  };
}

describe("tshark, on segment routing's captures", () => {
  for (const arch of ['v1model', 'tna']) {
    it(`sees RFC 9855's repair list shrink hop by hop, on ${arch}`, async () => {
      const read = await capture('rfc9855-fig1', { node: 'N1' }, {}, arch);
      const stacks = (link) => read(link, 'mpls', ['mpls.label', 'mpls.bottom']);
      // R1 is switch 5 and D switch 8. R2 is on R1's port 5, and R3 on R2's port 4.
      expect(await stacks('S-N1')).to.deep.equal(['16008\t1']);
      expect(await stacks('S-N2')).to.deep.equal(['16005,15005,15004,16008\t0,0,0,1']);
      expect(await stacks('N2-R1')).to.deep.equal(['15005,15004,16008\t0,0,1']);
      expect(await stacks('R2-R3')).to.deep.equal(['16008\t1']);
      expect(await read('R3-D', 'udp.dstport == 5004', ['eth.type'])).to.have.members(['0x0800', '0x86dd']);
    });

    it(`sees notifications as UDP to their group, on ${arch}`, async () => {
      const read = await capture('erp-hairpin', { link: ['R', 'D'] }, {}, arch);
      const fields = ['ip.src', 'ip.dst', 'ip.dsfield.dscp', 'udp.payload', 'frame.len'];
      // Severity 256, and resource 5: the third link, from its first end.
      expect(await read('U-R', 'udp.dstport == 49002', fields)).to.deep.equal([
        '10.255.0.3\t239.255.0.1\t48\t01000005\t46',
      ]);
    });
  }

  it('sees the same repair as two End.X SIDs in an outer SRH', async () => {
    const read = await capture('rfc9855-fig1', { node: 'N1' }, { dataplane: 'srv6' }, 'v1model');
    const headers = (link) =>
      read(link, 'ipv6.routing && ip.dst == 10.0.7.1', ['ipv6.dst', 'ipv6.routing.segleft', 'ipv6.routing.srh.addr']);
    expect(await headers('S-N1')).to.deep.equal(['5f00:8:46::\t0\t5f00:8:46::']);
    expect(await headers('S-N2')).to.deep.equal([
      '5f00:5:e:5::,5f00:8:46::\t1,0\t5f00:6:e:4::,5f00:5:e:5::,5f00:8:46::',
    ]);
    expect(await headers('R1-R2')).to.deep.equal([
      '5f00:6:e:4::,5f00:8:46::\t0,0\t5f00:6:e:4::,5f00:5:e:5::,5f00:8:46::',
    ]);
    expect(await headers('R3-D')).to.deep.equal(['5f00:8:46::\t0\t5f00:8:46::']);
  });
});
