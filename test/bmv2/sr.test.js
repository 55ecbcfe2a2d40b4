// What the built-in scenarios leave out: SRv6, and congestion behind a bottleneck that the switch cannot see.
import { expect } from 'chai';
import { emulate } from '#src/library/emulate.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { requireBmv2 } from '../support/bmv2-switch.js';
import { lastPath } from '../support/real.js';
import { cut, HAIRPIN } from '../support/sr.js';

/** These tests are about paths, so the detector is slow enough to ignore a busy host. */
function runOnBmv2(document) {
  const detection = { interval: '50ms', multiplier: 10 };
  return emulate(scenarioFromDocument({ protection: 'erp', links: HAIRPIN, detection, ...document }), {
    target: 'bmv2',
  });
}

describe('segment routing on BMv2', () => {
  before(requireBmv2);

  for (const dataplane of ['mpls', 'srv6']) {
    it(`repairs locally, remotely and within an explicit list, on ${dataplane}`, async () => {
      const flows = [
        { name: 'remote', from: 'S', to: 'D' },
        { name: 'local', from: 'R', to: 'D', family: 'ipv6' },
        { name: 'explicit', from: 'S', to: 'Q', segments: [{ adjacency: ['R', 'D'] }] },
      ].map((flow) => ({ ...flow, rate: '50pps' }));
      const result = await runOnBmv2({ dataplane, flows, events: [cut('R', 'D', '300ms')], duration: '2s' });
      expect(result.flows.map((flow) => [flow.paths[0].join(' '), lastPath(flow).join(' ')])).to.deep.equal([
        ['S U R D', 'S U Q D'],
        ['R D', 'R U Q D'],
        ['S U R D Q', 'S U R U Q D Q'],
      ]);
    });
  }

  it('moves flows off a congested link, by its meter', async () => {
    const links = HAIRPIN.map((link) => (link.between.join() === 'R,D' ? { ...link, bandwidth: '1Mbps' } : link));
    const flows = Array.from({ length: 16 }, (_, index) => ({
      name: `f${index}`,
      from: 'S',
      to: 'D',
      rate: '12pps',
      size: 1000,
    }));
    const result = await runOnBmv2({ links, flows, erp: { queueLimit: 5 }, events: [], duration: '2500ms' });
    const moved = result.flows.filter(({ paths }) => paths.some((path) => path.includes('Q')));
    expect(moved.length).to.be.within(3, 14);
  });
});
