import { expect } from 'chai';
import { channel, fail, FIGURE_2, links, planOf, restore, run } from '../support/mofrr.js';
import { DEAD_BRANCH, JOIN_DURING_FAILURE } from '../support/repair-cases.js';
import { lastPath } from '../support/rings.js';

const subscribe = (at, receiver) => ({ at: `${at}ms`, subscribe: { flow: 'tv', receiver } });

/** The controller's default delay, which an event and each hop of a Join cost. */
const HOP_MS = 50;

for (const arch of ['v1model', 'tna']) {
  describe(`a receiver that joins while its primary path is dead (${arch})`, () => {
    for (const select of ['link', 'silence', 'first-copy']) {
      it(`takes the secondary feed under ${select}, as soon as that Join has arrived`, async () => {
        const flows = [channel('S', 'R', { select })];
        const result = await run({ ...JOIN_DURING_FAILURE, flows }, { arch });
        expect(result.flows[0]).to.deep.include({ recovered: true, duplicated: 0, paths: [['S', 'B', 'R']] });
        expect(result.flows[0].lost).to.be.closeTo(300 + 3 * HOP_MS, 2);
        expect(result.details.trees[0].reason).to.contain('the secondary feed is its only one');
      });
    }

    for (const [what, subject] of Object.entries({ link: { link: ['S', 'A'] }, switch: { node: 'A' } })) {
      it(`does so when a ${what} further up is dead`, async () => {
        const events = [{ at: '100ms', fail: subject }, subscribe(300, 'R')];
        const { flows } = await run({ ...JOIN_DURING_FAILURE, events }, { arch });
        expect(flows[0].lost).to.be.at.most(300 + 4 * HOP_MS + 2);
      });
    }

    it('passes that feed on, and has both once the link is mended', async () => {
      const { flows, details } = await run(
        {
          links: [...JOIN_DURING_FAILURE.links, ...links('R-T')],
          flows: [channel('S', ['R', 'T'])],
          events: [fail(10, 'A', 'R'), subscribe(50, 'R'), subscribe(50, 'T'), restore(400, 'A', 'R')],
          detection: { waitToRestore: '20ms' },
          duration: '900ms',
        },
        { arch },
      );
      expect(flows.map(lastPath)).to.deep.equal(['S A R', 'S A R T']);
      for (const flow of flows) expect(flow.outages.map(({ startMs }) => startMs)).to.deep.equal([0]);
      for (const flow of flows) expect(flow.lost).to.be.below(300);
      expect(details.trees[0]).to.include({ receiver: 'R', status: 'protected' });
    });
  });
}

describe('MoFRR after reconvergence', () => {
  /** Detection, the controller's delay and `reconverge`. */
  const CONVERGED_MS = [6 + HOP_MS + 20, 14 + HOP_MS + 20];

  it('uses a feed that is already arriving, without waiting for the Prunes of a dead branch', async () => {
    const { flows } = await run(DEAD_BRANCH);
    expect(flows[0].outageMs).to.be.within(...CONVERGED_MS);
    expect(flows[0].outages).to.have.length(1);
  });

  it("does not wait for another receiver's Joins either", async () => {
    const { flows } = await run({
      ...DEAD_BRANCH,
      links: [...DEAD_BRANCH.links, ...links('A-F F-G:30 G-H:30 H-I:30 I-S:1')],
      flows: [channel('S', ['F', 'R'], { secondary: 'none', secondaryPaths: [['R', 'X']] })],
    });
    expect(flows[1].outageMs).to.be.within(...CONVERGED_MS);
    expect(flows[0].outageMs).to.be.closeTo(flows[1].outageMs + 4 * HOP_MS, 2);
  });

  it('takes the secondary feed while a new primary Join goes a third way', async () => {
    const { flows } = await run({
      ...DEAD_BRANCH,
      links: links('S-A A-R S-X:40 X-R:40 S-P P-Q Q-R'),
      flows: [channel('S', 'R', { secondaryPaths: [['R', 'X', 'S']] })],
    });
    expect(flows[0].paths.map((path) => path.join(' '))).to.deep.equal(['S A R', 'S X R', 'S P Q R']);
    expect(flows[0].outageMs).to.be.within(...CONVERGED_MS);
    expect(flows[0].duplicated).to.equal(0);
  });

  it('keeps an old branch until the new one is whole', async () => {
    const { flows } = await run({
      links: links('S-A A-R S-P P-Q Q-R'),
      flows: [channel('S', 'R', { secondary: 'none' })],
      events: [{ at: '10ms', leave: { link: ['A', 'R'], drain: '250ms' } }],
    });
    expect(flows[0]).to.include({ lost: 0, duplicated: 0 });
    expect(lastPath(flows[0])).to.equal('S P Q R');
  });
});

describe('a plan with a receiver that joins later', () => {
  it('does not promise the protection which that Join takes away', async () => {
    const document = {
      links: FIGURE_2,
      flows: [channel('R1', ['R6', 'R5'])],
      events: [subscribe(0, 'R5'), fail(600, 'R2', 'R6')],
      duration: '700ms',
    };
    const { protects, warnings } = planOf(document);
    expect((await run(document)).flows[0].recovered).to.equal(false);
    expect(protects(0, 2, { links: [1] })).to.equal(false);
    expect(warnings.join()).to.contain('Once R5 joins: The protection of tv to R6 is inactive');
  });
});
