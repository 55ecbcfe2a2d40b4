// Real topology files, against counts that were made of them with other tools.
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { readdirSync, readFileSync } from 'node:fs';
import { sweep } from '#src/library/sweep.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { partsOf } from '#src/topology/connectivity.js';
import { sharedPath } from '../support/shared.js';

const pathOf = (...parts) => sharedPath('topologies', ...parts);
const jsonAt = (path) => JSON.parse(readFileSync(path, 'utf8'));

describe('Internet Topology Zoo samples', () => {
  for (const stats of parse(readFileSync(pathOf('zoo', 'stats.csv')), { columns: true, cast: true })) {
    for (const format of ['gml', 'graphml']) {
      it(`${stats.name}.${format} has its nodes, links, parts and coordinates`, async () => {
        const { topology } = await loadScenario(pathOf('zoo', `${stats.name}.${format}`));
        expect(new Set(topology.nodes.map(({ name }) => name)).size).to.equal(stats.nodes);
        expect(topology.links).to.have.length(stats.edges - stats.self_loops);
        expect(new Set(partsOf(topology)).size).to.equal(stats.components);
        expect(topology.nodes.filter(({ position }) => !position)).to.have.length(stats.no_coords);
      });
    }
  }

  for (const name of ['Abilene', 'Geant2012', 'Ntt']) {
    it(`TI-LFA loses no pair of ${name} that stays connected`, async () => {
      const { totals } = await sweep(await loadScenario(pathOf('zoo', `${name}.gml`)));
      expect(totals).to.include({ dropped: 0, looping: 0, cutOffLooping: 0 });
      expect(totals.recovered).to.be.greaterThan(0);
    });
  }
});

describe('TopoHub samples', () => {
  for (const file of readdirSync(pathOf('topohub')).filter((name) => name.endsWith('.json'))) {
    it(`${file} has the nodes and links of its own statistics`, async () => {
      const { stats } = jsonAt(pathOf('topohub', file)).graph;
      const { nodes, links } = (await loadScenario(pathOf('topohub', file))).topology;
      expect([nodes.length, links.length]).to.deep.equal([stats.nodes, stats.links]);
      expect(Math.max(...links.map(({ delayNs }) => delayNs)) / 5000).to.be.closeTo(stats.max_link_len, 0.2);
    });
  }

  it("agree with the distances that we compute from the Zoo's coordinates", async () => {
    const delaysIn = async (path) => (await loadScenario(path)).topology.links.map(({ delayNs }) => delayNs);
    const [ours, theirs] = [
      await delaysIn(pathOf('zoo', 'Abilene.gml')),
      await delaysIn(pathOf('topohub', 'topozoo-Abilene.json')),
    ];
    ours.forEach((delayNs, link) => expect(delayNs / theirs[link]).to.be.closeTo(1, 0.005));
  });
});

describe('p4lang/tutorials samples', () => {
  for (const file of readdirSync(pathOf('p4-tutorials')).filter((name) => name.endsWith('.json'))) {
    it(`${file} keeps every cable at its port`, async () => {
      const { topology } = await loadScenario(pathOf('p4-tutorials', file));
      const plug = (node, port) => `${topology.name(node)}-p${port}`;
      const cables = [
        ...topology.hosts.map(({ name, node, port }) => [name, plug(node, port)]),
        ...topology.links.map(({ ends, ports }) => ends.map((end, side) => plug(end, ports[side]))),
      ];
      expect(cables).to.have.deep.members(jsonAt(pathOf('p4-tutorials', file)).links.map((link) => link.slice(0, 2)));
    });
  }
});
