// What the domain's edge does with packets that the harness's own probes never are.
import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openLab } from '#src/harness/lab/lab.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { addressBytes, ipFrame, macBytes, udpFrame } from '#src/packet/frames.js';
import { captureFileName } from '#src/targets/pcap.js';
import { scratchFolder } from '../support/command.js';
import { HAIRPIN } from '../support/sr.js';

const MARK = Buffer.from('a packet from a host');

/** Gives frames to S as if its host had sent them. Resolves with how many crossed each link. */
async function sendFromS(dataplane, arch, makeFrames) {
  const scenario = scenarioFromDocument({ protection: 'erp', links: HAIRPIN, dataplane, flows: [] });
  const { topology } = scenario;
  const [from, to] = ['S', 'D'].map((name) => topology.hostsAt(topology.find(name).id)[0]);
  const packet = (family, fields) => ({
    sourceMac: macBytes(from.mac),
    destinationMac: macBytes(from.gatewayMac),
    source: addressBytes(from[family]),
    destination: addressBytes(to[family]),
    sourcePort: 1000,
    destinationPort: 2000,
    payload: MARK,
    ...fields,
  });
  const captureDir = scratchFolder();
  const lab = await openLab(scenario, { arch, captureDir, transport: 'in-process' });
  try {
    for (const frame of makeFrames(packet))
      lab.control.client(from.node).packetOut(frame, { inject: 1, port: from.port });
    await lab.control.client(from.node).flush();
    await lab.wait(5e6);
  } finally {
    await lab.close();
  }
  const captured = (link) => readFileSync(join(captureDir, captureFileName(link))).toString('latin1');
  const counts = topology.links.map((link) => [link.name, captured(link).split(MARK.toString()).length - 1]);
  return Object.fromEntries(counts.filter(([, count]) => count > 0));
}

for (const [dataplane, arch] of [
  ['mpls', 'v1model'],
  ['srv6', 'v1model'],
  ['mpls', 'tna'],
]) {
  describe(`the edge, on ${dataplane} and ${arch}`, () => {
    const send = (makeFrames) => sendFromS(dataplane, arch, makeFrames);
    const inBothFamilies = (make) => ['ipv4', 'ipv6'].flatMap(make);

    it('carries TCP and ICMP', async () => {
      const frames = (packet) =>
        inBothFamilies((family) => [6, 1].map((protocol) => ipFrame(packet(family, { protocol }))));
      expect(await send(frames)).to.deep.equal({ 'S-U': 4, 'U-R': 4, 'R-D': 4 });
    });

    it('counts the domain as one hop', async () => {
      const frames = (packet) => inBothFamilies((family) => [1, 2].map((ttl) => udpFrame(packet(family, { ttl }))));
      expect(await send(frames)).to.deep.equal({ 'S-U': 2, 'U-R': 2, 'R-D': 2 });
    });

    it('drops what has no route, and what a host has given segments itself', async () => {
      const frames = (packet) => {
        const plain = udpFrame(packet('ipv4'));
        // Label 16005 is a node segment, and 5f00:4:1:: an End SID.
        const labelled = Buffer.concat([plain.subarray(0, 12), Buffer.from('884703e851ff', 'hex'), plain.subarray(14)]);
        const sid = addressBytes('5f00:4:1::');
        const srh = Buffer.concat([Buffer.from('0402040000000000', 'hex'), sid, plain.subarray(14)]);
        const addressed = ipFrame(packet('ipv6', { destination: sid, protocol: 43, payload: srh }));
        return [labelled, addressed, udpFrame(packet('ipv4', { destination: addressBytes('192.0.2.1') }))];
      };
      expect(await send(frames)).to.deep.equal({});
    });
  });
}
