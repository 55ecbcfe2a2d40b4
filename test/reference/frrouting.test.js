// TI-LFA against the results of FRRouting's IS-IS tests.
import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { Outage, RepairFinder, Routing } from '#src/schemes/sr/algorithms/index.js';
import { buildTopology } from '#src/topology/build.js';
import { sharedPath } from '../support/shared.js';
import { BruteForce, costOf } from '../support/sr-brute-force.js';

/** The file lists each direction of a link on its own. */
function topologyOf({ nodes, links }) {
  const back = (link) => links.find(({ from, to }) => from === link.to && to === link.from);
  return buildTopology(
    nodes.map((name) => ({ name })),
    links
      .filter(({ from, to }) => nodes.indexOf(from) < nodes.indexOf(to))
      .map((link) => ({
        ends: [nodes.indexOf(link.from), nodes.indexOf(link.to)],
        metric: [link.metric, back(link).metric],
      })),
  );
}

describe("TI-LFA against FRRouting's", () => {
  let cases;

  before(() => {
    const reference = JSON.parse(readFileSync(sharedPath('reference', 'frrouting-ti-lfa.json'), 'utf8'));
    cases = reference.cases.map((known) => {
      const topology = topologyOf(reference.topologies[known.topology]);
      const idOf = (name) => topology.find(name).id;
      const [primary] = topology.arcsBetween(idOf(known.root), idOf(known.protected_neighbor));
      return { known, topology, idOf, primary, routing: new Routing(topology) };
    });
  });

  it('has all 66 backups at the same cost, safe on every branch, in stacks no longer than its safe ones', () => {
    let checked = 0;
    for (const { known, topology, idOf, primary, routing } of cases) {
      const finder = new RepairFinder(routing, { method: 'ti-lfa', protect: 'link', maxSegments: 8 });
      for (const { destination, distance, next_hops: theirs } of known.backups) {
        const label = `${known.id} to ${destination}`;
        const { cost, detour } = finder.find(primary, idOf(destination));
        expect(cost, label).to.equal(distance);
        for (const { segments } of theirs.filter(({ verified }) => verified)) {
          const withoutDestination = segments.filter(({ type, node }) => type !== 'node' || node !== destination);
          expect(detour.segments.length, label).to.be.at.most(withoutDestination.length);
        }
        for (const path of new BruteForce(topology).branches(detour, idOf(destination))) {
          expect(costOf(path), label).to.equal(distance);
          expect(
            path.some((arc) => arc.link === primary.link),
            label,
          ).to.equal(false);
        }
        checked++;
      }
    }
    expect(checked).to.equal(66);
  });

  it('has the same P-spaces and, where metrics are symmetric, the same Q-space of the neighbour', () => {
    for (const { known, topology, primary, routing } of cases) {
      const outage = new Outage(routing, { links: [primary.link] });
      const names = (nodes) => nodes.map((node) => topology.name(node));
      expect(names(outage.pSpace(primary.from)), known.id).to.have.members(known.p_space);
      expect(names(outage.extendedPSpace(primary.from)), known.id).to.have.members(known.extended_p_space);
      const qSpace = names(outage.qSpace(primary.to)).filter((name) => name !== known.root);
      if (topology.links.every(({ metric }) => metric[0] === metric[1]))
        expect(qSpace, known.id).to.have.members(known.q_space);
      else expect(qSpace, known.id).to.include.members(known.q_space);
    }
  });
});
