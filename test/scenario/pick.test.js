import { expect } from 'chai';
import fc from 'fast-check';
import { emulate } from '#src/library/emulate.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { bridgesOf, partsOf } from '#src/topology/connectivity.js';

const linksOf = (text) => text.split(' ').map((pair) => ({ between: pair.split('-') }));
const run = (document) =>
  emulate(scenarioFromDocument({ duration: '300ms', ...document }), { transport: 'in-process' });

describe('with no flows or events given', () => {
  const ring = 'A-B B-C C-D D-E E-F F-G G-A';
  const networks = {
    'a ring': ring,
    'a ring with a chord': `${ring} A-D`,
    'a ring with long tails': `X-Y Y-Z Z-A ${ring} B-P P-Q Q-R`,
  };
  for (const protection of ['controller', 'ring', 'lfa', 'remote-lfa', 'ti-lfa', 'erp', 'mofrr']) {
    for (const [name, text] of Object.entries(networks)) {
      if (protection === 'ring' && name.includes('tails')) continue;
      it(`${protection} on ${name} gets a failure that hits the flow, and survives it`, async () => {
        const { flows, notices } = await run({ protection, links: linksOf(text) });
        expect(flows).to.have.length(1);
        expect(flows[0].lost).to.be.greaterThan(0);
        expect(flows[0].recovered).to.equal(true);
        expect(notices[0]).to.match(
          new RegExp(`picked a flow from ${flows[0].from} to ${flows[0].to} and a failure of link`),
        );
      });
    }
  }

  it('says when no failure can be survived', () => {
    expect(scenarioFromDocument({ links: linksOf('A-B B-C') }).notices[0]).to.include('no scheme can protect it');
  });

  it('picks a flow across a failure that is given', async () => {
    const { flows } = await run({
      links: linksOf(ring),
      events: [{ at: '100ms', fail: { node: 'F' } }],
      protect: 'node',
    });
    expect(flows[0].paths[0]).to.include('F');
    expect(flows[0].recovered).to.equal(true);
  });

  it('breaks nothing under flows that are given, and takes an empty list to mean none', () => {
    const links = linksOf(ring);
    expect(scenarioFromDocument({ links, flows: [{ from: 'A', to: 'B' }] }).events).to.deep.equal([]);
    expect(scenarioFromDocument({ links, flows: [] })).to.deep.include({ flows: [], events: [] });
    expect(scenarioFromDocument({ links, events: [] }))
      .to.deep.include({ events: [] })
      .and.nested.include({ 'flows.length': 1 });
  });

  it('knows a bridge: a link without whose bundle its ends are apart', () => {
    const pairs = fc.array(fc.uniqueArray(fc.nat(9), { minLength: 2, maxLength: 2 }), { minLength: 1, maxLength: 14 });
    const property = fc.property(pairs, (edges) => {
      const { topology } = scenarioFromDocument({ links: edges.map((between) => ({ between })), flows: [] });
      const bridges = topology.links.filter(({ ends }) => {
        const parts = partsOf(topology, ({ from, to }) => !(ends.includes(from) && ends.includes(to)));
        return parts[ends[0]] !== parts[ends[1]];
      });
      expect([...bridgesOf(topology)]).to.deep.equal(bridges.map(({ id }) => id));
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});
