// The ring features that no built-in scenario shows. Each run is also held to the embedded one.
import { expect } from 'chai';
import { requireBmv2 } from '../support/bmv2-switch.js';
import { sameOnBmv2 } from '../support/real.js';
import { crossings, cycle, lastPath, links, names, ringScenario, story } from '../support/rings.js';

const ring = (document) => sameOnBmv2(ringScenario(5, document));
const link = ['R1', 'R2'];
const CUT = { at: '20ms', fail: { link } };
const CROSSING = [{ from: 'R0', to: 'R2' }];

describe('a ring on BMv2', () => {
  before(requireBmv2);

  // A packet from R0 for dead R2 is wrapped at R1, and again at R3.
  for (const [guard, perPacket] of [
    ['ttl-2n', 10],
    ['ttl-exact', 1 + 4],
    ['label', 1 + 3],
    ['off', 254],
  ]) {
    it(`lets a packet for a dead anchor cross ${perPacket} links under the guard ${guard}`, async () => {
      const result = await ring({
        ring: { guard, steering: false },
        flows: [{ from: 'R0', to: 'R2', rate: '200pps', start: '20ms', stop: '35ms' }],
        events: [{ at: '1ms', fail: { node: 'R2' } }],
        duration: '40ms',
      });
      expect(crossings(result)).to.equal(3 * perPacket);
    });
  }

  it('lets the longest wrap arrive, and leaves it wrapped without steering', async () => {
    const { flows } = await ring({
      ring: { guard: 'ttl-exact', steering: false, direction: 'clockwise' },
      flows: [{ from: 'R0', to: 'R4' }],
      events: [{ at: '10ms', fail: { link: ['R3', 'R4'] } }],
      duration: '50ms',
    });
    expect(story(flows[0])).to.deep.equal(['primary: R0 R1 R2 R3 R4', 'wrap: R0 R1 R2 R3 R2 R1 R0 R4']);
  });

  it('balances IPv6 flows over the two directions', async () => {
    const flows = names(8).map((name) => ({ name, from: 'R0', to: 'R2', rate: '100pps', family: 'ipv6' }));
    const result = await ring({ ring: { direction: 'balanced' }, flows, duration: '30ms' });
    expect(new Set(result.flows.map(lastPath)).size).to.equal(2);
  });

  it('steers once indications get through, and reverts after the repair', async () => {
    const { flows } = await ring({
      flows: CROSSING,
      detection: { waitToRestore: '20ms' },
      controller: { delay: '0ms' },
      events: [
        { at: '0ms', indications: 'drop' },
        CUT,
        { at: '60ms', indications: 'pass' },
        { at: '90ms', restore: { link } },
      ],
      duration: '190ms',
    });
    expect(flows[0].pathUse.map(({ role }) => role)).to.deep.equal(['primary', 'wrap', 'steer']);
    expect(flows[0].pathUse[2].spansMs[0][0]).to.be.within(60, 75);
    expect(lastPath(flows[0])).to.equal('R0 R1 R2');
  });

  it('wraps traffic that an old indication steers into a new failure', async () => {
    const { flows } = await ring({
      flows: CROSSING,
      detection: { waitToRestore: '0ms' },
      events: [CUT, { at: '60ms', restore: { link } }, { at: '66ms', fail: { link: ['R3', 'R4'] } }],
      duration: '160ms',
    });
    expect(flows[0].outageMs).to.be.below(14);
    expect(lastPath(flows[0])).to.equal('R0 R1 R2');
  });

  it('moves a broken LSP, and moves it back when it is mended', async () => {
    const fault = { anchor: 'R2', direction: 'clockwise', node: 'R1' };
    const { flows } = await ring({
      ring: { oamInterval: '10ms' },
      controller: { delay: '1ms' },
      flows: [{ ...CROSSING[0], rate: '250pps' }],
      events: [
        { at: '20ms', breakLsp: fault },
        { at: '100ms', mendLsp: fault },
      ],
      duration: '220ms',
    });
    expect(story(flows[0])).to.deep.equal(['primary: R0 R1 R2', 'steer: R0 R4 R3 R2']);
    expect(lastPath(flows[0])).to.equal('R0 R1 R2');
  });

  it('protects two rings that share the failed link', async () => {
    const ringIds = { R0: [1, 2], R1: [1, 2], A: 1, C: 2 };
    const { flows } = await ring({
      nodes: Object.entries(ringIds).map(([name, ring]) => ({ name, ring })),
      links: links('R0-R1 R1-A A-R0 R1-C C-R0'),
      flows: ['R0 R1', 'R1 R0', 'A C'].map((pair) => ({ from: pair.split(' ')[0], to: pair.split(' ')[1] })),
      events: [{ at: '10ms', fail: { link: ['R0', 'R1'] } }],
      duration: '50ms',
    });
    expect(flows.map(({ recovered }) => recovered)).to.deep.equal([true, true, true]);
  });

  it('takes in a switch and lets a link go, with no loss', async () => {
    const { flows, details } = await ring({
      links: [...cycle(names(5)), ...links('R0-X X-R1')],
      detection: { waitToRestore: '10ms' },
      controller: { delay: '5ms' },
      flows: ['R0 R1', 'R4 R0', 'R2 R3'].map((pair) => ({
        from: pair.split(' ')[0],
        to: pair.split(' ')[1],
        rate: '500pps',
      })),
      events: [
        { at: '20ms', join: { node: 'X' } },
        { at: '200ms', leave: { link: ['R2', 'R3'], drain: '150ms' } },
      ],
      duration: '400ms',
    });
    expect(flows.map(({ lost }) => lost)).to.deep.equal([0, 0, 0]);
    expect(details.rings[0].clockwise).to.include('X');
  });
});
