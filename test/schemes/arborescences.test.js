import { expect } from 'chai';
import fc from 'fast-check';
import { join } from 'node:path';
import { bench, emulate, loadScenario, loadScheme, scenarioFromDocument, sweep } from 'p4-switchover';
import { arborescences, edgeConnectivity } from '../../examples/arborescences/trees.js';
import { ROOT } from '../support/command.js';

const PETERSEN = join(ROOT, 'examples/arborescences/petersen.yaml');

/** A ring with chords, parallel links among them. */
const networks = fc.integer({ min: 3, max: 8 }).chain((size) => {
  const node = fc.nat(size - 1);
  const chord = fc.tuple(node, node, fc.integer({ min: 1, max: 30 })).filter(([a, b]) => a !== b);
  return fc.array(chord, { minLength: size, maxLength: 2 * size }).map((chords) => {
    const ring = Array.from({ length: size }, (_, index) => [index, (index + 1) % size, 10]);
    return {
      links: [...ring, ...chords].map(([a, b, metric]) => ({ between: [`R${a}`, `R${b}`], metric })),
      flows: [],
    };
  });
});

/** The fewest links across any division of the switches in two. */
function smallestCut({ nodes, links }) {
  const across = (side) => links.filter(({ ends: [a, b] }) => ((side >> a) ^ (side >> b)) & 1).length;
  return Math.min(...Array.from({ length: 2 ** nodes.length - 2 }, (_, index) => across(index + 1)));
}

describe('the arborescences example', () => {
  let scheme;
  before(async () => (scheme = await loadScheme(join(ROOT, 'examples/arborescences/scheme.js'))));
  const petersen = (overrides) =>
    loadScenario(PETERSEN, { protection: scheme.name, ...overrides }, { schemes: [scheme] });

  it('finds as many spanning trees as the smallest cut has links, and no two share an arc', () => {
    const property = fc.property(networks, (document) => {
      const { topology } = scenarioFromDocument(document);
      const count = edgeConnectivity(topology, 99);
      expect(count).to.equal(smallestCut(topology));
      for (const { id: root } of topology.nodes) {
        const trees = arborescences(topology, root, count);
        expect(new Set(trees.flat()).size).to.equal(count * (topology.nodes.length - 1));
        const end = (tree, from) => topology.nodes.reduce((node) => tree[node]?.to ?? node, from);
        for (const tree of trees) for (const { id } of topology.nodes) expect(end(tree, id)).to.equal(root);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('drops nothing under any two link failures of the Petersen graph, where TI-LFA does', async () => {
    const options = { doubles: 105, timed: 0, jobs: 1 };
    const own = await sweep(await petersen(), options);
    expect(own.failures).to.have.length(15 + 105);
    expect(own.totals).to.include({ dropped: 0, looping: 0, cutOff: 0, brokenPromises: 0 });
    const { totals } = await sweep(await petersen({ protection: 'ti-lfa' }), options);
    expect(totals.dropped + totals.looping).to.be.above(0);
  });

  it('drops nothing under any two link failures of random 3-edge-connected networks', async () => {
    const scenarios = fc.sample(networks, { seed: 2, numRuns: 30 }).map((document) => scenarioFromDocument(document));
    const chosen = scenarios
      .filter(({ topology }) => topology.links.length <= 14 && smallestCut(topology) >= 3)
      .slice(0, 3);
    expect(chosen).to.have.length(3);
    for (const scenario of chosen) {
      const { totals } = await sweep(scenario, { scheme, doubles: 1000, timed: 0, jobs: 1 });
      expect(totals).to.include({ dropped: 0, looping: 0 });
    }
  });

  it('promises only what it does with two trees', async () => {
    const { totals } = await sweep(await petersen({ trees: 2 }), { doubles: 40, timed: 0, jobs: 1 });
    expect(totals.dropped + totals.looping).to.be.above(0);
    expect(totals.brokenPromises).to.equal(0);
  });

  it('reroutes IPv4 and IPv6 in 6 to 14 ms, with the controller gone', async () => {
    const flows = ['ipv4', 'ipv6'].map((family) => ({ name: family, from: 'A', to: 'B', family }));
    const events = [
      { at: '10ms', disconnect: 'controller' },
      { at: '50ms', fail: { link: ['A', 'B'] } },
    ];
    const result = await emulate(await petersen({ flows, events, duration: '100ms' }));
    expect(result.flows).to.have.length(2);
    for (const { outageMs } of result.flows) expect(outageMs).to.be.within(6, 14);
  });

  it('stands beside a built-in scheme in a bench', async () => {
    const { series } = await bench(await loadScenario(PETERSEN), { scheme, compare: ['ti-lfa'], trials: 2 });
    expect(series.map(({ protection, unrecovered }) => [protection, unrecovered])).to.deep.equal([
      ['arborescences', 0],
      ['ti-lfa', 0],
    ]);
  });
});
