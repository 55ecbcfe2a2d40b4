import { expect } from 'chai';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { HASTY_OAM } from '../support/repair-cases.js';
import { planOf, run } from '../support/rings.js';
import { loadText, refusal } from '../support/scenarios.js';

const planWith = (changes) => planOf(scenarioFromDocument({ ...HASTY_OAM, ...changes }));
const SHORT_RING = { defaults: { delay: '100us' } };

describe('a timeout for LSP checks', () => {
  it("is refused if it is shorter than the ring's circuit, and the refusal gives both", async () => {
    const planning = loadText('hasty.json', JSON.stringify({ ...HASTY_OAM, events: [] }, null, 1)).then(planOf);
    expect(await refusal(planning)).to.match(
      /^hasty.json:4:\d+: LSP checks time out after 9.9 ms \(3 x 3.3 ms\), but a circuit of ring 1 takes 12 ms.* to 8 or more/,
    );
  });

  it("is refused if the scenario's failure would outlast it, and warned of if there is none", () => {
    expect(() => planWith(SHORT_RING)).to.throw('a failed link loses them for up to 13.2 ms');
    expect(planWith({ ...SHORT_RING, events: [] }).warnings.join()).to.contain('may have working LSPs called broken');
  });

  it('does not matter with the checks off', () => {
    expect(planWith({ ring: { ...HASTY_OAM.ring, oam: false } }).warnings).to.deep.equal([]);
  });

  it('raises no false alarm at the multiplier that the refusal advises', async () => {
    for (let seed = 1; seed <= 5; seed++) {
      const ring = { ...HASTY_OAM.ring, oamMultiplier: 8 };
      const { timeline, notices } = await run(scenarioFromDocument({ ...HASTY_OAM, ring, seed, duration: '260ms' }));
      expect([...timeline.filter(({ text }) => text.includes('LSP')), ...notices]).to.deep.equal([]);
    }
  });
});
