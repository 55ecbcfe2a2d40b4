import { expect } from 'chai';
import { execa } from 'execa';
import { join } from 'node:path';
import { emulate } from '#src/library/emulate.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { addressBytes } from '#src/packet/frames.js';
import { captureFileName } from '#src/targets/pcap.js';
import { interfaceAddress, loopback } from '#src/topology/addresses.js';
import { scratchFolder } from '../support/command.js';

const FIELDS = {
  ipv4: 'ip',
  ipv6: 'ipv6',
  joins: 'pim.numjoins',
  prunes: 'pim.numprunes',
  checksum: 'pim.cksum.status',
  types: 'pim.source_ja.flags.attr_type',
  forward: 'pim.source_ja.flags.f',
  last: 'pim.source_ja.flags.e',
  unicast4: 'pim.unicast',
  unicast6: 'pim.unicast_ipv6',
  undecoded: 'pim.source_ja.value',
  complaints: '_ws.expert.message',
};

/** Every PIM message in a capture, as tshark reads it. Each field is a list. */
async function pimMessages(file) {
  const fields = Object.values(FIELDS).flatMap((field) => ['-e', field]);
  const options = ['-n', '-o', 'ip.check_checksum:TRUE', '-Y', 'pim', '-T', 'fields', ...fields];
  const { stdout } = await execa('tshark', ['-r', file, ...options]);
  return stdout.split('\n').map((line) => {
    const values = line.split('\t').map((value) => value.split(',').filter(Boolean));
    return Object.fromEntries(Object.keys(FIELDS).map((name, index) => [name, values[index]]));
  });
}

const bits = (flags) => flags.map((flag) => (flag === '1' || flag === 'True' ? 1 : 0));

describe("tshark, on the PIM messages of RFC 9860's Figure 2", () => {
  const captureDir = scratchFolder();
  let topology;
  const arc = (from, to) => topology.arcsBetween(topology.find(from).id, topology.find(to).id)[0];

  before(async () => {
    const events = ['tv', 'tv6'].map((flow) => ({ at: '10ms', unsubscribe: { flow, receiver: 'R6' } }));
    const scenario = await loadScenario('rfc9860-fig2', { events });
    ({ topology } = scenario);
    await emulate(scenario, { captureDir });
  });

  for (const [from, to, types] of [
    ['R6', 'R5', [0, 4]],
    ['R5', 'R4', [0, 4]],
    ['R4', 'R3', [4]],
    ['R3', 'R2', []],
    ['R2', 'R1', []],
    ['R6', 'R2', []],
  ]) {
    it(`Figures 4 and 5: ${from} sends ${to} a Join with vectors of types [${types}], and later a Prune`, async () => {
      const messages = await pimMessages(join(captureDir, captureFileName(topology.links[arc(from, to).link])));
      for (const family of ['ipv4', 'ipv6']) {
        const [joined, pruned, ...rest] = messages.filter((message) => message[family].length > 0);
        expect(rest).to.deep.equal([]);
        expect(joined).to.deep.include({ joins: ['1'], prunes: ['0'], checksum: ['1'], complaints: [] });
        expect(pruned).to.deep.include({ joins: ['0'], prunes: ['1'], checksum: ['1'], complaints: [] });
        expect(joined.types.map(Number)).to.deep.equal(types);
        expect(bits(joined.forward)).to.deep.equal(types.map(() => 0));
        expect(bits(joined.last)).to.deep.equal(types.map((_, index) => Number(index === types.length - 1)));

        // tshark reads the address of type 0, IP-R4, and gives that of type 4, IP-R3-R4, as bytes.
        const r4 = loopback(topology.find('R4').id, family);
        expect([...joined.unicast4, ...joined.unicast6].includes(r4)).to.equal(types.includes(0));
        const farEnd = addressBytes(interfaceAddress(arc('R3', 'R4'), family)).toString('hex');
        const encoded = `${family === 'ipv4' ? '0100' : '0200'}${farEnd}`;
        expect(joined.undecoded).to.deep.equal(types.includes(4) ? [encoded] : []);
      }
    });
  }
});
