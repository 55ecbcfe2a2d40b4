import { expect } from 'chai';
import { join } from 'node:path';
import { emulate } from '#src/library/emulate.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { scratchFolder } from '../support/command.js';
import { runSquare } from '../support/square.js';
import { complaintsAbout, tshark } from '../support/tshark.js';

describe("tshark, on the embedded target's captures", () => {
  it('decodes ring8 as MPLS and BFD, without complaint', async () => {
    const captureDir = scratchFolder();
    await emulate(await loadScenario('ring8'), { captureDir });
    const file = join(captureDir, '5-R5-R6.pcap');
    expect(await tshark(file, 'mpls && udp', ['mpls.label'])).to.have.length.above(590);
    const hellos = await tshark(file, 'bfd && !mpls', [
      'bfd.sta',
      'bfd.detect_time_multiplier',
      'bfd.desired_min_tx_interval',
      'ip.ttl',
    ]);
    expect(hellos).to.have.length.above(600);
    expect([...new Set(hellos)]).to.deep.equal(['0x03\t3\t3300\t255']);
    expect(await complaintsAbout(file)).to.deep.equal([]);
  });

  it('finds the checksums of IPv6 probes good', async () => {
    const captureDir = scratchFolder();
    await runSquare(
      { flows: [{ name: 'f', from: 'A', to: 'C', family: 'ipv6', size: 201 }], events: [] },
      { captureDir },
    );
    expect(
      await tshark(join(captureDir, '0-A-B.pcap'), 'ipv6 && udp.checksum.status == 1', ['frame.len']),
    ).to.deep.equal(Array(300).fill('205'));
  });
});
