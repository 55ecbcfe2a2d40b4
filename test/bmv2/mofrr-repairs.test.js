import { expect } from 'chai';
import { fileURLToPath } from 'node:url';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { requireBmv2 } from '../support/bmv2-switch.js';
import { channel, fail, links } from '../support/mofrr.js';
import { lastPath, onBmv2, sameOnBmv2 } from '../support/real.js';
import { BOTH_KINDS, DEAD_BRANCH, JOIN_DURING_FAILURE, PARALLEL_FEEDS } from '../support/repair-cases.js';

const RELEASED = fileURLToPath(new URL('../mofrr/released/mofrr.p4', import.meta.url));

/** The case with its events brought forward to these times, so that a slowed run is soon over. */
function brief(document, times, duration) {
  const events = document.events.map((event, index) => ({ ...event, at: `${times[index]}ms` }));
  return scenarioFromDocument({ ...document, events, duration: `${duration}ms` });
}

describe("MoFRR's repairs on BMv2", () => {
  before(requireBmv2);

  for (const dataplane of ['mpls', 'srv6']) {
    it(`give unicast TI-LFA over ${dataplane}`, async () => {
      const { flows } = await sameOnBmv2(brief({ ...BOTH_KINDS, dataplane }, [20, 60], 100));
      expect(lastPath(flows.at(-1)).join(' ')).to.equal('S B R');
      expect(flows.at(-1).outageMs).to.be.within(6, 15);
    });
  }

  it('serve a receiver that joins while its primary is dead', async () => {
    const { flows } = await onBmv2(brief(JOIN_DURING_FAILURE, [0, 30], 230));
    expect(flows[0]).to.deep.include({ recovered: true, duplicated: 0, paths: [['S', 'B', 'R']] });
    // The event and each of the Join's two hops cost the controller's 50 ms.
    expect(flows[0].lost).to.be.within(180, 190);
  });

  it("use an arriving feed as the routes converge, before a dead branch's Prunes are through", async () => {
    const { flows } = await onBmv2(brief(DEAD_BRANCH, [20], 150));
    expect(flows[0].outageMs).to.be.within(76, 90);
    expect(flows[1].outageMs).to.be.within(6, 15);
  });

  it('call a parallel link secondary', async () => {
    const { flows } = await sameOnBmv2(brief(PARALLEL_FEEDS, [20], 60));
    expect(flows[0].pathUse.map(({ role }) => role)).to.deep.equal(['primary', 'secondary']);
  });

  it("follow a path given by hand, in a copy of the first release's program", async () => {
    const document = {
      protection: 'mofrr',
      p4: RELEASED,
      links: links('S-M S-B B-M M-C C-S:100'),
      flows: [channel('S', 'M', { secondaryPaths: [['M', 'C', 'S']] }), { from: 'S', to: 'B' }],
      events: [fail(20, 'S', 'M')],
    };
    const { flows } = await sameOnBmv2(brief(document, [20], 60));
    expect(lastPath(flows[0]).join(' ')).to.equal('S C M');
    expect(flows[1].lost).to.equal(0);
  });
});
