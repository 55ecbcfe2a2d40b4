import { expect } from 'chai';
import { stripVTControlCharacters } from 'node:util';
import { bench, emulate, resultText, sweep } from '#src/index.js';
import { mergeSweeps } from '#src/harness/sweep/index.js';
import { headline } from '#src/report/headline.js';
import { benchText } from '#src/report/text/bench.js';
import { scratchFolder } from '../support/command.js';
import { ANSWERS, caseScenario } from '../support/measure-cases.js';

const run = async (name, overrides) => emulate(await caseScenario(name, overrides));
const textOf = (result) => stripVTControlCharacters(resultText(result));

describe('a run in which something else happens beside the failure', () => {
  for (const [name, { ms, causes }] of Object.entries(ANSWERS)) {
    it(`gives ${name} ${ms === null ? 'no switchover' : `${ms} ms`}`, async () => {
      const { switchoverMs, flows } = await run(name);
      expect(switchoverMs).to.equal(ms);
      expect(flows.map(({ lostBy }) => Object.keys(lostBy))).to.deep.equal(causes);
      expect(flows.map(({ lostBy }) => Object.values(lostBy)[0])).to.deep.equal(flows.map(({ lost }) => lost));
    });
  }

  it('gives the time of each failure, and says which touched no flow', async () => {
    const result = await run('unrelated-restore-understates');
    expect(result.failures.map(({ switchoverMs }) => switchoverMs)).to.deep.equal([null, 31, 10]);
    expect(textOf(result))
      .to.include('At 100 ms link C-X fails: it touched no flow.')
      .and.include('At 300 ms link A-B fails: 1 flow switched over in 31 ms.');
  });

  it('owes a receiver nothing before it subscribes', async () => {
    const { flows, expectations } = await run('late-subscriber', { expect: { maxOutage: '50ms', maxGap: '50ms' } });
    expect(flows[1]).to.deep.include({ lostBy: { absent: 650 }, outageMs: 0, impacts: [], recovered: true });
    expect(expectations.filter(({ met }) => !met)).to.deep.equal([]);
  });

  it('shows the silence that a slow backup adds', async () => {
    const { switchoverMs, flows, expectations } = await run('slow-backup', { expect: { maxGap: '50ms' } });
    expect(switchoverMs).to.equal(10);
    expect(flows[0].maxGapMs).to.be.closeTo(91, 0.2);
    expect(expectations.find(({ measure }) => measure === 'maxGapMs')).to.include({ met: false, limit: 50 });
  });

  it("does not charge a receiver with another branch's full queue", async () => {
    const [near, narrow] = (await run('multicast-congestion')).flows;
    expect(near).to.deep.include({ lost: 12, lostBy: { failure: 12 }, congestionLost: 0 });
    expect(narrow).to.deep.include({ lostBy: { queue: 672 }, congestionLost: 672 });
  });

  it('says which host discarded the packets and why, and points to trace', async () => {
    const result = await run('why-lost/lab');
    expect(result.flows[0].lostBy).to.deep.equal({ host: 1000 });
    expect(textOf(result)).to.include('h1 discarded 1000 for a wrong MAC address').and.include('switchover trace');
  });

  it('never has a link carry more than its bandwidth', async () => {
    const [{ bytes, utilisation, spanMs }] = (await run('util')).links;
    // The hellos have the rest of it.
    expect(utilisation).to.be.within(0.9, 1);
    expect(utilisation).to.be.closeTo((8 * bytes) / spanMs / 1000, 0.001);
  });

  it("starts only when the Joins have followed a long link's false start", async () => {
    expect((await run('mofrr-startup-loss')).flows[0].lost).to.equal(0);
  });
});

describe('a bench', () => {
  it('gives no time to a scheme whose flow the failure missed', async () => {
    const result = await bench(await caseScenario('missed-failure'), { protections: ['ring', 'ti-lfa'], trials: 4 });
    const [ring, tiLfa] = result.series;
    expect(ring.switchoverMs.count).to.equal(4);
    expect(tiLfa).to.deep.include({ switchoverMs: null, untimed: { untouched: 4 } });
    expect(benchText(result)).to.include('ti-lfa has a time in 0 of 4 trials. In 4, the failure touched no flow.');
    expect(headline(await run('missed-failure')).text).to.equal('No switchover: the failure touched no flow');
  });

  it('says how many trials have a time, and why the others have none', async () => {
    const result = await bench(await caseScenario('bench-censored'), { trials: 40, compare: [] });
    const [{ switchoverMs, untimed }] = result.series;
    expect([switchoverMs.count, untimed]).to.deep.equal([37, { repair: 3 }]);
    expect(benchText(result))
      .to.include('37/40')
      .and.include('In 3, the failure was repaired before traffic was rerouted.');
  });
});

describe('a sweep', () => {
  const failureOf = ({ failures }, label) => failures.find((failure) => failure.label === label);

  it("counts the packets on both sides of a failed switch, as emulate does but for the hellos' phase", async () => {
    const swept = await sweep(await caseScenario('sweep-node-outage'), { fail: ['node'] });
    expect((await run('sweep-node-outage')).switchoverMs).to.equal(49);
    expect(failureOf(swept, 'switch X').worstOutageMs).to.be.closeTo(49, 3.3);
  });

  it('waits for the Joins that bring a stream back', async () => {
    const swept = await sweep(await caseScenario('sweep-mofrr-verdict'));
    expect((await run('sweep-mofrr-verdict')).switchoverMs).to.equal(210);
    expect(failureOf(swept, 'link R0-R1')).to.include({ recovered: 1, dropped: 0, worstOutageMs: 210 });
  });

  it('gives one figure, whatever its jobs and shards', async () => {
    const scenario = await caseScenario('shard-spread');
    const [whole, folder] = [await sweep(scenario, { jobs: 1 }), scratchFolder()];
    for (const index of [3, 1, 2]) await sweep(scenario, { shard: { index, count: 3 }, folder });
    expect(mergeSweeps([folder]).failures).to.deep.equal(whole.failures);
    expect((await sweep(scenario, { jobs: 2 })).failures).to.deep.equal(whole.failures);
  });
});
