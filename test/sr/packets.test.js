// Random networks, with packets through the P4 programs.
import { expect } from 'chai';
import fc from 'fast-check';
import { srScheme } from '#src/schemes/sr/index.js';
import { emulate } from '#src/library/emulate.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { shortestPath, surviving } from '#src/topology/paths.js';
import { randomNetworks } from '../support/sr.js';

const RUNS = Number(process.env.SWITCHOVER_PROPERTY_RUNS ?? 12);
const VARIANTS = [
  { dataplane: 'mpls', arch: 'v1model' },
  { dataplane: 'srv6', arch: 'v1model' },
  { dataplane: 'mpls', arch: 'tna' },
];

/** Flows between all connected pairs, in both families, and the failure of one thing of the protected kind. */
function trialOf(network, settings, pick) {
  const { topology } = scenarioFromDocument({ ...network, flows: [] });
  const pairs = topology.nodes.flatMap((from) =>
    topology.nodes.filter((to) => to !== from && shortestPath(topology, from.id, to.id)).map((to) => [from, to]),
  );
  const flows = pairs.map(([from, to], index) => ({
    from: from.name,
    to: to.name,
    family: index % 2 ? 'ipv4' : 'ipv6',
    rate: '200pps',
  }));
  const link = topology.links[pick % topology.links.length];
  const fail =
    settings.protect === 'node'
      ? { node: topology.name(link.ends[0]) }
      : settings.protect === 'srlg' && link.srlgs.length > 0
        ? { srlg: link.srlgs[0] }
        : { link: link.name };
  return { ...network, ...settings, flows, events: [{ at: '10ms', fail }], duration: '50ms' };
}

async function expectPromisesKept(document, arch) {
  const scenario = scenarioFromDocument(document);
  const plan = srScheme(scenario.protection).plan(scenario, arch);
  const failure = scenario.events[0].subject;
  const result = await emulate(scenario, { arch, transport: 'in-process' });
  const isComplete = scenario.protect !== 'srlg' && ['ti-lfa', 'erp'].includes(scenario.protection);
  for (const { id, from, to, name } of scenario.flows) {
    const { recovered, outageMs, duplicated, lostBeforeFailure } = result.flows[id];
    const isConnected = shortestPath(scenario.topology, from.node, to[0].node, surviving(failure)) !== undefined;
    const isPromised = plan.protects(from.node, to[0].node, failure);
    if (isComplete) expect(isPromised, `${name} is promised`).to.equal(isConnected);
    if (isPromised) expect(recovered && outageMs <= 20, `${name} recovers`).to.equal(true);
    if (!isConnected) expect(recovered, `${name} is cut off`).to.equal(false);
    expect(duplicated + lostBeforeFailure).to.equal(0);
  }
  // A packet that looped until its TTL ran out would be counted on some arc over a hundred times.
  const sent = result.flows.reduce((sum, flow) => sum + flow.sent, 0);
  const carried = result.links.reduce((sum, link) => sum + link.packets, 0);
  expect(carried).to.be.at.most(sent * scenario.topology.nodes.length);
  return result;
}

describe('segment routing on random networks', () => {
  const protect = fc.constantFrom('link', 'node', 'srlg');

  for (const { dataplane, arch } of VARIANTS) {
    it(`keeps every promise of the plan, on ${dataplane} and ${arch}`, async () => {
      const protection = fc.constantFrom('ti-lfa', 'erp', 'erp', 'remote-lfa', 'lfa');
      const property = fc.asyncProperty(
        randomNetworks,
        fc.record({ protection, protect }),
        fc.nat(),
        async (network, settings, pick) => {
          await expectPromisesKept(trialOf(network, { ...settings, dataplane }, pick), arch);
        },
      );
      await fc.assert(property, { seed: 8402, numRuns: RUNS, endOnFailure: true });
    });
  }

  it('keeps them with remote protection on any subset of the switches', async () => {
    const property = fc.asyncProperty(
      randomNetworks,
      protect,
      fc.nat(),
      fc.nat(255),
      async (network, protect, pick, mask) => {
        const switches = network.nodes.filter((_, index) => (mask >> index) & 1);
        await expectPromisesKept(trialOf(network, { protection: 'erp', protect, erp: { switches } }, pick), 'v1model');
      },
    );
    await fc.assert(property, { seed: 61, numRuns: RUNS, endOnFailure: true });
  });

  it('ends every hairpin after a link fails, with remote protection everywhere', async () => {
    const property = fc.asyncProperty(randomNetworks, fc.nat(), async (network, pick) => {
      const { flows } = await expectPromisesKept(
        trialOf(network, { protection: 'erp', protect: 'link' }, pick),
        'v1model',
      );
      for (const { paths } of flows) expect(new Set(paths.at(-1)).size).to.equal(paths.at(-1).length);
    });
    await fc.assert(property, { seed: 33, numRuns: RUNS, endOnFailure: true });
  });
});
