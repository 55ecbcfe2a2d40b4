// SNDlib's germany50 demands, against the link loads that TopoHub computed for them.
import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { sweep } from '#src/library/sweep.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { routeOnShortestPaths } from '#src/topology/demands/matrix.js';
import { sharedPath } from '../support/shared.js';

describe('germany50 with its own demands', () => {
  const file = sharedPath('topologies', 'topohub', 'sndlib-germany50.json');
  const load = () =>
    loadScenario(file, {
      protection: 'ti-lfa',
      topology: { metric: 'hops' },
      defaults: { bandwidth: '100Mbps' },
      demands: { matrix: file, bothWays: true, peak: '100%', send: false },
    });

  it("loads each direction of each link as TopoHub's equal-cost routing does", async () => {
    const { topology, matrix } = await load();
    expect(matrix.demands).to.have.length(2 * 662);
    const demands = matrix.demands.map(({ from, to, bps }) => ({ from: from.node, to: to.node, bps }));
    const { loads } = routeOnShortestPaths(topology, demands);
    for (const edge of JSON.parse(readFileSync(file, 'utf8')).edges) {
      const [arc] = topology.arcsBetween(edge.source, edge.target);
      expect(loads[arc.id] / 1e6).to.be.closeTo(edge.ecmp_fwd.org, 0.01);
      expect(loads[topology.reverse(arc).id] / 1e6).to.be.closeTo(edge.ecmp_bwd.org, 0.01);
    }
  });

  it('has a busiest link, by the paths of probes, that is near the computed one', async () => {
    const { failures } = await sweep(await load(), { timed: 0, jobs: 1, shard: { index: 1, count: 88 } });
    expect(failures[0].load.intactUtilisation).to.be.closeTo(1, 0.1);
  });
});
