import { expect } from 'chai';
import { mofrrScheme } from '#src/schemes/mofrr/index.js';
import { channel, fail, FIGURE_2, links, run, treesOf } from '../support/mofrr.js';
import { lastPath } from '../support/rings.js';
import { loadText, refusal } from '../support/scenarios.js';

/** TI-LFA would choose M B S. */
const THREE_WAYS = links('S-M S-B B-M M-C C-D D-S:100');
const given = (text, changes) => [channel('S', 'M', { secondaryPaths: [text.split(' ')], ...changes })];

describe('a secondary path given by hand', () => {
  it('is joined with an Explicit RPF Vector for each hop, and carries the feed', async () => {
    const { flows, details } = await run({ links: THREE_WAYS, flows: given('M C D S'), events: [fail(100, 'S', 'M')] });
    const vectors = details.trees[0].joins.map((join) => join.vectors.map(({ type, owner }) => `${type} ${owner}`));
    expect(vectors).to.deep.equal([['4 D', '4 S'], ['4 D', '4 S'], ['4 S']]);
    expect(lastPath(flows[0])).to.equal('S D C M');
    expect(flows[0].outageMs).to.be.within(6, 14);
  });

  it('has no vectors for the last hops, which routing takes anyway, and may leave them out', () => {
    for (const path of ['R6 R5 R4 R3 R2 R1', 'R6 R5 R4 R3']) {
      const { R6 } = treesOf({ links: FIGURE_2, flows: [channel('R1', 'R6', { secondaryPaths: [path.split(' ')] })] });
      expect(R6.secondary.join(' ')).to.equal('R6 R5 R4 R3 R2 R1');
      expect(R6).not.to.have.property('reason');
      expect(R6.joins[0].vectors.map(({ owner }) => owner)).to.deep.equal(['R4', 'R3']);
    }
  });

  it("takes the parallel link that is not the primary's", () => {
    const { M } = treesOf({ links: links('S-M S-M'), flows: given('M S', { secondary: 'none' }) });
    expect(M).to.deep.include({ status: 'protected', shared: { links: [], nodes: [] } });
  });

  it('is not called protection if it stops where routing leads back', () => {
    const { M } = treesOf({ links: THREE_WAYS, flows: given('M C') });
    expect(M.status).to.equal('inactive');
  });

  it('gives way to the computed one when reconvergence takes a link from it', async () => {
    const events = [fail(10, 'C', 'D'), fail(500, 'S', 'M')];
    const document = { links: THREE_WAYS, flows: given('M C D S'), events, reconverge: '20ms', duration: '600ms' };
    const { flows } = await run(document);
    expect(lastPath(flows[0])).to.equal('S B M');
    expect(flows[0].outageMs).to.be.at.most(14);
  });

  for (const [paths, column, message] of [
    ['[S, B, M]', 23, "starts at S. List it from a receiver's switch"],
    ['[M, B], [M, C]', 31, 'is the second from M'],
    ['[M, C, S]', 29, 'goes from C to S, but no link joins them'],
    ['[M, C, M]', 29, 'comes back to M'],
    ['[M, B, S, D]', 32, 'goes on past S'],
    ['[M, S]', 26, 'starts on the link from M to S, which the primary Join takes'],
    ['[M, C, D]', 23, 'needs RPF Vectors, and M has "vectors: false"'],
  ]) {
    it(`is refused as ${paths}`, async () => {
      const text = `protection: mofrr
nodes: [S, { name: M, vectors: false }, B, C, D]
links: ${JSON.stringify(THREE_WAYS)}
flows:
  - name: tv
    from: S
    to: M
    group: 232.1.1.1
    secondaryPaths: [${paths}]`;
      const planning = loadText('given.yaml', text).then((scenario) => mofrrScheme.plan(scenario, 'v1model'));
      expect(await refusal(planning)).to.contain(`given.yaml:9:${column}: a secondary path of flow "tv" ${message}`);
    });
  }
});
