import { expect } from 'chai';
import fc from 'fast-check';
import { Routing, updateRounds } from '#src/schemes/sr/algorithms/index.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { surviving } from '#src/topology/paths.js';
import { cut, HAIRPIN, linksOf, pathsOf, randomNetworks, run } from '../support/sr.js';

const QUICK = { reconverge: '20ms', controller: { delay: '5ms' } };

/** Whether a packet can come back to a switch when each forwards by `arcsAt`. */
function hasLoop(topology, arcsAt) {
  const returns = (node, crossed) =>
    crossed.includes(node) || arcsAt(node).some((arc) => returns(arc.to, [...crossed, node]));
  return topology.nodes.some(({ id }) => returns(id, []));
}

describe('reconvergence', () => {
  it('has no micro-loop at any moment of any round, when a link goes or comes', () => {
    const property = fc.property(randomNetworks, fc.nat(), fc.boolean(), fc.nat(255), (network, pick, comes, early) => {
      const { topology } = scenarioFromDocument({ ...network, flows: [] });
      const states = [
        new Routing(topology),
        new Routing(topology, surviving({ links: [pick % topology.links.length] })),
      ];
      const [before, after] = comes ? states.reverse() : states;
      for (const { id: destination } of topology.nodes) {
        const rounds = updateRounds(before, after, destination);
        for (let round = 0; round <= Math.max(...rounds); round++) {
          // Within a round, the switches in `early` have been written and the others not yet.
          const isUpdated = (node) => rounds[node] < round || (rounds[node] === round && (early >> node) & 1);
          expect(hasLoop(topology, (node) => (isUpdated(node) ? after : before).nextHops(node, destination))).to.equal(
            false,
          );
        }
      }
    });
    fc.assert(property, { seed: 5715, numRuns: 150 });
  });

  it('leaves the tables alone unless it is asked for', async () => {
    const { flows } = await run({
      links: HAIRPIN,
      flows: [{ from: 'S', to: 'D' }],
      events: [cut('R', 'D')],
      duration: '300ms',
    });
    expect(pathsOf(flows[0])).to.deep.equal(['S U R D', 'S U R U Q D']);
  });

  for (const [dataplane, arch, protection] of [
    ['mpls', 'v1model', 'ti-lfa'],
    ['srv6', 'v1model', 'erp'],
    ['mpls', 'tna', 'erp'],
  ]) {
    describe(`with ${protection} on ${dataplane} and ${arch}`, () => {
      const runOn = (document) => run({ ...QUICK, dataplane, protection, ...document }, { arch });

      it('loses nothing as a ring turns round, and back', async () => {
        const {
          flows: [flow],
          timeline,
        } = await runOn({
          links: linksOf('A-B, B-C, C-D, D-E, E-F, F-G, G-H, H-I, I-A'),
          detection: { waitToRestore: '10ms' },
          flows: [{ from: 'A', to: 'E', rate: '10000pps' }],
          events: [cut('D', 'E', '10ms'), { at: '70ms', restore: { link: ['D', 'E'] } }],
          duration: '140ms',
        });
        expect(timeline.filter(({ kind }) => kind === 'reconverged')).to.have.length(2);
        expect(flow.outages).to.have.length(1);
        expect(pathsOf(flow)).to.include('A I H G F E');
        expect(flow.pathUse[0].spansMs.at(-1)[1]).to.be.above(139);
        for (const path of flow.paths) {
          for (const node of path)
            expect(path.filter((other) => other === node).length, path.join(' ')).to.be.at.most(2);
        }
      });

      it('installs fresh backups, which a second failure needs', async () => {
        const document = {
          links: linksOf('S-D, S-A, A-D, S-B 20, B-D 20'),
          flows: [{ from: 'S', to: 'D' }],
          events: [cut('S', 'D', '10ms'), cut('S', 'A', '70ms')],
        };
        expect((await runOn({ ...document, reconverge: undefined })).flows[0].recovered).to.equal(false);
        const {
          flows: [flow],
        } = await runOn(document);
        expect(pathsOf(flow)).to.deep.equal(['S D', 'S A D', 'S B D']);
        expect(flow.outageMs).to.be.at.most(14);
      });

      it('takes a dead switch out and brings it back', async () => {
        const { flows } = await runOn({
          links: linksOf('A-B, B-C, C-D, D-E, E-A'),
          protect: 'node',
          detection: { waitToRestore: '10ms' },
          flows: [
            { from: 'A', to: 'C' },
            { from: 'B', to: 'E' },
            { from: 'D', to: 'B' },
          ],
          events: [
            { at: '10ms', fail: { node: 'B' } },
            { at: '70ms', restore: { node: 'B' } },
          ],
          duration: '150ms',
        });
        expect(flows.map((flow) => flow.recovered)).to.deep.equal([true, true, true]);
        expect(flows[0].outages).to.have.length(1);
      });

      it("keeps an explicit list's dead adjacency repaired", async () => {
        const flows = [{ from: 'S', to: 'D', segments: [{ adjacency: ['R', 'D'] }] }];
        const {
          flows: [flow],
        } = await runOn({ links: HAIRPIN, flows, events: [cut('R', 'D', '10ms')] });
        expect(pathsOf(flow)).to.deep.equal(['S U R D', 'S U R U Q D']);
        expect(flow.outages).to.have.length(1);
      });
    });
  }

  for (const protection of ['ti-lfa', 'erp', 'controller']) {
    it(`loses nothing under ${protection} as a switch joins and leaves, with no reconverge`, async () => {
      const { flows } = await run({
        protection,
        links: linksOf('A-X, X-B, A-C 20, C-B 20'),
        controller: { delay: '5ms' },
        detection: { waitToRestore: '10ms' },
        flows: [{ from: 'A', to: 'B' }],
        events: [
          { at: '20ms', join: { node: 'X' } },
          { at: '80ms', leave: { node: 'X', drain: '20ms' } },
        ],
        duration: '130ms',
      });
      expect(flows[0].lost).to.equal(0);
      expect(pathsOf(flows[0])).to.deep.equal(['A C B', 'A X B']);
      expect(flows[0].pathUse[1].spansMs.at(-1)[1]).to.be.within(80, 90);
    });
  }

  it('follows a link that flaps faster than it', async () => {
    const flap = { link: ['R', 'D'], down: '17ms', up: '23ms', count: 4 };
    const {
      flows: [flow],
    } = await run({
      ...QUICK,
      protection: 'erp',
      links: HAIRPIN,
      detection: { waitToRestore: '1ms' },
      flows: [{ from: 'S', to: 'D' }],
      events: [{ at: '10ms', flap }],
      duration: '260ms',
    });
    expect(flow.outageMs).to.be.at.most(14);
    expect(flow.pathUse[0].spansMs.at(-1)[1]).to.be.above(258);
  });
});
