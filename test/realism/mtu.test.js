import { expect } from 'chai';
import { seededRandom } from '#src/common/random.js';
import { schemeOf } from '#src/controller/scheme.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { ringOf, run, runBuiltIn } from '../support/realism.js';

function mtuWarnings(document) {
  const scenario = scenarioFromDocument(document);
  return schemeOf(scenario)
    .plan(scenario, 'v1model')
    .warnings.filter((warning) => warning.includes('MTU'));
}

describe("a link's MTU", () => {
  it('counts the bytes after the Ethernet header, labels included', async () => {
    // Every hop but the last carries one label.
    const flows = [1510, 1511].map((size) => ({ from: 'R0', to: 'R2', size }));
    const document = { protection: 'ti-lfa', defaults: { mtu: 1500 }, links: ringOf(5), flows, duration: '20ms' };
    const result = await run(document);
    expect(result.flows[0].lost).to.equal(0);
    expect(result.flows[1]).to.include({ lost: 20, mtuLost: 20, linkLost: 0, switchoverLost: 0, lostBeforeFailure: 0 });
    expect(result.links[0]).to.include({ link: 'R0-R1', packets: 20, mtuDrops: 20 });
    expect(mtuWarnings(document)).to.deep.equal([
      `flow "R0-R2" fits its primary path, but not R1's repair of link R1-R2: its packets would be 1504 bytes, with 8 of labels or segments, on link R0-R1, whose MTU is 1500.`,
      'flow "R0-R2#2" does not fit its primary path: its packets would be 1501 bytes, with 4 of labels or segments, on link R0-R1, whose MTU is 1500.',
    ]);
  });

  it('drops what a repair makes too big, as the plan warns', async () => {
    const { flows, notices } = await runBuiltIn('mtu-repair');
    expect(flows[0]).to.include({ mtuLost: 0, recovered: true });
    expect(flows[1].recovered).to.equal(false);
    expect(flows[1].mtuLost + flows[1].switchoverLost).to.equal(150);
    expect(flows[1].switchoverLost).to.be.within(3, 7);
    expect(notices.join()).to.include(`flow "bulk" fits its primary path, but not R0's repair of link R0-R1`);
  });

  it('warns of a secondary feed with a smaller MTU than the primary', () => {
    const links = ringOf(4).map((link, id) => (id === 2 ? { ...link, mtu: 1000 } : link));
    const flows = [{ name: 'tv', from: 'R0', to: ['R1'], group: '232.1.1.1', size: 1300 }];
    expect(mtuWarnings({ protection: 'mofrr', links, flows }).join()).to.include('but not its secondary feed');
  });

  // The plan's size for the worst link must be the one that packets have there: a byte less of MTU, and they drop.
  for (const settings of [
    { protection: 'ti-lfa' },
    { protection: 'ti-lfa', dataplane: 'srv6' },
    { protection: 'erp' },
    { protection: 'remote-lfa', dataplane: 'srv6' },
    { protection: 'ring', ring: { guard: 'label' } },
  ]) {
    it(`is forecast to the byte under ${JSON.stringify(settings)}`, async () => {
      const random = seededRandom(5);
      for (let round = 0; round < 2; round++) {
        const links = ringOf(7).map((link) => ({ ...link, metric: 100 + Math.floor(400 * random()) }));
        const flows = [{ from: 'R0', to: `R${1 + Math.floor(6 * random())}`, size: 1014 }];
        const events = links.flatMap(({ between: link }, nth) => [
          { at: `${10 + 100 * nth}ms`, fail: { link } },
          { at: `${40 + 100 * nth}ms`, restore: { link } },
        ]);
        const at = (mtu) => ({
          ...settings,
          links,
          flows,
          events,
          defaults: { mtu },
          detection: { waitToRestore: 0 },
          duration: '700ms',
        });
        let least = 1000;
        while (mtuWarnings(at(least)).length > 0) least += 4;
        expect((await run(at(least))).flows[0].mtuLost, `at ${least}`).to.equal(0);
        expect((await run(at(least - 1))).flows[0].mtuLost, `under ${least}`).to.be.above(0);
      }
    });
  }
});
