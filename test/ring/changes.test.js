import { expect } from 'chai';
import { loadScenario } from '#src/schemes/scenarios.js';
import { cycle, lastPath, links, names, ringScenario, run, story } from '../support/rings.js';

const allPairs = (nodes) => nodes.flatMap((from) => nodes.filter((to) => to !== from).map((to) => ({ from, to })));
const totalLost = ({ flows }) => flows.reduce((sum, flow) => sum + flow.lost, 0);

/** Links are long, so that packets are in flight whenever the tables change. */
function change(document) {
  const timing = { defaults: { delay: '1ms' }, detection: { waitToRestore: '10ms' }, controller: { delay: '5ms' } };
  return run(ringScenario(6, { ...timing, flows: allPairs(names(6)), duration: '250ms', ...document }));
}

describe('a ring change', () => {
  it('takes in a new switch and master with no loss', async () => {
    const result = await change({
      nodes: [...names(6), { name: 'X', mastership: 3 }],
      links: [...cycle(names(6)), ...links('R1-X X-R2')],
      flows: [...allPairs(names(6)), { from: 'X', to: 'R0', start: '100ms' }, { from: 'R3', to: 'X', start: '100ms' }],
      events: [{ at: '20ms', join: { node: 'X' } }],
    });
    expect(totalLost(result)).to.equal(0);
    expect(result.details.rings).to.deep.equal([
      { id: 1, master: 'X', clockwise: ['X', 'R2', 'R3', 'R4', 'R5', 'R0', 'R1'], express: [['R1', 'R2']] },
    ]);
    expect(story(result.flow['R0-R2'])).to.deep.equal(['primary: R0 R1 R2', 'new ring: R0 R1 X R2']);
    expect(result.flow['R3-R5'].paths).to.have.length(1);
  });

  it('lets the master leave with no loss, and closes the ring over an express link', async () => {
    const result = await change({
      links: [...cycle(names(6)), { between: ['R5', 'R1'], ring: 'express' }],
      flows: allPairs(names(6).slice(1)),
      events: [{ at: '20ms', leave: { node: 'R0', drain: '20ms' } }],
    });
    expect(totalLost(result)).to.equal(0);
    expect(result.details.rings).to.deep.equal([{ id: 1, master: 'R1', clockwise: names(6).slice(1), express: [] }]);
  });

  it('leaves a half-ring when a link goes, with no loss', async () => {
    const result = await change({ events: [{ at: '20ms', leave: { link: ['R2', 'R3'], drain: '20ms' } }] });
    expect(totalLost(result)).to.equal(0);
    expect(result.details.unprotected[0].reason).to.match(/half-ring.* from R2 to R3/);
    expect(lastPath(result.flow['R2-R3'])).to.equal('R2 R1 R0 R5 R4 R3');
  });

  it('protects a half-ring once a new link closes it', async () => {
    const events = [
      { at: '20ms', join: { link: ['R5', 'R0'] } },
      { at: '150ms', fail: { link: ['R2', 'R3'] } },
    ];
    const { flows, details } = await change({ events });
    expect(details.unprotected).to.deep.equal([]);
    for (const { name, outages, recovered } of flows) {
      expect(recovered && outages.every(({ startMs }) => startMs > 140), name).to.equal(true);
    }
  });

  it('uses a link that joins a bundle', async () => {
    const result = await change({
      links: [...cycle(names(6)), { between: ['R1', 'R2'], name: 'new' }],
      events: [{ at: '20ms', join: { link: 'new' } }],
    });
    expect(totalLost(result)).to.equal(0);
    expect(result.links.filter(({ link }) => link === 'new')).to.have.length(2);
  });

  it('closes a broken ring as a smaller one, which survives a second failure', async () => {
    const { flow, details } = await run(await loadScenario('ring-express'));
    expect(details.rings[0].clockwise).to.deep.equal(['R0', ...names(8).slice(2)]);
    expect(story(flow.voice).at(-1)).to.equal('new ring: R7 R0 R2');
    expect(lastPath(flow.video)).to.equal('R3 R2 R0 R7 R6 R5');
    for (const { outages, outageMs } of [flow.voice, flow.video]) {
      expect(outages).to.have.length(1);
      expect(outageMs).to.be.within(6, 14);
    }
  });

  it('goes back to the whole ring when the failure is repaired', async () => {
    const { details, flows } = await change({
      reconverge: '10ms',
      links: [...cycle(names(6)), ...links('R0-R2')],
      events: [
        { at: '20ms', fail: { link: ['R0', 'R1'] } },
        { at: '100ms', restore: { link: ['R0', 'R1'] } },
      ],
    });
    expect(details.rings[0]).to.deep.include({ clockwise: names(6), express: [['R0', 'R2']] });
    for (const { name, outages } of flows)
      expect(
        outages.filter(({ startMs }) => startMs > 35),
        name,
      ).to.deep.equal([]);
  });

  it('is not made for a failure, unless the scenario asks to reconverge', async () => {
    const { details, timeline } = await change({
      links: [...cycle(names(6)), ...links('R0-R2')],
      events: [{ at: '20ms', fail: { node: 'R1' } }],
    });
    expect(details.rings[0].clockwise).to.deep.equal(names(6));
    expect(timeline.filter(({ kind }) => kind === 'ring')).to.deep.equal([]);
  });
});
