import { expect } from 'chai';
import { emulate } from '#src/library/emulate.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { channel, fail, FIGURE_2, restore } from '../support/mofrr.js';

const GROUPS = { ipv4: '232.1.1.', ipv6: 'ff3e::8000:' };
const SELECTORS = ['first-copy', 'link', 'silence'];

// The detectors are slow so that a busy host does not trip them. This checks logic, and measures nothing.
const FIGURE = {
  protection: 'mofrr',
  detection: { interval: '50ms', multiplier: 4, waitToRestore: '300ms' },
  links: FIGURE_2,
  flows: Object.entries(GROUPS).flatMap(([family, prefix]) =>
    SELECTORS.map((select, index) =>
      channel('R1', 'R6', { name: `${select} ${family}`, group: `${prefix}${index + 1}`, rate: '100pps', select }),
    ),
  ),
  events: [fail(700, 'R2', 'R6'), restore(1700, 'R2', 'R6')],
  duration: '3s',
};

describe('MoFRR on BMv2', () => {
  let result;
  const flow = (name) => result.flows.find((one) => one.name === name);

  before(async () => {
    result = await emulate(scenarioFromDocument(FIGURE), { target: 'bmv2' });
  });

  it('builds the trees of RFC 9860 Figure 2 from real Joins', () => {
    expect(result.details.pim).to.deep.equal({ joins: 6 * FIGURE.flows.length, prunes: 0 });
    for (const { secondary } of result.details.trees) expect(secondary.join(' ')).to.equal('R6 R5 R4 R3 R2 R1');
  });

  for (const family of Object.keys(GROUPS)) {
    it(`first-copy loses and duplicates nothing over ${family}`, () => {
      expect(flow(`first-copy ${family}`)).to.include({ sent: 300, lost: 0, duplicated: 0 });
    });

    for (const select of ['link', 'silence']) {
      it(`${select} switches to the secondary feed over ${family}`, () => {
        const { outageMs, duplicated, recovered, paths } = flow(`${select} ${family}`);
        expect(outageMs).to.be.within(100, 500);
        expect({ duplicated, recovered }).to.deep.equal({ duplicated: 0, recovered: true });
        expect(paths.map((path) => path.join(' '))).to.deep.equal(['R1 R2 R6', 'R1 R2 R3 R4 R5 R6']);
      });
    }
  }
});
