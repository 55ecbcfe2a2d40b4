import { expect } from 'chai';
import { emulate } from '#src/library/emulate.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { cut, HAIRPIN, linksOf, pathsOf, planJsonOf, run } from '../support/sr.js';

const [PRIMARY, BY_HAIRPIN, DIRECT] = ['S U R D', 'S U R U Q D', 'S U Q D'];
const FIGURE = { protection: 'erp', links: HAIRPIN, flows: [{ from: 'S', to: 'D' }] };

/** R's repair goes back through both U1 and U2. */
const CHAIN = linksOf('U2-U1, U1-R, R-D, U2-Q, Q-D 35');

function repairPoints(document) {
  const { remoteRepairs } = planJsonOf({ protection: 'erp', ...document });
  return remoteRepairs.filter(({ plr, destination }) => plr === 'R' && destination === 'D');
}

/** Many slow flows, so that a share of them means something. */
const manyFlows = (from, count, more = {}) =>
  Array.from({ length: count }, (_, index) => ({ name: `${from}-${index}`, from, to: 'D', rate: '100pps', ...more }));

/** The share of the flows whose packets arrived by a path through Q at that time. */
function divertedAt({ flows }, ms) {
  const isDiverted = ({ paths, pathUse }) =>
    paths.some(
      (path, index) => path.includes('Q') && pathUse[index].spansMs.some(([first, last]) => first <= ms && ms <= last),
    );
  return flows.filter(isDiverted).length / flows.length;
}

describe('remote protection', () => {
  it("has U as the only repair point of the draft's figure", () => {
    expect(repairPoints({ links: HAIRPIN })).to.deep.equal([
      { prr: 'U', destination: 'D', plr: 'R', link: 'R-D', protects: 'link', via: 'Q', segments: [], cost: 35 },
    ]);
  });

  it('has none where there is an LFA', () => {
    expect(repairPoints({ links: linksOf('S-R, R-D, R-Q, Q-D') })).to.deep.equal([]);
  });

  it('needs more than the nearest where its backup hairpins too', async () => {
    expect(repairPoints({ links: CHAIN }).map(({ prr }) => prr)).to.deep.equal(['U1', 'U2']);
    const flows = ['U1', 'U2'].map((from) => ({ from, to: 'D' }));
    const result = await run({ protection: 'erp', links: CHAIN, flows, events: [cut('R', 'D')] });
    expect(result.flows.map((flow) => pathsOf(flow).at(-1))).to.deep.equal(['U1 U2 Q D', 'U2 Q D']);
  });

  it('spares a candidate that a nearer repair point relieves', () => {
    // R would go back by A and B, but from A there is as good a way out that does not touch B.
    const links = linksOf('B-A, A-R, R-D, B-Q, Q-D 35, A-P 10/100, P-D 45');
    const points = repairPoints({ links }).map(({ prr, via }) => `${prr} ${via}`);
    expect(points).to.deep.equal(['A P']);
  });

  for (const arch of ['v1model', 'tna']) {
    describe(`on ${arch}`, () => {
      const runOn = (document) => run({ ...FIGURE, ...document }, { arch });

      it('works with the controller gone, and reverts after recovery', async () => {
        const events = [
          { at: '10ms', disconnect: 'controller' },
          cut('R', 'D'),
          { at: '70ms', restore: { link: ['R', 'D'] } },
        ];
        const {
          flows: [flow],
        } = await runOn({ detection: { waitToRestore: '10ms' }, events, duration: '150ms' });
        expect(pathsOf(flow).filter((path) => path !== BY_HAIRPIN)).to.deep.equal([PRIMARY, DIRECT]);
        expect(flow.pathUse[0].spansMs.at(-1)[1]).to.be.above(148);
        expect(flow.pathUse.at(-1).spansMs.at(-1)[1]).to.be.below(110);
        expect(flow.outages).to.have.length(1);
      });

      it('works when the port reports the failure', async () => {
        const {
          flows: [flow],
        } = await runOn({ detection: { mode: 'port-down' }, events: [cut('R', 'D')] });
        expect(pathsOf(flow).at(-1)).to.equal(DIRECT);
        expect(flow.lost).to.be.at.most(1);
        expect(flow.hairpinnedBytes).to.be.at.most(2 * 128);
      });

      it('is carried by TI-LFA while notifications are lost', async () => {
        const {
          flows: [never],
        } = await runOn({ erp: { notifications: 'drop' }, events: [cut('R', 'D')] });
        expect(pathsOf(never)).to.deep.equal([PRIMARY, BY_HAIRPIN]);

        const events = [
          cut('R', 'D', '10ms'),
          { at: '40ms', notifications: 'drop' },
          { at: '80ms', notifications: 'pass' },
        ];
        const {
          flows: [forAWhile],
        } = await runOn({ controller: { delay: '1ms' }, events });
        const hairpin = forAWhile.pathUse.find(({ role }) => role === 'hairpin');
        expect(hairpin.spansMs.at(-1)[0]).to.be.within(50, 60);
        expect(hairpin.spansMs.at(-1)[1]).to.be.within(80, 86);
        expect(forAWhile.outages).to.have.length(1);
      });

      it('does nothing at a switch that is not deployed, which still relays', async () => {
        for (const switches of [['R'], ['U'], []]) {
          const { flows } = await runOn({ erp: { switches }, events: [cut('R', 'D')] });
          expect(pathsOf(flows[0])).to.deep.equal([PRIMARY, BY_HAIRPIN]);
        }
        const flows = ['U1', 'U2'].map((from) => ({ from, to: 'D' }));
        const result = await runOn({ links: CHAIN, flows, erp: { switches: ['R', 'U2'] }, events: [cut('R', 'D')] });
        expect(result.flows.map((flow) => pathsOf(flow).at(-1))).to.deep.equal(['U1 R U1 U2 Q D', 'U2 Q D']);
      });

      it('splits flows in proportion to the capacity lost, once, and adjusts', async () => {
        const degrade = (at, capacity) => ({ at, degrade: { link: ['R', 'D'], capacity } });
        const result = await runOn({
          links: CHAIN,
          defaults: { bandwidth: '1Gbps' },
          controller: { delay: '1ms' },
          flows: [...manyFlows('U2', 64), ...manyFlows('U1', 64)],
          events: [
            degrade('20ms', '75%'),
            degrade('80ms', '25%'),
            degrade('140ms', '50%'),
            { at: '210ms', restore: { link: ['R', 'D'] } },
          ],
          duration: '270ms',
        });
        const shares = { 10: 0, 60: 0.25, 120: 0.75, 190: 0.5, 255: 0 };
        for (const [ms, share] of Object.entries(shares))
          expect(divertedAt(result, Number(ms)), `at ${ms} ms`).to.be.closeTo(share, 0.06);
        expect(result.flows.every((flow) => flow.lost === 0)).to.equal(true);
      });
    });
  }

  it('moves flows off a link whose queue grows, with no event and no controller', async () => {
    const links = HAIRPIN.map((link) => (link.between.join() === 'R,D' ? { ...link, bandwidth: '4Mbps' } : link));
    // Frames this small overflow the queue before they exhaust the meter's burst, so it is the queue that is seen.
    const flows = manyFlows('S', 32, { rate: '200pps', size: 100 });
    const document = { ...FIGURE, links, flows, events: [{ at: '1ms', disconnect: 'controller' }], duration: '400ms' };
    const lost = (result) => result.flows.reduce((sum, flow) => sum + flow.congestionLost, 0);
    expect(lost(await run(document))).to.be.above(300);
    const watched = await run({ ...document, erp: { queueLimit: 40 } });
    expect(lost(watched)).to.equal(0);
    expect(divertedAt(watched, 300)).to.be.within(0.1, 0.6);
  });

  it('saves the degraded interconnect from the loss that TI-LFA alone suffers', async () => {
    const lostUnder = async (protection) => {
      const { flows } = await emulate(await loadScenario('dci-degraded', { protection }), { transport: 'in-process' });
      return flows.reduce((sum, flow) => sum + flow.congestionLost, 0);
    };
    expect(await lostUnder('erp')).to.equal(0);
    expect(await lostUnder('ti-lfa')).to.be.above(200);
  });
});
