// The MoFRR cases that no built-in scenario shows. Each run is also held to the embedded one.
import { expect } from 'chai';
import { requireBmv2 } from '../support/bmv2-switch.js';
import { channel, fail, FIGURE_2, restore, scenarioOf, twoPaths } from '../support/mofrr.js';
import { lastPath, sameOnBmv2 } from '../support/real.js';

const GROUPS = { ipv4: '232.1.1.', ipv6: 'ff3e::8000:' };
const SELECTORS = ['first-copy', 'link', 'silence'];

const run = (document) => sameOnBmv2(scenarioOf({ detection: { waitToRestore: '20ms' }, ...document }));

describe('MoFRR on BMv2', () => {
  before(requireBmv2);

  describe('in RFC 9860 Figure 2', () => {
    let result;
    const flow = (name) => result.flows.find((one) => one.name === name);

    before(async () => {
      const flows = Object.entries(GROUPS).flatMap(([family, prefix]) =>
        SELECTORS.map((select, index) =>
          channel('R1', 'R6', { name: `${select} ${family}`, group: `${prefix}${index + 1}`, select }),
        ),
      );
      const events = [fail(30, 'R2', 'R6'), restore(60, 'R2', 'R6')];
      result = await run({ links: FIGURE_2, flows, events, duration: '120ms' });
    });

    it('builds the trees from real Joins', () => {
      expect(result.details.pim).to.deep.equal({ joins: 6 * result.flows.length, prunes: 0 });
      for (const { secondary } of result.details.trees) expect(secondary.join(' ')).to.equal('R6 R5 R4 R3 R2 R1');
    });

    for (const family of Object.keys(GROUPS)) {
      it(`first-copy loses and duplicates nothing over ${family}`, () => {
        expect(flow(`first-copy ${family}`)).to.include({ received: 120, duplicated: 0 });
      });

      for (const select of ['link', 'silence']) {
        it(`${select} switches to the secondary feed over ${family}, and back`, () => {
          const one = flow(`${select} ${family}`);
          expect(one.outageMs).to.be.within(7, 14);
          expect(one.paths.map((path) => path.join(' '))).to.deep.equal(['R1 R2 R6', 'R1 R2 R3 R4 R5 R6']);
          expect(lastPath(one)).to.deep.equal(['R1', 'R2', 'R6']);
        });
      }
    }
  });

  const channels = (...settings) =>
    settings.map((keys, index) => channel('S', 'M', { name: `c${index}`, group: `232.1.1.${index + 1}`, ...keys }));

  it('sees a failure far upstream by silence and not by link, and stays if it is not revertive', async () => {
    const { flows } = await run({
      links: twoPaths(),
      flows: channels({ select: 'link' }, { select: 'silence', silence: '20ms', revertive: false }),
      events: [{ at: '5ms', disconnect: 'controller' }, fail(20, 'S', 'A'), restore(60, 'S', 'A')],
      duration: '120ms',
    });
    expect(flows[0].lost).to.be.within(39, 41);
    expect(flows[1].outageMs).to.be.within(19, 21);
    expect(lastPath(flows[1])).to.deep.equal(['S', 'C', 'D', 'M']);
  });

  it('repeats packets from a lagging secondary only if the stream is not read as RTP', async () => {
    const { flows } = await run({
      links: twoPaths({ secondary: '30ms' }),
      flows: channels({ select: 'link' }, { select: 'link', rtp: false }),
      events: [fail(50, 'B', 'M')],
      duration: '100ms',
    });
    expect(flows[0]).to.include({ lost: 0, duplicated: 0 });
    expect(flows[1].duplicated).to.be.within(16, 21);
  });

  it('fills the gaps of each feed from the other across a restart, and does not flap in a pause', async () => {
    const { flows, timeline } = await run({
      links: twoPaths({ secondary: '5ms' }),
      flows: channels({ select: 'first-copy' }, { select: 'silence' }),
      events: [
        { at: '10ms', pause: 'c1' },
        fail(20, 'A', 'B'),
        { at: '25ms', restart: 'c0' },
        restore(30, 'A', 'B'),
        fail(50, 'C', 'D'),
        restore(60, 'C', 'D'),
        { at: '80ms', resume: 'c1' },
      ],
      duration: '110ms',
    });
    for (const flow of flows) expect(flow).to.include({ lost: 0, duplicated: 0 });
    expect(flows[0].reordered).to.be.above(0);
    expect(timeline.filter(({ kind }) => kind === 'selected')).to.deep.equal([]);
  });
});
