import { expect } from 'chai';
import { emulate, scenarioFromDocument, sweep } from '#src/index.js';
import { sourcePortOf } from '#src/scenario/flows.js';

const NAMES = ['A', 'B', 'C', 'D', 'E'];
const DELAYS = ['100us', '6ms', '1ms', '3ms', '500us'];
const HELLO_MS = 3.3;

const links = NAMES.map((name, index) => ({ between: [name, NAMES[(index + 1) % 5]], delay: DELAYS[index] }));
const pairs = NAMES.flatMap((from) => NAMES.filter((to) => to !== from).map((to) => ({ from, to })));
const flows = pairs.map((pair, id) => ({ ...pair, sourcePort: sourcePortOf(id) }));

const SETTINGS = [
  { protection: 'lfa' },
  { protection: 'ti-lfa', protect: 'node' },
  { protection: 'ti-lfa', reconverge: '10ms', controller: { delay: '5ms', spread: '60ms' } },
  { protection: 'erp' },
  { protection: 'ring' },
  { protection: 'controller', controller: { delay: '20ms' } },
];

describe('a sweep and a run of the same failure', () => {
  for (const settings of SETTINGS) {
    it(`agree on every link and switch, but for the hellos' phase, with ${JSON.stringify(settings)}`, async () => {
      const swept = await sweep(scenarioFromDocument({ ...settings, links }), { fail: ['link', 'node'], timed: 20 });
      for (const failure of swept.failures) {
        const fail = failure.nodes.length > 0 ? { node: failure.nodes[0] } : { link: failure.links[0] };
        const events = [{ at: '30ms', fail }];
        const result = await emulate(scenarioFromDocument({ ...settings, links, flows, events, duration: '220ms' }));
        const stranded = result.flows.filter(({ recovered }) => !recovered).length;
        expect(failure.cutOff + failure.dropped + failure.looping, failure.label).to.equal(stranded);
        expect(failure.recovered, failure.label).to.equal(result.failures[0].flows.reroute);
        if (result.switchoverMs === null) expect(failure.worstOutageMs, failure.label).to.equal(null);
        else expect(failure.worstOutageMs, failure.label).to.be.closeTo(result.switchoverMs, HELLO_MS + 1);
      }
    });
  }
});
