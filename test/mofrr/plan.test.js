import { expect } from 'chai';
import { InputError } from '#src/common/errors.js';
import { mofrrScheme } from '#src/schemes/mofrr/index.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { channel, FIGURE_2, links, planOf, treesOf, twoPaths } from '../support/mofrr.js';

async function builtIn(name, overrides) {
  return mofrrScheme.plan(await loadScenario(name, overrides), 'v1model');
}

const vectorsOn = ({ joins }) => joins.map(({ vectors }) => vectors.map(({ type, owner }) => `${type} ${owner}`));

describe('MoFRR plan', () => {
  describe('RFC 9860', () => {
    for (const [flow, primary, secondary, vectors] of [
      ['S1', 'R3 R2 R1', 'R3 R4 R1', []],
      ['S2', 'R3 R2', 'R3 R4 R1 R2', ['0 R1']],
      ['S3', 'R3 R2 R5', 'R3 R7 R6 R5', ['0 R6', '4 R5']],
    ]) {
      it(`Figure 1: the secondary Join for ${flow} goes ${secondary}`, async () => {
        const tree = (await builtIn('rfc9860-fig1')).toJson({}).trees.find((one) => one.flow === flow);
        expect(tree).to.deep.include({ receiver: 'R3', primary: primary.split(' '), secondary: secondary.split(' ') });
        expect(vectorsOn(tree)[0]).to.deep.equal(vectors);
      });
    }

    it('Figure 1: LFA has an answer for S1 only, and ECMP for none', async () => {
      const statuses = async (secondary) =>
        (await builtIn('rfc9860-fig1', { mofrr: { secondary } })).toJson({}).trees.map(({ status }) => status);
      expect(await statuses('lfa')).to.deep.equal(['protected', 'unprotected', 'unprotected']);
      expect(await statuses('ecmp')).to.deep.equal(['unprotected', 'unprotected', 'unprotected']);
    });

    it('Figure 1: protecting only the link sends S3 through R2 again', async () => {
      const { trees } = (await builtIn('rfc9860-fig1', { protect: 'link' })).toJson({});
      expect(trees[2]).to.deep.include({ secondary: ['R3', 'R4', 'R1', 'R2', 'R5'], protects: 'link' });
    });

    it('Figures 2, 4 and 5: each vector is removed by its owner', async () => {
      const { trees } = (await builtIn('rfc9860-fig2')).toJson({});
      expect(trees).to.have.length(2);
      for (const tree of trees) {
        expect(tree.primary).to.deep.equal(['R6', 'R2', 'R1']);
        expect(tree.secondary).to.deep.equal(['R6', 'R5', 'R4', 'R3', 'R2', 'R1']);
        expect(vectorsOn(tree)).to.deep.equal([['0 R4', '4 R3'], ['0 R4', '4 R3'], ['4 R3'], [], []]);
      }
    });

    it('Figure 2: reports what the feeds share, and what the second costs', async () => {
      const { trees, channels } = (await builtIn('rfc9860-fig2')).toJson({});
      expect(trees[0].shared).to.deep.equal({ links: ['R1-R2'], nodes: ['R2'] });
      expect(channels[0].extraLinks.map(String)).to.have.members(['R2,R3', 'R3,R4', 'R4,R5', 'R5,R6']);
      expect(channels[0].extraBandwidthBps).to.equal(4 * 1000 * 128 * 8);
    });

    it('prints each hop with its vectors', async () => {
      const plan = await builtIn('rfc9860-fig2');
      const text = (await plan.toText({})).join('\n');
      expect(text).to.match(/secondary +-1 +R6 -> R5 .*type 0 10.255.0.4 \(R4\), type 4 \S+ \(R4 to R3\)/);
      expect(text).to.match(/-4 +R3 -> R2 +\S+ +none/);
      expect((await plan.toText({ node: 1 }))[1]).to.match(/^tv .* R1 +- +R6, R3$/);
    });
  });

  it('takes the equal-cost next hop that diverges most (RFC 7431 3.1)', () => {
    const { M } = treesOf({
      links: links('M-A M-B M-C A-X B-X C-Y X-S Y-S'),
      flows: [channel('S', 'M', { secondary: 'ecmp' })],
    });
    expect(M).to.deep.include({ primary: ['M', 'A', 'X', 'S'], secondary: ['M', 'C', 'Y', 'S'] });
  });

  it('uses a parallel link', () => {
    const { M } = treesOf({ links: links('S-M S-M'), flows: [channel('S', 'M')] });
    expect(M).to.deep.include({ secondary: ['M', 'S'], protects: 'link', shared: { links: [], nodes: [] } });
  });

  it('avoids a shared-risk group', () => {
    const wires = links('S-M S-A A-M S-B:30 B-M');
    for (const index of [0, 1]) wires[index].srlg = 'duct';
    const { M } = treesOf({ protect: 'srlg', links: wires, flows: [channel('S', 'M')] });
    expect(M).to.deep.include({ secondary: ['M', 'B', 'S'], protects: 'srlg' });
  });

  it('says which failures each selector is blind to', () => {
    const exposed = (select) => treesOf({ links: twoPaths(), flows: [channel('S', 'M', { select })] }).M.exposed;
    expect(exposed('link')).to.deep.equal({ links: ['A-B', 'S-A'], nodes: ['A'] });
    expect(exposed('silence')).to.deep.equal({ links: [], nodes: [] });
  });

  describe('Joins that get in each other’s way', () => {
    it('lets a Join without vectors win, and calls what it overrules inactive', () => {
      const document = { links: FIGURE_2, flows: [channel('R1', ['R6', 'R5'])] };
      const { R6, R5 } = treesOf(document);
      expect(R6).to.deep.include({ status: 'inactive', secondary: [], intended: ['R6', 'R5', 'R4', 'R3', 'R2', 'R1'] });
      expect(R6.reason).to.equal('at R5 a Join without vectors wins over its own');
      expect(R5.status).to.equal('protected');
      expect(planOf(document).warnings.join()).to.contain('tv to R6 is inactive');
    });

    it('settles a conflict for the neighbour with the lower address (RFC 7891 section 7)', () => {
      const winner = (ring) => {
        const trees = treesOf({ links: links(ring), flows: [channel('S', ['L', 'R'])] });
        const [loser] = Object.values(trees).filter(({ status }) => status === 'inactive');
        expect(loser.reason).to.match(/^at X its vectors lose a conflict/);
        return Object.values(trees).find(({ status }) => status === 'protected').receiver;
      };
      // Addresses rise with a link's place in the file.
      expect(winner('S-A A-B B-L L-X X-R R-C C-D D-S')).to.equal('L');
      expect(winner('S-A A-B B-L X-R L-X R-C C-D D-S')).to.equal('R');
    });

    it('discards vectors at a switch that does not support them', () => {
      const { R6 } = treesOf({
        nodes: ['R1', 'R2', 'R3', { name: 'R4', vectors: false }, 'R5', 'R6'],
        links: FIGURE_2,
        flows: [channel('R1', 'R6')],
      });
      expect(R6).to.include({ status: 'inactive', reason: 'at R4 its vectors are not supported, and are discarded' });
    });

    it('comes to rest when discarded vectors send a Join round in a circle', () => {
      // C's plain Join comes back to A and overrules the very Join that caused it.
      const { M } = treesOf({
        nodes: ['S', 'M', 'A', 'B', { name: 'C', vectors: false }],
        links: [...links('S-M M-A A-B B-C C-S:100'), { between: ['C', 'A'], metric: [10, 100] }],
        flows: [channel('S', 'M')],
      });
      expect(M).to.include({
        status: 'inactive',
        reason: 'at A Joins kept overruling each other, so vectors are ignored',
      });
    });
  });

  it('says why a receiver is unprotected', () => {
    const { A, C } = treesOf({ links: links('S-A B-C'), flows: [channel('S', ['A', 'C'])] });
    expect(A).to.deep.include({ secondary: [], reason: 'there is no way round its upstream link' });
    expect(C).to.deep.include({ primary: [], reason: 'it has no path to the source' });
  });

  it('widens the window to cover unequal delays', () => {
    const flows = [channel('S', 'M', { select: 'first-copy', rate: '10000pps' })];
    expect(planOf({ links: twoPaths({ secondary: '90ms' }), flows }).toJson({}).channels[0].window).to.equal(2048);
  });

  describe('refuses', () => {
    const tv = (changes) => channel('S', 'M', changes);
    const many = Array.from({ length: 257 }, (_, n) => tv({ name: `c${n}`, group: `232.1.${n >> 8}.${n & 255}` }));
    const line = Array.from({ length: 254 }, (_, n) => ({ between: [`N${n}`, `N${n + 1}`] }));
    for (const [title, document, message] of [
      ['two flows of one channel', { flows: [tv(), tv({ name: 'twin' })] }, 'has the source and group of "tv"'],
      ['a selector on a unicast flow', { flows: [{ from: 'S', to: 'M', select: 'link' }] }, 'is for multicast'],
      ['a link-local IPv4 group', { flows: [tv({ group: '224.0.0.13' })] }, 'which routers do not forward'],
      ['a link-local IPv6 group', { flows: [tv({ group: 'ff32::8000:1' })] }, 'which routers do not forward'],
      ['first-copy without RTP', { flows: [tv({ select: 'first-copy', rtp: false })] }, 'compares RTP sequence'],
      [
        'a window that is too small',
        { links: twoPaths({ secondary: '300ms' }), flows: [tv({ select: 'first-copy', window: 256 })] },
        'which is 300 packets, and a window of 256',
      ],
      [
        'a subscriber that is no receiver',
        { flows: [tv()], events: [{ at: '1ms', subscribe: { flow: 'tv', receiver: 'A' } }] },
        '"A", which is not among the receivers',
      ],
      ['more channels than a switch has room for', { flows: many }, 'flow "c256" does not fit in M'],
      ['a path longer than a TTL', { links: line, flows: [channel('N0', 'N254')] }, 'a path of 254 links to N254'],
    ]) {
      it(title, () => expect(() => planOf({ links: twoPaths(), ...document })).to.throw(InputError, message));
    }
  });
});
