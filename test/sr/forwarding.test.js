import { expect } from 'chai';
import { cut, HAIRPIN, ladder, linksOf, pathsOf, planJsonOf, run } from '../support/sr.js';

const VARIANTS = [
  { name: 'SR-MPLS', dataplane: 'mpls', arch: 'v1model' },
  { name: 'SRv6', dataplane: 'srv6', arch: 'v1model' },
  { name: 'SR-MPLS on TNA', dataplane: 'mpls', arch: 'tna' },
];
const RING = linksOf('A-B, B-C, C-D, D-E, E-F, F-A');

const bothFamilies = (flow) => ['ipv4', 'ipv6'].map((family) => ({ ...flow, name: family, family }));

for (const { name, dataplane, arch } of VARIANTS) {
  const runOn = (document) => run({ dataplane, ...document }, { arch });

  describe(`forwarding with ${name}`, () => {
    it('switches over with the controller gone, and goes back after a restoration', async () => {
      const { flows } = await runOn({
        links: HAIRPIN,
        detection: { waitToRestore: '10ms' },
        flows: bothFamilies({ from: 'S', to: 'D' }),
        events: [
          { at: '10ms', disconnect: 'controller' },
          cut('R', 'D'),
          { at: '60ms', restore: { link: ['R', 'D'] } },
        ],
      });
      for (const flow of flows) {
        expect(pathsOf(flow)).to.deep.equal(['S U R D', 'S U R U Q D']);
        expect(flow.lost).to.be.within(6, 14);
        expect(flow.pathUse[0].spansMs).to.have.length(2);
      }
    });

    it('spreads flows over two tiers of equal-cost paths, each flow on one', async () => {
      const links = linksOf('S-A, S-B, A-C, A-E, B-F, B-G, C-D, E-D, F-D, G-D');
      const flows = Array.from({ length: 64 }, (_, index) => ({
        name: `f${index}`,
        from: 'S',
        to: 'D',
        rate: '100pps',
      }));
      const result = await runOn({ links, flows, duration: '30ms' });
      const taken = result.flows.map((flow) => pathsOf(flow).join('|'));
      expect([...new Set(taken)]).to.have.members(['S A C D', 'S A E D', 'S B F D', 'S B G D']);
      expect(taken.filter((path) => path.startsWith('S A')).length).to.be.within(24, 40);
    });

    it('pushes a repair of the full depth', async () => {
      const document = { links: ladder(8), protect: 'node', flows: bothFamilies({ from: 'A', to: 'D' }) };
      const { flows } = await runOn({ ...document, events: [{ at: '30ms', fail: { node: 'B' } }] });
      for (const flow of flows) expect(pathsOf(flow)).to.deep.equal(['A B D', 'A L0 L1 L2 L3 L4 L5 L6 L7 L8 D']);
    });

    it('drops what needs a deeper one, at the point of repair', async () => {
      const document = { links: ladder(9), protect: 'node', flows: [{ from: 'A', to: 'D' }] };
      const { flows, links } = await runOn({ ...document, events: [{ at: '30ms', fail: { node: 'B' } }] });
      expect(flows[0].recovered).to.equal(false);
      expect(links.map((load) => load.link)).to.have.members(['A-B', 'B-D']);
    });

    it('follows an explicit list, and repairs its node and adjacency segments', async () => {
      const segments = [{ node: 'C' }, { adjacency: ['C', 'D'] }, { node: 'E' }];
      const document = { links: RING, flows: bothFamilies({ from: 'A', to: 'F', segments }) };
      const repaired = { 'A B': 'A F E D C D E F', 'C D': 'A B C B A F E D E F', 'E F': 'A B C D E D C B A F' };
      for (const [link, path] of Object.entries(repaired)) {
        const { flows } = await runOn({ ...document, events: [cut(...link.split(' '))] });
        for (const flow of flows) expect(pathsOf(flow)).to.deep.equal(['A B C D E F', path]);
      }
    });

    it('follows a list of adjacencies from the first switch to the last, and repairs both ends of it', async () => {
      const segments = ['AB', 'BC', 'CD', 'DE', 'EF'].map((pair) => ({ adjacency: [...pair] }));
      const document = { links: RING, flows: bothFamilies({ from: 'A', to: 'F', segments }) };
      const repaired = { 'A B': 'A F E D C B C D E F', 'E F': 'A B C D E D C B A F' };
      for (const [link, path] of Object.entries(repaired)) {
        const { flows } = await runOn({ ...document, events: [cut(...link.split(' '))] });
        for (const flow of flows) expect(pathsOf(flow)).to.deep.equal(['A B C D E F', path]);
      }
    });

    it('repairs over a parallel link, and around both where they share a risk', async () => {
      const twins = ['one', 'two'].map((name, index) => ({
        between: ['A', 'B'],
        name,
        metric: 10 + index,
        srlg: 'duct',
      }));
      const document = { links: [...twins, ...linksOf('A-C, C-B')], flows: [{ from: 'A', to: 'B' }] };
      const single = await runOn({ ...document, events: [{ at: '30ms', fail: { link: 'one' } }] });
      expect(single.links.map((load) => load.link)).to.have.members(['one', 'two']);
      const duct = await runOn({ ...document, protect: 'srlg', events: [{ at: '30ms', fail: { srlg: 'duct' } }] });
      expect(pathsOf(duct.flows[0])).to.deep.equal(['A B', 'A C B']);
    });

    it('survives two failures in a row on one path', async () => {
      const links = linksOf('A-B, B-C, A-X, X-B, B-Y, Y-C');
      const { flows } = await runOn({ links, flows: [{ from: 'A', to: 'C' }], events: [cut('A', 'B'), cut('B', 'C')] });
      expect(pathsOf(flows[0]).at(-1)).to.equal('A X B Y C');
    });

    it('does not pass traffic for a dead switch round and round it', async () => {
      for (const [protect, mostHops] of [
        ['node', 5],
        ['link', 9],
      ]) {
        const events = [{ at: '1ms', fail: { node: 'B' } }];
        const { flows, links } = await runOn({
          links: RING,
          protect,
          flows: [{ from: 'A', to: 'B', start: '30ms' }],
          events,
        });
        expect(links.reduce((sum, load) => sum + load.packets, 0)).to.be.within(
          flows[0].sent,
          mostHops * flows[0].sent,
        );
      }
    });

    it('delivers between two hosts of one switch', async () => {
      const hosts = ['left', 'right'].map((name) => ({ name, node: 'A' }));
      const { flows } = await runOn({ links: RING, hosts, flows: bothFamilies({ from: 'left', to: 'right' }) });
      expect(flows.map((flow) => flow.lost)).to.deep.equal([0, 0]);
    });
  });
}

describe('SR-MPLS with a different SRGB on each switch', () => {
  const nodes = [...'ABCDEF'].map((name, index) => ({ name, srgb: 20_000 + 1000 * index }));

  for (const arch of ['v1model', 'tna']) {
    it(`swaps into each reader's block, on ${arch}`, async () => {
      const flows = [
        { from: 'A', to: 'C' },
        { from: 'A', to: 'F', segments: [{ node: 'C' }, { node: 'E' }] },
      ];
      const result = await run({ nodes, links: RING, flows, events: [cut('B', 'C')] }, { arch });
      expect(result.flows.map(pathsOf)).to.deep.equal([
        ['A B C', 'A B A F E D C'],
        ['A B C D E F', 'A B A F E D C D E F'],
      ]);
    });
  }

  it('computes the same repairs', () => {
    expect(planJsonOf({ nodes, links: RING }).repairs).to.deep.equal(planJsonOf({ links: RING }).repairs);
  });
});
