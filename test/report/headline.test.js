import { expect } from 'chai';
import { stripVTControlCharacters } from 'node:util';
import { resultPage } from '#src/report/html/result-page.js';
import { headline } from '#src/report/headline.js';
import { emulateText } from '#src/report/text/emulate.js';
import { FLAP_BETWEEN_PROBES } from '../support/second-events.js';
import { cut, linksOf, run } from '../support/sr.js';

const TRIANGLE_WITH_TAIL = { links: linksOf('A-B, B-C, C-A, B-T'), flows: [{ from: 'A', to: 'B' }] };

describe('the headline of a run', () => {
  it('puts flows that never recover ahead of the time of the others, in the terminal and in HTML', async () => {
    const flows = [...TRIANGLE_WITH_TAIL.flows, { from: 'C', to: 'T' }];
    const result = await run({ ...TRIANGLE_WITH_TAIL, flows, events: [cut('A', 'B'), cut('B', 'T')] });
    const text = `1 of 2 flows never recovered. Switchover time: ${result.switchoverMs} ms where traffic came back`;
    expect(result.switchoverMs).to.be.within(6, 14);
    expect(headline(result)).to.include({ text, tone: 'bad' });
    expect(stripVTControlCharacters(emulateText(result))).to.include(`\n${text}\n`);
    expect(String(resultPage(result))).to.include(`<p class="headline bad">${text}</p>`);
  });

  it('says that traffic was not rerouted only if it was not', async () => {
    const left = await run({ ...TRIANGLE_WITH_TAIL, protection: 'none', events: [cut('A', 'B')] });
    expect(headline(left).text).to.equal('The flow never recovered. No switchover: traffic was not rerouted');
    const flapped = await run(FLAP_BETWEEN_PROBES);
    expect(flapped.flows[0].paths).to.have.length(2);
    expect(headline(flapped).text).to.equal('Switchover time: 20 ms');
    const mended = await run({ ...FLAP_BETWEEN_PROBES, protection: 'none' });
    expect(headline(mended).text).to.equal('No switchover time: no outage ended before the failure was repaired');
  });

  it('does not count a receiver that has left', async () => {
    const result = await run({
      ...TRIANGLE_WITH_TAIL,
      protection: 'mofrr',
      controller: { delay: '1ms' },
      flows: [{ name: 'tv', from: 'A', to: ['B', 'C'], group: '232.1.1.1' }],
      events: [cut('A', 'B'), { at: '60ms', unsubscribe: { flow: 'tv', receiver: 'C' } }],
    });
    expect(result.flows.map(({ recovered }) => recovered)).to.deep.equal([true, false]);
    expect(headline(result).text).to.match(/^Switchover time: \d+ ms$/);
  });

  it('does not take a last packet that met a full queue for a flow that never recovered', async () => {
    const links = [{ between: ['A', 'B'], bandwidth: '1Mbps', queue: 4 }];
    for (const duration of ['97ms', '98ms', '99ms', '100ms']) {
      const { flows } = await run({ links, flows: [{ from: 'A', to: 'B', size: 250 }], events: [], duration });
      expect(flows[0].congestionLost).to.be.above(30);
      expect(flows[0].recovered).to.equal(true);
    }
  });
});
