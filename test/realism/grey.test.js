import { expect } from 'chai';
import { bench } from '#src/library/bench.js';
import { sweep } from '#src/library/sweep.js';
import { resultCsvs } from '#src/report/csv.js';
import { barChart } from '#src/report/html/chart.js';
import { resultPage } from '#src/report/html/result-page.js';
import { resultText } from '#src/report/index.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { ringOf, run, runBuiltIn, timesOf } from '../support/realism.js';
import { loadText, refusal } from '../support/scenarios.js';

const BOTH_WAYS = [
  { name: 'there', from: 'R0', to: 'R1', rate: '5000pps' },
  { name: 'back', from: 'R1', to: 'R0', rate: '5000pps' },
];
const PATIENT = { multiplier: 20 };
const LINK = ['R0', 'R1'];

const square = (first, more) => ({
  protection: 'ti-lfa',
  links: ringOf(4).map((link, id) => (id === 0 ? { ...link, ...first } : link)),
  flows: BOTH_WAYS,
  ...more,
});

describe('grey failures', () => {
  it('lose the stated share in each direction, and count it as loss on the link', async () => {
    const { flows, links, switchoverMs } = await run(square({ loss: ['10%', '2%'] }, { detection: PATIENT }));
    expect(flows[0].lost).to.be.closeTo(500, 65);
    expect(flows[1].lost).to.be.closeTo(100, 30);
    for (const flow of flows) {
      expect(flow).to.include({ linkLost: flow.lost, switchoverLost: 0, lostBeforeFailure: 0, recovered: true });
    }
    expect(links.map(({ lossDrops }) => lossDrops)).to.deep.equal(flows.map(({ lost }) => lost));
    expect(switchoverMs).to.equal(null);
  });

  it('repeat under one seed, and differ under another', async () => {
    const outages = async (seed) => (await run(square({ loss: '5%' }, { seed, duration: '100ms' }))).flows[0].outages;
    expect(await outages(3)).to.deep.equal(await outages(3));
    expect(await outages(3)).to.not.deep.equal(await outages(4));
  });

  it('last from `impair` to `restore`, in the direction named', async () => {
    const events = [
      { at: '100ms', impair: { link: ['R1', 'R0'], oneWay: true, loss: '5%' } },
      { at: '200ms', restore: { link: LINK } },
    ];
    const { flows, timeline } = await run(square({}, { events, detection: PATIENT, duration: '300ms' }));
    expect(flows[0].lost).to.equal(0);
    expect(flows[1].lost).to.be.within(12, 32);
    for (const { startMs } of flows[1].outages) expect(startMs).to.be.within(100, 200);
    expect(timeline[0].text).to.equal('link R1-R0 loses 5% of its frames from R1 to R0');
  });

  it('leave a link its standing loss after `restore`', async () => {
    const events = [
      { at: '10ms', impair: { link: LINK, loss: 0 } },
      { at: '200ms', restore: { link: LINK } },
    ];
    const { flows } = await run(square({ loss: '2%' }, { events, duration: '300ms' }));
    const starts = flows[0].outages.map(({ startMs }) => startMs);
    expect(starts.filter((ms) => ms > 10 && ms < 200)).to.deep.equal([]);
    expect(starts.filter((ms) => ms > 200)).to.not.be.empty;
  });

  it('delay frames by up to the jitter, and so reorder them', async () => {
    const [flow] = (await run(square({ jitter: '2ms' }, { duration: '200ms' }))).flows;
    expect(flow.lost).to.equal(0);
    expect(flow.latencyMs.before).to.be.closeTo(1.1, 0.06);
    expect(flow.latencyMs.max).to.be.within(2, 2.1);
    expect(flow.reordered).to.be.above(100);
  });

  it('make a detector fire as often as a run of lost hellos comes', async () => {
    // With no wait to restore, a port is up again soon after each run of 3 losses, which has odds of (1 - p) p^3.
    const detection = { interval: '1ms', multiplier: 3, waitToRestore: 0 };
    const result = await run(square({ loss: ['15%', 0] }, { detection, flows: [], duration: '20s' }));
    expect(timesOf(result, 'detected', 'R1').length).to.be.closeTo(20_000 * 0.85 * 0.15 ** 3, 20);
    const total = timesOf(result, 'detected').length;
    expect(result.detections).to.deep.equal({ total, flaps: total });
  });

  it('do not lengthen the switchover time of a cut elsewhere', async () => {
    const withTail = (tail) =>
      run({
        protection: 'ti-lfa',
        detection: PATIENT,
        links: [...ringOf(4), { between: ['R1', 'R4'], ...tail }],
        flows: [{ from: 'R0', to: 'R4' }],
        events: [{ at: '300ms', fail: { link: LINK } }],
      });
    const [clean, lossy] = [await withTail({}), await withTail({ loss: '40%' })];
    expect(lossy.flows[0].linkLost).to.be.closeTo(0.4 * (1000 - clean.flows[0].lost), 50);
    expect(lossy.flows[0].switchoverLost).to.equal(clean.flows[0].lost);
    expect(lossy.switchoverMs).to.equal(clean.switchoverMs).and.to.be.within(60, 70);
  });

  it('time the repair of a link that loses everything, as of one that is cut', async () => {
    const timed = async (event) =>
      (await run(square({}, { events: [{ at: '100ms', ...event }], duration: '200ms' }))).switchoverMs;
    expect(await timed({ impair: { link: LINK, loss: '100%' } })).to.be.closeTo(
      await timed({ fail: { link: LINK } }),
      3.3,
    );
  });

  it('cost first-copy MoFRR only the packets that both feeds lose', async () => {
    const lostBy = async (select) =>
      (
        await runBuiltIn('lossy-feeds', {
          mofrr: { select },
          defaults: { loss: '10%' },
          detection: PATIENT,
          events: [],
          duration: '5s',
        })
      ).flows[0];
    const [one, both] = [await lostBy('link'), await lostBy('first-copy')];
    expect(one.lost).to.be.closeTo(500, 65);
    expect(both.lost).to.be.closeTo(50, 22);
    expect(both).to.include({ linkLost: both.lost, duplicated: 0 });
  });

  it('show in the terminal, the page and the tables', async () => {
    const result = await runBuiltIn('grey-link');
    const sentence = `Packets lost: the link from A to B lost ${result.flows[0].linkLost} at random`;
    expect(resultText(result)).to.include(sentence).and.to.include(`Detectors fired ${result.detections.total} times`);
    expect(resultPage(result)).to.include(sentence);
    expect(resultCsvs(result)['flows.csv']).to.include('linkLost,mtuLost,switchoverLost,looped');
  });

  it('can be benched with no event, and flap more under a quicker detector', async () => {
    const scenario = scenarioFromDocument(square({ loss: '20%' }, { flows: [{ from: 'R0', to: 'R1' }] }));
    const vary = [[2, 8].map((multiplier) => ({ label: `x${multiplier}`, overrides: { detection: { multiplier } } }))];
    const [quick, slow] = (await bench(scenario, { trials: 2, vary })).series.map(({ means }) => means);
    expect(quick.flaps).to.be.above(slow.flaps);
    expect(quick.linkLost).to.be.below(slow.linkLost);
  });

  it("keep apart the bars of a bench's series that differ only in their last setting", () => {
    const label = 'mofrr, 3.3ms x 2, defaults.loss=20%, mofrr.select=first-copy';
    const { text } = barChart('', 'ms', ['median'], [{ label, values: [1] }]);
    expect(text).to.include('>mofrr, 3.3ms x 2, defaults.loss=20%,<').and.to.include('>mofrr.select=first-copy<');
  });

  it('are turned off in a sweep, which says so', async () => {
    const { totals, notices } = await sweep(scenarioFromDocument(square({ loss: '60%' })), { jobs: 1 });
    expect(totals).to.include({ dropped: 0, brokenPromises: 0 });
    expect(notices.join()).to.include('loss and jitter were turned off');
  });

  for (const [change, what] of [
    [square({ loss: '1%' }), 'give link R0-R1 its "loss" or "jitter"'],
    [square({ mtu: 1500 }), 'give link R0-R1 its "mtu"'],
    [
      square(
        {},
        {
          events: [
            { at: 0, fail: { node: 'R2' } },
            { at: '1ms', restore: { node: 'R2', reboot: true } },
          ],
        },
      ),
      '"reboot" a switch',
    ],
  ]) {
    it(`are refused by a target that cannot ${what}`, async () => {
      expect(await refusal(run(change, { target: 'attach' }))).to.include(`the attach target cannot ${what}.`);
    });
  }
});

describe('bad values for grey failures', () => {
  const link = (keys) => `links:\n  - { between: [A, B], ${keys} }\n`;
  const event = (text) => `${link('srlg: duct')}events:\n  - { at: 1ms, ${text} }\n`;
  for (const [text, message] of [
    [link('loss: 120%'), '2:30: "loss" must be at most 100%, not "120%".'],
    [link('loss: -1%'), '2:30: "loss" must be a share, such as 30% or 0.3, not "-1%".'],
    [link('loss: 5'), '2:30: "loss" must be at most 100%, not 5.'],
    [link('jitter: 2'), '2:32: "jitter" must be a time with its unit'],
    [link('burst: 5ms'), '2:31: link A-B has a "burst" but no "loss"'],
    [link('loss: 1%, burst: 5'), '2:41: "burst" must be a time of at least 100us, such as 20ms, or a count'],
    [
      link('loss: 90%, burst: 2 frames'),
      '2:42: link A-B cannot lose 90% in bursts so short. They need 9 frames or more.',
    ],
    [
      link('loss: 60%, burst: { length: 5ms, lossInside: 50% }'),
      '2:42: link A-B loses 0% outside a burst and 50% inside one',
    ],
    [link('mtu: 20'), '2:29: "mtu" must be from 68 to 65535 bytes, not 20.'],
    [event('impair: { link: [A, B] }'), '4:24: "impair" needs a "loss"'],
    [event('impair: { loss: 1% }'), '4:24: "impair" needs exactly one of "link" and "srlg".'],
    [
      event('impair: { srlg: duct, loss: 1%, oneWay: true }'),
      '4:56: "impair" can tell directions apart only for a "link".',
    ],
    [event('restore: { link: [A, B], reboot: true }'), '4:49: "restore" can reboot only a "node".'],
    [`${link('metric: 1')}controller: { spread: soon }`, '3:23: "spread" must be a time with its unit'],
  ]) {
    it(message, async () => expect(await refusal(loadText('net.yaml', text))).to.include(`net.yaml:${message}`));
  }
});
