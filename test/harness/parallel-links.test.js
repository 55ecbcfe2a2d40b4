import { expect } from 'chai';
import { links, run } from '../support/mofrr.js';
import { PARALLEL_FEEDS } from '../support/repair-cases.js';
import { story } from '../support/rings.js';

const switches = ({ timeline }) => timeline.filter(({ kind }) => kind === 'switched').map(({ text }) => text);

describe('packets that move to a parallel link', () => {
  it('are on the secondary feed under mofrr', async () => {
    const result = await run(PARALLEL_FEEDS);
    const [flow] = result.flows;
    expect(story(flow)).to.deep.equal(['primary: S R', 'secondary: S R']);
    expect(flow.pathUse.map(({ packets }) => packets)).to.deep.equal([200, 100 - flow.lost]);
    expect(switches(result)).to.deep.equal(['R takes tv from another feed (secondary)']);
  });

  for (const [protection, role] of Object.entries({ 'ti-lfa': 'local repair', controller: 'backup' })) {
    it(`are on a ${role} under ${protection}, from the switch that moved them`, async () => {
      const result = await run({
        protection,
        links: links('P-S S-R S-R:20 R-Q'),
        flows: [{ name: 'call', from: 'P', to: 'Q' }],
        events: [{ at: '50ms', fail: { link: 'S-R#1' } }],
      });
      expect(story(result.flows[0])).to.deep.equal(['primary: P S R Q', `${role}: P S R Q`]);
      expect(result.flows[0].pathUse.map(({ metric }) => metric)).to.deep.equal([30, 40]);
      expect(switches(result)).to.deep.equal([`S sends call to R (${role})`]);
    });
  }
});
