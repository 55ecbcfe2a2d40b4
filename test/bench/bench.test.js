import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bench } from '#src/library/bench.js';
import { seriesOf } from '#src/harness/bench/series.js';
import { confidenceRank, statisticsOf } from '#src/harness/bench/statistics.js';
import { trialOf } from '#src/harness/bench/trials.js';
import { emulate } from '#src/library/emulate.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { scratchFile, scratchFolder, switchover } from '../support/command.js';

const DOCUMENT = {
  topology: 'ring:5',
  flows: [{ name: 'f', from: 'R0', to: 'R2' }],
  events: [{ at: '50ms', fail: { link: ['R1', 'R2'] } }],
  duration: '150ms',
};
const benched = (changes, options) => bench(scenarioFromDocument({ ...DOCUMENT, ...changes }), options);
const medians = ({ series }) =>
  Object.fromEntries(series.map(({ label, switchoverMs }) => [label, switchoverMs?.median]));

describe('statistics', () => {
  it('are those of the values measured', () => {
    const values = Array.from({ length: 100 }, (_, index) => ((index * 37) % 100) + 1);
    expect(statisticsOf(values)).to.deep.equal({
      count: 100,
      min: 1,
      mean: 50.5,
      median: 50.5,
      p95: 95,
      p99: 99,
      max: 100,
      medianCi95: [40, 61],
    });
    expect(statisticsOf([7])).to.include({ median: 7, p99: 7, medianCi95: null });
    expect(statisticsOf([])).to.equal(null);
  });

  it("take the median's interval at the ranks that exact binomial sums give", () => {
    for (const count of [5, 6, 10, 20, 30, 1000, 2000]) {
      let [rank, ways, tail] = [0, 1n, 1n];
      while (40n * tail <= 2n ** BigInt(count)) tail += ways = (ways * BigInt(count - rank)) / BigInt(++rank);
      expect(confidenceRank(count), `${count} trials`).to.equal(rank);
    }
  });
});

describe('a bench', () => {
  it('spreads the failure over a hello interval, the same way for the same seed', async () => {
    const [{ series }, again] = [await benched({}, { trials: 16 }), await benched({}, { trials: 3 })];
    const [{ trials, switchoverMs, resolutionMs }] = series;
    expect(switchoverMs.min).to.be.at.least(6);
    expect(switchoverMs.max).to.be.within(switchoverMs.min + 2, 14);
    expect(resolutionMs).to.equal(1);
    expect(new Set(trials.map(({ shiftMs }) => shiftMs)).size).to.equal(16);
    expect(again.series[0].trials).to.deep.equal(trials.slice(0, 3));
    expect((await benched({ seed: 2 }, { trials: 3 })).series[0].trials).to.not.deep.equal(trials.slice(0, 3));
  });

  it('carries enough to run any trial again', async () => {
    const result = JSON.parse(JSON.stringify(await benched({}, { trials: 2, protections: ['ring'] })));
    const [{ overrides, trials, p4, versions }] = result.series;
    const { seed, shiftMs, lost } = trials[1];
    const shifted = { seed, events: [{ ...DOCUMENT.events[0], at: `${50 + shiftMs}ms` }] };
    const rerun = await emulate(scenarioFromDocument(result.scenario, { ...overrides, ...shifted }));
    expect(rerun).to.deep.include({ p4, versions }).and.nested.include({ 'flows[0].lost': lost });
  });

  it('compares every scheme on one scenario, recasting its flow for MoFRR', async () => {
    const result = await benched({}, { trials: 2, protections: ['none', 'controller', 'ring', 'ti-lfa', 'mofrr'] });
    const { none, controller, ...fast } = medians(result);
    expect([none, result.series[0].unrecovered]).to.deep.equal([undefined, 2]);
    expect(controller).to.be.within(56, 64);
    for (const median of Object.values(fast)) expect(median).to.be.within(6, 14);
  });

  it('gives each receiver of a stream its own flow under a unicast scheme', async () => {
    const flows = [{ from: 'R0', to: ['R2', 'R3'], group: '232.1.1.1' }];
    const { series } = await benched({ protection: 'mofrr', flows }, { trials: 1, compare: ['ti-lfa'] });
    expect(series[1].trials[0].sent).to.equal(series[0].trials[0].sent);
  });

  it('takes its resolution from the flows that the failure touches', async () => {
    const slow = (from, to) => ({ flows: [...DOCUMENT.flows, { name: 'slow', from, to, rate: '200pps' }] });
    const resolution = async (changes) => (await benched(changes, { trials: 2 })).series[0].resolutionMs;
    expect([await resolution(slow('R3', 'R4')), await resolution(slow('R2', 'R1'))]).to.deep.equal([1, 5]);
  });

  it('keeps and counts a spoiled trial, and takes no figure from it', async () => {
    const scenario = scenarioFromDocument({ ...DOCUMENT, expect: { maxLost: 20 } });
    const clean = await emulate(scenario, { transport: 'in-process' });
    const noisy = {
      ...clean,
      flows: [{ ...clean.flows[0], lost: 99 }],
      expectations: [{ met: false }],
      noise: { spoiled: true, reasons: ['stalled'] },
    };
    const series = seriesOf({ scenario, isJudged: true }, [trialOf(noisy, 0), trialOf(clean, 0)], clean, new Set());
    expect(series)
      .to.include({ spoiled: 1, missedExpectations: 0 })
      .and.nested.include({ 'switchoverMs.count': 1, 'means.lost': clean.flows[0].lost });
    expect(series.trials[0]).to.deep.include({ spoiled: true, reasons: ['stalled'], lost: 99 });
  });

  it('hands over the finished trials when it is interrupted', async () => {
    const stop = new AbortController();
    let kept;
    const watchers = {
      signal: stop.signal,
      onProgress: (done) => done === 2 && stop.abort(),
      onIncomplete: (result) => (kept = result),
    };
    await benched({}, { trials: 9, ...watchers }).catch(() => {});
    expect(kept).to.include({ complete: false }).and.nested.include({ 'series[0].trials.length': 2 });
  });
});

describe('the bench command', () => {
  const fileOf = (changes) => scratchFile('s.json', JSON.stringify({ ...DOCUMENT, ...changes }));

  it('compares detectors and settings, and keeps JSON, CSV and HTML', async () => {
    const out = scratchFolder();
    const flags = [
      '--trials',
      '2',
      '--detector',
      '10msx3,port-down',
      '--vary',
      'dataplane=mpls,srv6',
      '--json',
      '--out',
      out,
    ];
    const result = JSON.parse((await switchover(['bench', fileOf({ name: '=<b>' }), ...flags])).stdout);
    expect(medians(result)['ti-lfa, 10ms x 3, dataplane=srv6']).to.be.within(20, 41);
    expect(medians(result)['ti-lfa, port-down, dataplane=mpls']).to.be.at.most(1);
    const rows = parse(readFileSync(join(out, 'trials.csv')), { columns: true });
    expect(rows.map(({ switchoverMs }) => Number(switchoverMs))).to.deep.equal(
      result.series.flatMap(({ trials }) => trials.map(({ switchoverMs }) => switchoverMs)),
    );
    expect(rows[0].scenario).to.equal("'=<b>");
    expect(readFileSync(join(out, 'bench.html'), 'utf8')).to.not.include('=<b>');
  });

  it("exits 1 when the scenario's own scheme misses an expectation, and not when the baseline does", async () => {
    const run = (maxOutage) => switchover(['bench', fileOf({ expect: { maxOutage } }), '--trials', '2']);
    const [met, missed] = [await run('20ms'), await run('2ms')];
    expect([met.exitCode, missed.exitCode]).to.deep.equal([0, 1]);
    expect(met.stdout).to.match(/controller +\d/);
    expect(missed.stdout).to.include('ti-lfa missed its expectations in 2 trials of 2');
  });

  it('refuses a scenario in which nothing fails', async () => {
    const { exitCode, stderr } = await switchover(['bench', fileOf({ events: [] })]);
    expect([exitCode, stderr.replace(/^\S+ /, '')]).to.deep.equal([2, 'bench needs a failure among the events.']);
  });
});
