import { expect } from 'chai';
import { HELLO_OVERLOAD, mend, WAITING_LINK } from '../support/second-events.js';
import { cut, linksOf, run } from '../support/sr.js';

/** One detection time, an interval for the alarm to leave, and a probe's. */
const PROMPT_MS = 4 * 3.3 + 3.3 + 1;
const CONTROLLER_MS = 50;

const upTimes = ({ timeline }) => timeline.filter(({ kind }) => kind === 'link-up').map(({ atMs }) => atMs);

/** When a flow's last outage ended. */
function backAtMs({ flows: [flow] }) {
  expect(flow.recovered).to.equal(true);
  return flow.outages.length === 0 ? 0 : flow.outages.at(-1).startMs + flow.outages.at(-1).lost;
}

const tv = (select) => [{ name: 'tv', from: 'A', to: 'B', group: '232.1.1.1', select }];
const SCHEMES = {
  ring: {},
  'ring with no steering': { ring: { steering: false } },
  'ring with the label guard': { ring: { guard: 'label' } },
  'ring on port events': { detection: { mode: 'port-down', waitToRestore: '2s' } },
  lfa: { protection: 'lfa' },
  'remote-lfa': { protection: 'remote-lfa' },
  'ti-lfa': { protection: 'ti-lfa' },
  'ti-lfa on SRv6': { protection: 'ti-lfa', dataplane: 'srv6' },
  erp: { protection: 'erp' },
  'erp on port events': { protection: 'erp', detection: { mode: 'port-down', waitToRestore: '2s' } },
  'mofrr by link': { protection: 'mofrr', mofrr: { revertive: true }, flows: tv('link') },
  'mofrr by silence': { protection: 'mofrr', flows: tv('silence') },
};

const OTHER_WAY_FIRST = [cut('A', 'B', '20ms'), cut('C', 'D', '40ms'), mend('A', 'B', '120ms')];

describe('wait-to-restore', () => {
  for (const [name, changes] of Object.entries(SCHEMES)) {
    it(`ends with no controller when the other way fails, or has failed, under ${name}`, async () => {
      for (const events of [WAITING_LINK.events, OTHER_WAY_FIRST]) {
        const result = await run({
          ...WAITING_LINK,
          ...changes,
          events: [{ at: '1ms', disconnect: 'controller' }, ...events],
        });
        expect(backAtMs(result)).to.be.at.most(120 + PROMPT_MS + (events === OTHER_WAY_FIRST ? 2 * 3.3 : 0));
      }
    });
  }

  for (const changes of [{ protection: 'controller' }, { protection: 'ti-lfa', reconverge: '1ms' }]) {
    it(`costs no more than the controller's delay under ${JSON.stringify(changes)}`, async () => {
      for (const events of [WAITING_LINK.events, OTHER_WAY_FIRST]) {
        const result = await run({ ...WAITING_LINK, ...changes, events });
        expect(backAtMs(result)).to.be.at.most(120 + CONTROLLER_MS + 2 * PROMPT_MS);
      }
    });
  }

  it('ends for the only links to a switch that a list of segments names', async () => {
    const flows = [{ from: 'A', to: 'D', segments: [{ node: 'B' }] }];
    const events = [cut('A', 'B', '20ms'), cut('C', 'D', '20ms'), mend('A', 'B', '120ms'), mend('C', 'D', '120ms')];
    const result = await run({ ...WAITING_LINK, protection: 'ti-lfa', reconverge: '1ms', flows, events });
    expect(backAtMs(result)).to.be.at.most(120 + CONTROLLER_MS + 2 * PROMPT_MS);
  });

  it('is ended by the controller on TNA, which says so beforehand', async () => {
    const result = await run(WAITING_LINK, { arch: 'tna' });
    expect(backAtMs(result)).to.be.within(120 + CONTROLLER_MS, 120 + CONTROLLER_MS + 2 * PROMPT_MS);
    expect(result.notices.join()).to.include(
      'on TNA, traffic is unprotected in the data plane against a second failure',
    );
  });

  it('ends for the links of a switch that is back, if traffic for it is being dropped', async () => {
    const events = [
      { at: '20ms', fail: { node: 'B' } },
      { at: '120ms', restore: { node: 'B' } },
    ];
    expect(backAtMs(await run({ ...WAITING_LINK, events }))).to.be.at.most(120 + 2 * PROMPT_MS);
    const passing = await run({ ...WAITING_LINK, flows: [{ from: 'A', to: 'C' }], events });
    expect(upTimes(passing)).to.deep.equal([]);
  });

  it('goes on through a failure that costs no traffic', async () => {
    const links = linksOf('A-B, B-C, C-A, C-D, D-E, E-C');
    const flows = ['B', 'D'].map((to) => ({ from: 'A', to }));
    const result = await run({ ...WAITING_LINK, protection: 'ti-lfa', links, flows });
    expect(result.flows.map(({ recovered }) => recovered)).to.deep.equal([true, true]);
    expect(upTimes(result)).to.deep.equal([]);
  });

  it("is not ended by a long link's last alarms about its own failure", async () => {
    const result = await run({
      ...WAITING_LINK,
      protection: 'mofrr',
      detection: { waitToRestore: '300ms' },
      defaults: { delay: '20ms' },
      flows: tv('link'),
      events: [cut('A', 'B', '20ms'), mend('A', 'B', '100ms')],
      duration: '500ms',
    });
    expect(upTimes(result)).to.have.length(2);
    expect(Math.min(...upTimes(result))).to.be.above(400);
  });
});

describe('hellos that crowd a link', () => {
  const noticesOf = async (changes, options) => (await run({ ...HELLO_OVERLOAD, ...changes }, options)).notices.join();

  it('are named with both rates, before the run and after it', async () => {
    const said = [];
    const warning = 'hellos every 3.3ms need 160kbps, and link A-B has 128kbps, so nothing is left for traffic.';
    expect(await noticesOf({}, { progress: (line) => said.push(line) })).to.include(warning);
    expect(said[0]).to.include(warning);
  });

  it('are found on a link that is degraded later', async () => {
    const events = [{ at: '100ms', degrade: { link: ['B', 'C'], capacity: '20%' } }];
    expect(await noticesOf({ protection: 'ring', defaults: { bandwidth: '1Mbps' }, events })).to.include(
      'link B-C has 200kbps once degraded, so less than half is left',
    );
  });

  it('are no matter when they are slower, or there are none', async () => {
    for (const detection of [{ interval: '20ms' }, { mode: 'port-down' }]) {
      expect(await noticesOf({ detection })).to.not.include('hellos');
    }
  });
});
