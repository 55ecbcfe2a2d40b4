// The segment-routing cases that no built-in scenario shows. All but the last are also held to the embedded run.
import { expect } from 'chai';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { requireBmv2 } from '../support/bmv2-switch.js';
import { lastPath, onBmv2, sameOnBmv2 } from '../support/real.js';
import { cut, HAIRPIN, ladder, linksOf, pathsOf } from '../support/sr.js';

const run = (document) => sameOnBmv2(scenarioFromDocument({ duration: '70ms', ...document }));
const lastPaths = ({ flows }) => flows.map((flow) => lastPath(flow).join(' '));
const RING = linksOf('A-B, B-C, C-D, D-E, E-F, F-A');

describe('segment routing on BMv2', () => {
  before(requireBmv2);

  for (const dataplane of ['mpls', 'srv6']) {
    it(`repairs locally, remotely and within an explicit list, on ${dataplane}`, async () => {
      const flows = [
        { name: 'remote', from: 'S', to: 'D' },
        { name: 'local', from: 'R', to: 'D', family: 'ipv6' },
        { name: 'explicit', from: 'S', to: 'Q', segments: [{ adjacency: ['R', 'D'] }] },
      ];
      const result = await run({ protection: 'erp', links: HAIRPIN, dataplane, flows, events: [cut('R', 'D')] });
      expect(result.flows.map((flow) => pathsOf(flow)[0])).to.deep.equal(['S U R D', 'R D', 'S U R D Q']);
      expect(lastPaths(result)).to.deep.equal(['S U Q D', 'R U Q D', 'S U R U Q D Q']);
    });

    it(`pushes a repair of the full depth, on ${dataplane}`, async () => {
      const events = [{ at: '30ms', fail: { node: 'B' } }];
      const flows = [{ from: 'A', to: 'D' }];
      const result = await run({ links: ladder(8), protect: 'node', dataplane, flows, events });
      expect(lastPaths(result)).to.deep.equal(['A L0 L1 L2 L3 L4 L5 L6 L7 L8 D']);
    });
  }

  it("repairs by a remote LFA, and swaps into each reader's label block", async () => {
    const nodes = [...'ABCDEF'].map((name, index) => ({ name, srgb: 20_000 + 1000 * index }));
    const links = linksOf('A-B, B-C, C-D, D-E, E-A, E-F');
    const flows = [{ from: 'A', to: 'B' }];
    const result = await run({ protection: 'remote-lfa', nodes, links, flows, events: [cut('A', 'B')] });
    expect(lastPaths(result)).to.deep.equal(['A E D C B']);
  });

  it('spreads flows over equal-cost paths, and goes round a shared risk', async () => {
    const twins = ['one', 'two'].map((name) => ({ between: ['A', 'B'], name, srlg: 'duct' }));
    const result = await run({
      links: [...twins, ...linksOf('A-C, C-B')],
      protect: 'srlg',
      flows: Array.from({ length: 6 }, (_, index) => ({ name: `f${index}`, from: 'A', to: 'B', rate: '250pps' })),
      events: [{ at: '30ms', fail: { srlg: 'duct' } }],
    });
    expect(result.links.map(({ link }) => link)).to.include.members(['one', 'two']);
    expect(new Set(lastPaths(result))).to.deep.equal(new Set(['A C B']));
  });

  it('reconverges with no loss, and back after the repair', async () => {
    const { flows, timeline } = await run({
      links: RING,
      reconverge: '20ms',
      controller: { delay: '5ms' },
      detection: { waitToRestore: '10ms' },
      flows: [{ from: 'A', to: 'C' }],
      events: [cut('B', 'C', '10ms'), { at: '110ms', restore: { link: ['B', 'C'] } }],
      duration: '220ms',
    });
    expect(timeline.filter(({ kind }) => kind === 'reconverged')).to.have.length(2);
    expect(flows[0].outages).to.have.length(1);
    expect(pathsOf(flows[0])).to.include('A F E D C');
  });

  it('is carried by TI-LFA while notifications are lost, with the controller gone', async () => {
    const result = await run({
      protection: 'erp',
      erp: { notifications: 'drop' },
      links: HAIRPIN,
      flows: [{ from: 'S', to: 'D' }],
      events: [{ at: '10ms', disconnect: 'controller' }, cut('R', 'D')],
    });
    expect(lastPaths(result)).to.deep.equal(['S U R U Q D']);
  });

  // The embedded switch sees its own queue. BMv2's is outside it, so only the meter can tell.
  it('moves flows off a congested link, by a meter whose rate is slowed with the run', async () => {
    const links = HAIRPIN.map((link) => (link.between.join() === 'R,D' ? { ...link, bandwidth: '8Mbps' } : link));
    const flow = { from: 'S', to: 'D', rate: '100pps', size: 1000 };
    const flows = Array.from({ length: 16 }, (_, index) => ({ ...flow, name: `f${index}` }));
    const document = { protection: 'erp', links, flows, erp: { queueLimit: 20 }, events: [], duration: '250ms' };
    const result = await onBmv2(scenarioFromDocument(document));
    const moved = result.flows.filter(({ paths }) => paths.some((path) => path.includes('Q')));
    expect(moved.length).to.be.within(6, 14);
    expect(result.notices.join()).to.include('meters');
  });
});
