// The ring features that no built-in scenario shows, on real switches. Hellos are slow, so that a busy host fakes no
// failure, and nothing here depends on how long anything took.
import { expect } from 'chai';
import { crossings, cycle, lastPath, links, names, ringScenario, run } from '../support/rings.js';

const onBmv2 = (document) =>
  run(ringScenario(5, { detection: { interval: '50ms' }, duration: '2s', ...document }), { target: 'bmv2' });
const slowFlow = (from, to, keys) => ({ from, to, rate: '100pps', ...keys });

describe('a ring on BMv2', function () {
  this.timeout(120_000);

  // A packet from R0 for dead R2 is wrapped at R1, and again at R3.
  for (const [guard, perPacket] of [
    ['ttl-2n', 10],
    ['ttl-exact', 1 + 4],
    ['label', 1 + 3],
    ['off', 254],
  ]) {
    it(`lets a packet for a dead anchor cross ${perPacket} links under the guard ${guard}`, async () => {
      const result = await onBmv2({
        ring: { guard, steering: false },
        flows: [slowFlow('R0', 'R2', { start: '1s', stop: '1030ms' })],
        events: [{ at: '10ms', fail: { node: 'R2' } }],
      });
      expect(crossings(result)).to.equal(3 * perPacket);
    });
  }

  it('balances IPv6 flows over the two directions as the embedded switch does', async () => {
    const flows = names(8).map((name) => slowFlow('R0', 'R2', { name, family: 'ipv6' }));
    const document = { ring: { direction: 'balanced' }, flows, duration: '100ms' };
    const paths = (await onBmv2(document)).flows.map(lastPath);
    expect(new Set(paths).size).to.equal(2);
    expect(paths).to.deep.equal((await run(ringScenario(5, document))).flows.map(lastPath));
  });

  it('steers once indications get through, and reverts after the repair', async () => {
    const link = ['R1', 'R2'];
    const { flows } = await onBmv2({
      flows: [slowFlow('R0', 'R2')],
      events: [
        { at: '0ms', indications: 'drop' },
        { at: '300ms', fail: { link } },
        { at: '1200ms', indications: 'pass' },
        { at: '2s', restore: { link } },
      ],
      duration: '3500ms',
    });
    expect(flows[0].pathUse.map(({ role }) => role)).to.deep.equal(['primary', 'wrap', 'steer']);
    expect(flows[0].pathUse[2].spansMs[0][0]).to.be.above(1200);
    expect(lastPath(flows[0])).to.equal('R0 R1 R2');
  });

  it('takes in a switch and lets a link go, with no loss', async () => {
    const { flows, details } = await onBmv2({
      links: [...cycle(names(5)), ...links('R0-X X-R1')],
      flows: [slowFlow('R0', 'R1'), slowFlow('R4', 'R0'), slowFlow('R2', 'R3')],
      events: [
        { at: '300ms', join: { node: 'X' } },
        { at: '1500ms', leave: { link: ['R2', 'R3'], drain: '1s' } },
      ],
      duration: '3s',
    });
    expect(flows.map(({ lost }) => lost)).to.deep.equal([0, 0, 0]);
    expect(details.rings[0].clockwise).to.include('X');
  });
});
