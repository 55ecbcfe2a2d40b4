import { expect } from 'chai';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { requireBmv2 } from '../support/bmv2-switch.js';
import { lastPath, sameOnBmv2 } from '../support/real.js';
import { HASTY_OAM, HUB_UPLINK, TWO_RINGS } from '../support/repair-cases.js';

/** The case with its failures brought forward, so that a slowed run is soon over. */
function brief(document, events = document.events, duration = '80ms') {
  return scenarioFromDocument({ ...document, events: events.map((event) => ({ ...event, at: '31.5ms' })), duration });
}

describe('traffic that leaves a ring on BMv2', () => {
  before(requireBmv2);

  it("goes to the other hub when a hub's exit link fails", async () => {
    const { flows } = await sameOnBmv2(brief(HUB_UPLINK));
    expect(lastPath(flows[0]).join(' ')).to.equal('X H1 H2 Z');
    for (const { outageMs } of flows) expect(outageMs).to.be.within(6, 15);
  });

  it('takes the second link between two rings when the switch behind the first fails', async () => {
    const { flows } = await sameOnBmv2(brief(TWO_RINGS));
    for (const flow of flows) expect(lastPath(flow).join(' ')).to.match(/A1 B1|B1 A1/);
    for (const { outageMs } of flows) expect(outageMs).to.be.at.most(15);
  });

  it('does not circle when both exits are dead', async () => {
    const events = ['H1', 'H2'].map((hub) => ({ fail: { link: [hub, 'Z'] } }));
    const flows = [{ from: 'X', to: 'Z', start: '60ms', stop: '70ms' }];
    const { links } = await sameOnBmv2(brief({ ...HUB_UPLINK, ring: { guard: 'off' }, flows }, events));
    expect(links.map(({ from, to, packets }) => `${from} ${to} ${packets}`)).to.have.members(['X H1 10', 'H1 H2 10']);
  });

  it('has no LSP called broken on a long ring, at the multiplier that the refusal advises', async () => {
    const document = {
      ...HASTY_OAM,
      ring: { ...HASTY_OAM.ring, oamMultiplier: 8 },
      flows: HASTY_OAM.flows.slice(0, 2),
    };
    const { timeline } = await sameOnBmv2(brief(document, document.events, '100ms'));
    expect(timeline.filter(({ kind }) => kind === 'detected').map(({ text }) => text)).to.have.members([
      'R4 finds link R4-R5 down',
      'R5 finds link R4-R5 down',
    ]);
  });
});
