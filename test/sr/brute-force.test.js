import { expect } from 'chai';
import fc from 'fast-check';
import { findRemoteRepairs } from '#src/schemes/sr/algorithms/remote/index.js';
import { coverageOf, Fib, releasePoint, Routing } from '#src/schemes/sr/algorithms/index.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { BruteForce, costOf } from '../support/sr-brute-force.js';
import { randomNetworks } from '../support/sr.js';

const RUNS = Number(process.env.SWITCHOVER_PROPERTY_RUNS ?? 60);

function forRandomNetworks(check) {
  const protections = fc.constantFrom('link', 'node', 'srlg');
  const property = fc.property(randomNetworks, protections, (network, protect) => {
    const { topology } = scenarioFromDocument({ ...network, flows: [] });
    check(new Routing(topology), new BruteForce(topology), protect);
  });
  fc.assert(property, { seed: 9855, numRuns: RUNS });
}

/** What is to be protected, widest first. */
function resourcesFor(topology, { primary }, protect) {
  return protect === 'srlg' && topology.links[primary.link].srlgs.length === 0 ? ['link'] : [protect, 'link'];
}

function expectSafe(brute, { detour, destination, cost }, isBroken) {
  const branches = brute.branches(detour, destination);
  expect(branches).not.to.have.length(0);
  for (const path of branches) {
    expect(path.some(isBroken), 'a branch crosses the failure').to.equal(false);
    expect(path.every((arc, index) => index === 0 || arc.from === path[index - 1].to)).to.equal(true);
    expect(costOf(path)).to.equal(cost);
  }
}

describe('repairs on random networks, against brute force', () => {
  it('there is one answer for each primary next hop', () => {
    forRandomNetworks((routing, brute, protect) => {
      const fib = new Fib(routing, { method: 'ti-lfa', protect });
      for (const { id: from } of routing.topology.nodes) {
        for (const { id: to } of routing.topology.nodes.filter(({ id }) => id !== from)) {
          const firstArcs = new Set(brute.shortestPaths(from, to).map((path) => path[0]));
          expect(fib.hops(from, to).map((hop) => hop.primary)).to.have.members([...firstArcs]);
        }
      }
    });
  });

  it('TI-LFA is complete, safe, post-convergence and as short as can be', () => {
    forRandomNetworks((routing, brute, protect) => {
      for (const hop of new Fib(routing, { method: 'ti-lfa', protect }).allHops()) {
        const bestFor = (resource) =>
          brute.bestTiLfa(hop.primary.from, hop.destination, brute.brokenBy(hop.primary, resource));
        const protects = resourcesFor(routing.topology, hop, protect).find(bestFor);
        expect(hop.protects).to.equal(protects);
        if (!protects) continue;
        const { segments } = hop.detour;
        const adjacencies = segments.filter(({ kind }) => kind === 'adjacency').length;
        expect({ cost: hop.cost, segments: segments.length, adjacencies }).to.deep.equal(bestFor(protects));
        expectSafe(brute, hop, brute.brokenBy(hop.primary, protects));
      }
    });
  });

  for (const method of ['lfa', 'remote-lfa']) {
    it(`${method} finds a safe repair exactly where one exists, and coverage counts them`, () => {
      forRandomNetworks((routing, brute, protect) => {
        const counts = { repairs: 0, beyondLink: 0 };
        for (const hop of new Fib(routing, { method, protect }).allHops()) {
          const protects = resourcesFor(routing.topology, hop, protect).find((resource) =>
            brute.hasAlternate(
              hop.primary.from,
              hop.destination,
              brute.brokenBy(hop.primary, resource),
              method !== 'lfa',
            ),
          );
          expect(hop.protects).to.equal(protects);
          if (!protects) continue;
          expectSafe(brute, hop, brute.brokenBy(hop.primary, protects));
          counts.repairs++;
          if (protects !== 'link') counts.beyondLink++;
        }
        expect(coverageOf(new Fib(routing, { method: 'ti-lfa', protect })).schemes[method]).to.deep.equal(counts);
      });
    });
  }

  it('remote protection leaves no hairpin, and has no repair point to spare', () => {
    forRandomNetworks((routing, brute, protect) => {
      const policy = { method: 'ti-lfa', protect };
      const remote = findRemoteRepairs(routing, policy);
      for (const local of new Fib(routing, policy).allHops()) {
        if (!local.detour) continue;
        const { primary, destination } = local;
        const points = remote.filter((repair) => repair.resource === primary && repair.destination === destination);
        const hairpinsWith = (repairs) => {
          const detours = new Map([[primary.from, local.detour], ...repairs.map(({ prr, detour }) => [prr, detour])]);
          return routing.topology.nodes
            .flatMap(({ id }) => brute.shortestPaths(id, destination).filter((path) => path.includes(primary)))
            .some((path) => {
              const turn = path.findIndex((arc) => detours.has(arc.from));
              const crossed = path.slice(0, turn + 1).map((arc) => arc.from);
              return brute
                .branches(detours.get(path[turn].from), destination)
                .flat()
                .some((arc) => crossed.includes(arc.to));
            });
        };
        expect(hairpinsWith(points)).to.equal(false);
        for (const point of points) {
          expect(hairpinsWith(points.filter((other) => other !== point))).to.equal(true);
          const isBroken = brute.brokenBy(primary, point.protects);
          expectSafe(brute, point, isBroken);
          const steered = brute
            .branches(point.detour, releasePoint(point.detour))
            .flat()
            .map((arc) => arc.from);
          expect(
            steered.filter((node) => brute.isSafe(node, destination, isBroken)),
            'Q-space nodes before the end',
          ).to.deep.equal([]);
        }
      }
    });
  });
});
