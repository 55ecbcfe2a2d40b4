import { expect } from 'chai';
import fc from 'fast-check';
import { POLICIES } from '#src/schemes/ring/algorithms/ring.js';
import { shortestPath, surviving } from '#src/topology/paths.js';
import { crossings, cycle, lastPath, names, ringScenario, run } from '../support/rings.js';

const DETECTION_MS = 4 * 3.3;
const LINK_DELAY_MS = 0.1;
const PROBE_INTERVAL_MS = 1;

const trials = fc.integer({ min: 3, max: 64 }).chain((size) =>
  fc.record({
    size: fc.constant(size),
    metrics: fc.array(fc.integer({ min: 1, max: 20 }), { minLength: size, maxLength: size }),
    kind: fc.constantFrom('link', 'node'),
    failed: fc.nat(size - 1),
    atUs: fc.integer({ min: 10_000, max: 20_000 }),
    pairs: fc.array(fc.tuple(fc.nat(size - 1), fc.integer({ min: 1, max: size - 1 })), {
      minLength: 12,
      maxLength: 12,
    }),
    guard: fc.constantFrom('ttl-2n', 'ttl-exact', 'label'),
    direction: fc.constantFrom(...POLICIES),
  }),
);

function scenarioOf({ size, metrics, kind, failed, atUs, pairs, guard, direction }) {
  const links = cycle(names(size)).map((link, index) => ({ ...link, metric: metrics[index] }));
  return ringScenario(size, {
    ring: { guard, direction },
    links,
    flows: pairs.map(([from, ahead], index) => ({
      name: `f${index}`,
      from: `R${from}`,
      to: `R${(from + ahead) % size}`,
    })),
    events: [{ at: `${atUs}us`, fail: kind === 'link' ? { link: links[failed].between } : { node: `R${failed}` } }],
    duration: '80ms',
  });
}

describe('any single failure on a ring', function () {
  this.timeout(120_000);

  it('leaves every connected pair on the shortest surviving path, in time, with no loop', async () => {
    const property = fc.asyncProperty(trials, async (trial) => {
      const scenario = scenarioOf(trial);
      const { topology } = scenario;
      const result = await run(scenario);
      const usable = surviving({ [`${trial.kind}s`]: [trial.failed] });
      for (const { id, from, to } of scenario.flows) {
        const flow = result.flows[id];
        const shortest = shortestPath(topology, from.node, to[0].node, usable);
        expect(flow.recovered).to.equal(shortest !== undefined);
        if (!shortest) continue;
        expect(flow.outageMs).to.be.at.most(DETECTION_MS + trial.size * LINK_DELAY_MS + PROBE_INTERVAL_MS);
        expect(lastPath(flow)).to.equal([from.name, ...shortest.map((arc) => topology.name(arc.to))].join(' '));
        for (const path of flow.paths) {
          const hops = path.slice(1).map((node, index) => `${path[index]}>${node}`);
          expect(new Set(hops).size).to.equal(hops.length);
        }
      }
      // This counts the packets that never arrived, too.
      const sent = result.flows.reduce((sum, flow) => sum + flow.sent, 0);
      expect(crossings(result)).to.be.at.most(sent * 2 * trial.size);
    });
    await fc.assert(property, { seed: 17, numRuns: Number(process.env.RING_TRIALS ?? 16) });
  });

  it('is survived by 128 switches, at the far end of the longest path', async () => {
    const { flows, timeline } = await run(
      ringScenario(128, {
        ring: { direction: 'clockwise', guard: 'ttl-2n', oamInterval: '20ms' },
        flows: [{ from: 'R0', to: 'R127' }],
        events: [{ at: '20ms', fail: { link: ['R126', 'R127'] } }],
        duration: '120ms',
      }),
    );
    expect(flows[0].paths.map((path) => path.length - 1)).to.deep.equal([127, 253, 1]);
    expect(flows[0].outageMs).to.be.within(6, 14);
    expect(timeline.filter(({ text }) => text.includes('LSP'))).to.deep.equal([]);
  });
});
