import { expect } from 'chai';
import { srScheme } from '#src/schemes/sr/index.js';
import { emulate } from '#src/library/emulate.js';
import { failureOf, Outage, Routing } from '#src/schemes/sr/algorithms/index.js';
import { loadScenario, scenarioFromDocument } from '#src/schemes/scenarios.js';
import { linksOf, pathsOf, planJsonOf } from '../support/sr.js';

const RFC9860_FIG1 = linksOf('R1-R2, R1-R4 20, R2-R3, R3-R4, R2-R5, R3-R7, R6-R7, R5-R6 100');
const RFC9860_FIG2 = linksOf('R1-R2, R2-R6, R6-R5, R5-R4, R2-R3, R3-R4 100');

const repairIn = ({ repairs }, plr, destination) =>
  repairs.find((each) => each.plr === plr && each.destination === destination);

function spacesOf(topology, plr, neighbour, destination, resource) {
  const [source, far, target] = [plr, neighbour, destination].map((name) => topology.find(name).id);
  const outage = new Outage(new Routing(topology), failureOf(topology, topology.arcsBetween(source, far)[0], resource));
  const names = (nodes) => nodes.map((node) => topology.name(node)).sort();
  return {
    p: names(outage.pSpace(source)),
    extended: names(outage.extendedPSpace(source)),
    q: names(outage.qSpace(target)),
  };
}

describe('the published figures', () => {
  it('RFC 9855 figure 1: one node segment and two adjacencies', async () => {
    const scenario = await loadScenario('rfc9855-fig1');
    expect(repairIn(srScheme('ti-lfa').plan(scenario, 'v1model').toJson({}), 'S', 'D')).to.deep.equal({
      plr: 'S',
      destination: 'D',
      primary: 'N1',
      protects: 'node',
      via: 'N2',
      segments: [{ node: 'R1' }, { adjacency: ['R1', 'R2'] }, { adjacency: ['R2', 'R3'] }],
      cost: 2003,
    });
    const { p, extended } = spacesOf(scenario.topology, 'S', 'N1', 'D', 'node');
    expect(p).not.to.include('R1');
    expect(extended).to.include('R1');
  });

  it('RFC 9860 figure 1: an LFA, a node segment, and a node and an adjacency', () => {
    const plan = planJsonOf({ links: RFC9860_FIG1, protect: 'node' });
    expect(repairIn(plan, 'R3', 'R1')).to.deep.include({ via: 'R4', segments: [], protects: 'node' });
    expect(repairIn(plan, 'R3', 'R2')).to.deep.include({ via: 'R4', segments: [{ node: 'R1' }], protects: 'link' });
    expect(repairIn(plan, 'R3', 'R5')).to.deep.include({
      via: 'R7',
      segments: [{ node: 'R6' }, { adjacency: ['R6', 'R5'] }],
    });
    expect(repairIn(planJsonOf({ links: RFC9860_FIG1 }), 'R3', 'R5')).to.include({ via: 'R4', cost: 50 });
  });

  it('RFC 9860 figure 2: P and Q do not meet, so only TI-LFA has an answer', () => {
    const { topology } = scenarioFromDocument({ links: RFC9860_FIG2 });
    expect(spacesOf(topology, 'R6', 'R2', 'R1', 'link')).to.deep.include({ p: ['R4', 'R5'], q: ['R1', 'R2', 'R3'] });
    expect(repairIn(planJsonOf({ links: RFC9860_FIG2 }), 'R6', 'R1')).to.deep.include({
      via: 'R5',
      segments: [{ node: 'R4' }, { adjacency: ['R4', 'R3'] }],
      cost: 140,
    });
    for (const protection of ['lfa', 'remote-lfa']) {
      expect(repairIn(planJsonOf({ links: RFC9860_FIG2, protection }), 'R6', 'R1')).to.equal(undefined);
    }
  });

  it('RFC 7490 figure 1: a ring has no LFA, and C is the PQ node', () => {
    const links = linksOf('S-E, E-D, D-C, C-B, B-A, A-S');
    expect(repairIn(planJsonOf({ links, protection: 'lfa' }), 'S', 'E')).to.equal(undefined);
    expect(repairIn(planJsonOf({ links, protection: 'remote-lfa' }), 'S', 'E')).to.deep.include({
      via: 'A',
      segments: [{ node: 'C' }],
    });
  });

  const PATHS = {
    'rfc9855-fig1': ['S N1 D', 'S N2 R1 R2 R3 D'],
    'erp-hairpin': ['S U R D', 'S U R U Q D', 'S U Q D'],
  };
  for (const [name, paths] of Object.entries(PATHS)) {
    it(`${name}: packets take the figure's paths, with the same outage on SRv6 and on TNA`, async () => {
      const mpls = await emulate(await loadScenario(name));
      expect(pathsOf(mpls.flows[0])).to.deep.equal(paths);
      expect(mpls.switchoverMs).to.be.within(6, 15);

      const seen = ({ flows }) => flows.map(({ paths, outageMs }) => ({ paths, outageMs }));
      const transport = 'in-process';
      expect(seen(await emulate(await loadScenario(name, { dataplane: 'srv6' }), { transport }))).to.deep.equal(
        seen(mpls),
      );
      expect(seen(await emulate(await loadScenario(name), { arch: 'tna', transport }))).to.deep.equal(seen(mpls));
    });
  }
});
