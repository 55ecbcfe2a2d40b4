import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { emulate, loadScenario } from '#src/index.js';
import { openLab } from '#src/harness/lab/lab.js';
import { flowResult, recordOf } from '#src/harness/measure/flow-result.js';
import { measure } from '#src/harness/measure/measure.js';
import { switchoverMs } from '#src/harness/measure/switchover.js';
import { headline } from '#src/report/headline.js';
import { plots } from '#src/report/html/flow-plots.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { cut, linksOf, run } from '../support/sr.js';

const TRIANGLE = { links: linksOf('A-B, B-C, C-A'), flows: [{ name: 'f', from: 'A', to: 'B' }] };
const mend = (a, b, at) => ({ at, restore: { link: [a, b] } });
const endsOf = ({ flows }) => flows[0].impacts.map(({ end }) => end);
const builtIn = async (name, overrides) => emulate(await loadScenario(name, overrides));

describe('an outage', () => {
  let plain;
  before(async () => (plain = (await run({ ...TRIANGLE, events: [cut('A', 'B')] })).switchoverMs));
  const paused = (from, to) => {
    const events = [cut('A', 'B'), { at: `${from}ms`, pause: 'f' }, { at: `${to}ms`, resume: 'f' }];
    return run({ ...TRIANGLE, events });
  };

  it('keeps its length when its own source pauses within it, before it or after it', async () => {
    for (const from of [10, 32, 60]) expect((await paused(from, from + 3)).switchoverMs).to.equal(plain);
  });

  it('has no length when a pause hides its start or its end', async () => {
    for (const result of [await paused(25, 34), await paused(34, 70)]) {
      expect([result.switchoverMs, endsOf(result)]).to.deep.equal([null, ['unseen']]);
    }
  });

  it('is not ended by the network when the flow had to wait for its backup to be mended', async () => {
    const events = [cut('A', 'C', '5ms'), cut('A', 'B'), mend('A', 'C', '60ms')];
    const result = await run({ ...TRIANGLE, events, duration: '300ms' });
    expect(result.flows[0].recovered).to.equal(true);
    expect([result.switchoverMs, endsOf(result)]).to.deep.equal([null, ['repair', 'repair']]);
  });

  it('keeps its length when its backup is down for a moment that nobody notices', async () => {
    const events = [cut('A', 'B'), cut('A', 'C', '32ms'), mend('A', 'C', '33ms')];
    expect((await run({ ...TRIANGLE, events })).switchoverMs).to.equal(plain);
  });

  describe('of a receiver that comes and goes', () => {
    const flows = [{ name: 'tv', from: 'A', to: ['B'], group: '232.1.1.1' }];
    const change = (at, key) => ({ at, [key]: { flow: 'tv', receiver: 'B' } });
    const timeWith = async (...events) =>
      (await run({ ...TRIANGLE, protection: 'mofrr', flows, events, duration: '500ms' })).switchoverMs;

    it('has no time if the failure comes while it is away', async () => {
      const events = [change('10ms', 'unsubscribe'), cut('A', 'B', '150ms'), change('200ms', 'subscribe')];
      expect(await timeWith(...events)).to.equal(null);
    });

    it('keeps its time if it asks to leave meanwhile, and is served for a while yet', async () => {
      const alone = await timeWith(cut('A', 'B'));
      expect(alone).to.be.above(5);
      expect(await timeWith(cut('A', 'B'), change('34ms', 'unsubscribe'))).to.equal(alone);
    });
  });

  it("belongs to the scheme's event that had taken effect when it began", async () => {
    const { events } = (await loadScenario('ring-broken-lsp')).document;
    const result = await builtIn('ring-broken-lsp', { events: [...events, { at: '210ms', indications: 'pass' }] });
    expect(result.failures.map((failure) => failure.switchoverMs)).to.deep.equal([304, null]);
  });

  it('belongs to a later write that causes it, and not to a failure that was got round', async () => {
    const path = fileURLToPath(new URL('../static/labs/failover/lab.yaml', import.meta.url));
    const lab = await loadScenario(path);
    const write = (at, entries) => ({ at, write: { node: 's0', ...entries } });
    const events = [
      ...lab.document.events,
      write('520ms', { commands: readFileSync(path.replace('lab.yaml', 'react.txt'), 'utf8') }),
      write('700ms', { commands: 'reset_state' }),
    ];
    const result = await emulate(scenarioFromDocument({ ...lab.document, events }));
    expect(result.switchoverMs).to.equal(20);
    expect(result.failures.map(({ flows }) => flows.never)).to.deep.equal([0, 0, 1]);
  });

  it('is 0 ms for a flow that moved without loss', async () => {
    const flows = [{ from: 'A', to: ['B'], group: '232.1.1.1', select: 'first-copy' }];
    const moved = await run({ ...TRIANGLE, protection: 'mofrr', flows, events: [cut('A', 'B')] });
    const spare = await run({ ...TRIANGLE, protection: 'mofrr', flows, events: [cut('C', 'B')] });
    expect([moved.switchoverMs, spare.switchoverMs]).to.deep.equal([0, null]);
  });

  it('is timed when a link that loses everything is found down', async () => {
    const result = await run({ ...TRIANGLE, events: [{ at: '30ms', impair: { link: ['A', 'B'], loss: '100%' } }] });
    expect(result.switchoverMs).to.be.within(7, 14);
    expect(result.flows[0].lostBy).to.have.keys('failure');
  });

  it('is ended by a path that takes a link the way that still works', async () => {
    const links = linksOf('A-B 1, B-C 1, C-A 1, A-B 1, A-B 1, A-Z 2');
    const flows = [{ from: 'Z', to: 'B', segments: [{ adjacency: ['A', 'Z'] }] }];
    const events = [{ at: '30ms', fail: { link: ['A', 'Z'], oneWay: true } }];
    expect(endsOf(await run({ protection: 'lfa', protect: 'node', links, flows, events }))).to.deep.equal(['reroute']);
  });

  it('does not begin on a link that has yet to join, though that link fails later', async () => {
    const flows = [{ from: 'A', to: 'B', segments: [{ adjacency: ['A', 'C'] }] }];
    const events = [{ at: '20ms', join: { link: ['A', 'C'] } }, cut('A', 'C', '250ms')];
    const [{ impacts }] = (await run({ ...TRIANGLE, flows, events, duration: '300ms' })).flows;
    expect(impacts.map(({ startMs }) => startMs)).to.deep.equal([250]);
  });

  it('is not what chance takes while the source is about to leave', async () => {
    const links = [{ between: ['A', 'B'], loss: '20%' }, ...linksOf('B-C, C-A')];
    const events = [{ at: '10ms', leave: { node: 'A', drain: '40ms' } }];
    expect((await run({ ...TRIANGLE, links, events })).flows[0].lostBy).to.have.keys('random', 'absent');
  });

  it('is not what a grey link loses at random', async () => {
    const result = await builtIn('grey-link');
    expect(result.flows[0].lostBy).to.deep.equal({ random: 79 });
    expect(headline(result).text).to.equal('No switchover, yet packets were lost');
  });

  it('takes in the packets that loop while the network converges', async () => {
    const { flows, switchoverMs: ms } = await builtIn('micro-loops');
    expect([ms, flows[0].lostBy]).to.deep.equal([44, { failure: 2, loop: 11 }]);
  });

  it('is found by the black-box rule where no path is seen', async () => {
    const blind = async (events) => {
      const lab = await openLab(scenarioFromDocument({ ...TRIANGLE, duration: '100ms', events }));
      const seen = await measure(lab, lab.scenario).finally(() => lab.close());
      const measurement = { ...seen, observations: { trails: new Map(), loads: [] } };
      return flowResult(lab, measurement, recordOf(lab, measurement, seen.receptions[0]));
    };
    const rerouted = await blind([cut('A', 'B')]);
    expect([switchoverMs([rerouted]), rerouted.lostBy]).to.deep.equal([plain, { unknown: rerouted.lost }]);
    expect(switchoverMs([await blind([cut('A', 'B'), mend('A', 'B', '34ms')])])).to.equal(null);
  });
});

describe('the timeline', () => {
  const textsOf = ({ timeline }, kind) => timeline.filter((entry) => entry.kind === kind).map(({ text }) => text);

  it('says that traffic arrives again, though the first packet back has overtaken others', async () => {
    expect(textsOf(await builtIn('erp-hairpin'), 'restored')).to.deep.equal(['data arrives again, after 12 lost']);
  });

  it("names each switch's own choice, whether or not the packet arrived", async () => {
    const events = [
      { at: '300ms', fail: { node: 'R3' } },
      { at: '600ms', restore: { node: 'R3' } },
    ];
    const turns = textsOf(await builtIn('ring8', { events }), 'switched').filter((text) => text.includes('voice'));
    expect(turns).to.deep.equal([
      'R2 sends voice to R1 (wrap)',
      'R0 sends voice to R7 (steer)',
      'R4 sends voice to R3',
      'R2 sends voice to R3',
    ]);
  });
});

describe('what a receiver feels', () => {
  // After the cut, every packet takes 40 - 0.1 ms longer, and nothing else varies.
  const links = [{ between: ['A', 'B'] }, ...linksOf('B-C, C-A').map((link) => ({ ...link, delay: '20ms' }))];
  const felt = async (playout, more) => {
    const flows = [{ from: 'A', to: 'B', playout }];
    return run({ links, flows, events: [cut('A', 'B', '60ms')], ...more });
  };

  it("is RFC 3550's jitter: a sixteenth of a step in the delay, which then fades by as much with each packet", async () => {
    const [flow] = (await felt()).flows;
    expect(flow.maxJitterMs).to.be.closeTo(39.9 / 16, 0.001);
    expect(flow.jitterMs).to.be.closeTo((39.9 / 16) * (15 / 16) ** (flow.pathUse[1].packets - 1), 0.001);
    expect(flow).to.not.have.property('late');
  });

  it('is the packets that miss their turn in a playout buffer', async () => {
    const [[short], [long]] = [(await felt('39ms')).flows, (await felt('39.9ms')).flows];
    expect([short.late, long.late]).to.deep.equal([short.pathUse[1].packets, 0]);
  });

  it('fails maxGap when the flow never comes back', async () => {
    const { flows, expectations } = await felt(undefined, { protection: 'none', expect: { maxGap: '20ms' } });
    expect(flows[0].maxGapMs).to.equal(40);
    expect(expectations[0]).to.include({ met: false, actual: 40 });
  });

  it('is a silence too before the first arrival, and before the receiver leaves', async () => {
    const unprotected = async (events) => (await run({ ...TRIANGLE, protection: 'none', events })).flows[0].maxGapMs;
    expect(await unprotected([cut('A', 'B', '0ms'), mend('A', 'B', '80ms')])).to.equal(80);
    expect(await unprotected([cut('A', 'B', '10ms'), { at: '90ms', leave: { node: 'B', drain: '1ms' } }])).to.equal(80);
  });
});

describe('the plots', () => {
  it('cover the whole of every outage, however far apart', async () => {
    const events = [cut('A', 'B', '100ms'), mend('A', 'B', '200ms'), cut('A', 'B', '2500ms')];
    const result = await run({ ...TRIANGLE, protection: 'controller', events, duration: '3s' });
    const [{ outline, outages, received }] = result.flows;
    for (const { startMs, lost } of outages) expect(outline.sentMs).to.include.members([startMs - 1, startMs + lost]);
    expect([outages.length, outline.received.at(-1)]).to.deep.equal([2, received]);
    const [arrivals] = plots(result, result.flows);
    expect(arrivals.text)
      .to.match(/>2400</)
      .and.match(/>2000</);
  });
});
