import { expect } from 'chai';
import { appendFileSync, cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lfaScheme } from '#src/schemes/sr/index.js';
import { emulate } from '#src/library/emulate.js';
import { failuresOf } from '#src/harness/sweep/failures.js';
import { mergeSweeps } from '#src/harness/sweep/index.js';
import { sweep } from '#src/library/sweep.js';
import { loadScenario, scenarioFromDocument } from '#src/schemes/scenarios.js';
import { ROOT, scratchFile, scratchFolder, switchover } from '../support/command.js';

const linksOf = (text) => text.split(' ').map((pair) => ({ between: pair.split('-') }));
const PENTAGON = linksOf('A-B B-C C-D D-E E-A');
const swept = (document, options) =>
  sweep(scenarioFromDocument({ links: PENTAGON, ...document }), { jobs: 1, ...options });
const totals = (counts) => ({
  unaffected: 0,
  recovered: 0,
  cutOff: 0,
  dropped: 0,
  looping: 0,
  cutOffLooping: 0,
  brokenPromises: 0,
  ...counts,
});

describe('a sweep', () => {
  // In a ring of five, a link carries two pairs of neighbours and four pairs that are two hops apart.
  it('counts every pair under every link failure', async () => {
    const result = await swept({ protection: 'ring' });
    expect(result).to.deep.include({
      planned: 5,
      pairs: 20,
      complete: true,
      totals: totals({ unaffected: 70, recovered: 30 }),
    });
    expect(result.stretch).to.deep.equal({ mean: 2.3333, max: 4 });
    expect(result.worstOutageMs).to.be.within(9, 14);
    expect(result.timedPairs).to.equal(result.totals.recovered);
  });

  it('sees unprotected traffic dropped, and breaks no promise', async () => {
    const result = await swept({ protection: 'none' });
    expect(result).to.deep.include({
      totals: totals({ unaffected: 70, dropped: 30 }),
      worstOutageMs: null,
      stretch: null,
    });
    expect(result.failures[0].examples[0]).to.deep.equal({
      from: 'A',
      to: 'B',
      outcome: 'dropped',
      promised: false,
      path: ['A', 'B'],
    });
  });

  it('sees that LFA protects only the traffic that it meets two hops from its end', async () => {
    expect((await swept({ protection: 'lfa' })).totals).to.deep.equal(
      totals({ unaffected: 70, recovered: 10, dropped: 20 }),
    );
  });

  it('waits for the controller, and times it', async () => {
    const result = await swept({ protection: 'controller', controller: { delay: '80ms' } });
    expect(result.totals.recovered).to.equal(30);
    expect(result.worstOutageMs).to.be.within(86, 95);
  });

  it('tells pairs that are cut off from those that are dropped, and leaves out those never connected', async () => {
    const result = await swept({ links: linksOf('A-B B-C C-A C-D X-Y'), protect: 'node' });
    const cutOff = Object.fromEntries(result.failures.map((failure) => [failure.label, failure.cutOff]));
    expect(result.pairs).to.equal(14);
    expect(cutOff).to.include({ 'link A-B': 0, 'link C-D': 6, 'link X-Y': 2, 'switch A': 6, 'switch C': 10 });
    expect(result.totals).to.include({ dropped: 0, looping: 0 });
  });

  it('sees a loop', async () => {
    const loopsWith = async (guard) =>
      (await swept({ protection: 'ring', ring: { guard, steering: false } }, { fail: ['node'] })).totals.cutOffLooping;
    expect([await loopsWith('off'), await loopsWith(undefined)]).to.deep.equal([20, 0]);
  });

  it('times an outage as a whole run does, long links included', async () => {
    const document = {
      links: PENTAGON,
      defaults: { delay: '20ms' },
      flows: [{ from: 'A', to: 'C' }],
      events: [{ at: '200ms', fail: { link: ['B', 'C'] } }],
    };
    const { switchoverMs } = await emulate(scenarioFromDocument(document), { transport: 'in-process' });
    expect((await swept(document)).worstOutageMs).to.be.closeTo(switchoverMs, 4);
  });

  it('is not troubled by links too slow for all pairs at once', async () => {
    expect((await swept({ defaults: { bandwidth: '2Mbps', queue: 1 } })).totals).to.include({
      recovered: 30,
      dropped: 0,
    });
  });

  it("sweeps MoFRR's receivers", async () => {
    const result = await swept(
      { protection: 'mofrr', flows: [{ from: 'A', to: ['C'], group: '232.1.1.1', select: 'first-copy' }] },
      { fail: ['link'] },
    );
    expect(result).to.deep.include({ pairs: 1, totals: totals({ unaffected: 3, recovered: 2 }), worstOutageMs: 0 });
  });

  it('holds a plan to its promises', async () => {
    const honest = lfaScheme;
    const boastful = { ...honest, plan: (...args) => ({ ...honest.plan(...args), protects: () => true }) };
    expect((await swept({ protection: 'lfa' }, { scheme: boastful })).totals.brokenPromises).to.equal(20);
  });

  it('samples different double failures by seed, and all of them if asked for more', () => {
    const doubles = (seed, count) =>
      failuresOf(scenarioFromDocument({ links: PENTAGON, seed }), { fail: ['link'], doubles: count })
        .slice(5)
        .map(({ links }) => links.join(''));
    expect(doubles(1, 99).sort()).to.deep.equal(['01', '02', '03', '04', '12', '13', '14', '23', '24', '34']);
    expect(new Set(doubles(1, 4)).size).to.equal(4);
    expect(doubles(1, 4)).to.deep.equal(doubles(1, 4)).and.not.deep.equal(doubles(2, 4));
  });
});

describe('a sweep in parts', () => {
  let scenario, whole;
  const settings = { doubles: 3, jobs: 1 };
  before(async () => {
    scenario = await loadScenario('grid:2x3');
    whole = await sweep(scenario, settings);
  });

  it('gives the same result in threads, and probing only the pairs that are cut', async () => {
    expect(await sweep(scenario, { ...settings, jobs: 2 })).to.deep.equal(whole);
    expect((await sweep(scenario, { ...settings, pairs: 'affected' })).failures).to.deep.equal(whole.failures);
  });

  it('gives the same result from shards, whether they are folders or printed results', async () => {
    const folder = scratchFolder();
    for (const index of [1, 2]) await sweep(scenario, { ...settings, folder, shard: { index, count: 3 } });
    const third = scratchFile(
      'third.json',
      JSON.stringify(await sweep(scenario, { ...settings, shard: { index: 3, count: 3 } })),
    );
    expect(mergeSweeps([folder]).complete).to.equal(false);
    expect(mergeSweeps([third, folder, folder])).to.deep.equal(whole);

    await sweep(scenario, { folder, shard: { index: 1, count: 9 } });
    expect(() => mergeSweeps([folder])).to.throw('this is another sweep than');
  });

  it('resumes where it was interrupted, even in mid-line', async () => {
    const [folder, stop] = [scratchFolder(), new AbortController()];
    const onProgress = (done) => done === 4 && stop.abort(new Error('stop'));
    const error = await sweep(scenario, { ...settings, folder, signal: stop.signal, onProgress }).catch(
      (thrown) => thrown,
    );
    expect(error.message).to.equal('stop');
    appendFileSync(join(folder, readdirSync(folder)[0]), '{"index":4,"lab');

    const seen = [];
    expect(await sweep(scenario, { ...settings, folder, onProgress: (done) => seen.push(done) })).to.deep.equal(whole);
    expect(seen).to.deep.equal([4, 5, 6, 7, 8, 9, 10]);
    expect(mergeSweeps([folder])).to.deep.equal(whole);
  });

  it('does a failure again if its line has been damaged', async () => {
    const folder = scratchFolder();
    await sweep(scenario, { ...settings, folder });
    const file = join(folder, readdirSync(folder)[0]);
    writeFileSync(file, readFileSync(file, 'utf8').replace('"worstOutageMs":', '"worstOutageMs":7'));
    const seen = [];
    expect(await sweep(scenario, { ...settings, folder, onProgress: (done) => seen.push(done) })).to.deep.equal(whole);
    expect(seen).to.deep.equal([9, 10]);
  });
});

describe('the sweep command', () => {
  const env = { SWITCHOVER_CACHE: scratchFolder() };

  it('writes shards into one folder, and merges them once they are all there', async () => {
    const out = scratchFolder();
    const shard = (which) => switchover(['sweep', 'ring:4', '--shard', which, '--out', out]);
    expect((await shard('1/2')).stdout).to.include('2 failures (shard 1 of 2), 12 pairs');
    expect(await switchover(['sweep', 'merge', out]))
      .to.include({ exitCode: 1 })
      .and.have.property('stderr')
      .that.includes('2 of 4 failures are missing');
    await shard('2/2');
    const { exitCode, stdout } = await switchover(['sweep', 'merge', out, '--json', '--out', out]);
    expect({ exitCode, ...JSON.parse(stdout) }).to.include({ exitCode: 0, complete: true });
    expect(readFileSync(join(out, 'sweep.csv'), 'utf8').trim().split('\n')).to.have.length(5);
  });

  it('exits 1 when the P4 program does not do what the plan says', async () => {
    const p4 = join(scratchFolder(), 'p4');
    cpSync(join(ROOT, 'p4'), p4, { recursive: true });
    const liveness = join(p4, 'v1model/common/liveness.p4');
    const [before, after] = ['missed > multiplier', 'false'];
    expect(readFileSync(liveness, 'utf8')).to.include(before);
    writeFileSync(liveness, readFileSync(liveness, 'utf8').replace(before, after));
    const { exitCode, stdout } = await switchover(['sweep', 'ring:5', '--p4', join(p4, 'v1model/sr.p4')], { env });
    expect(stdout).to.include('30 pairs that the plan calls protected did not recover');
    expect(exitCode).to.equal(1);
    expect(readdirSync(join(env.SWITCHOVER_CACHE, 'sweeps'))).to.deep.equal([]);
  });

  it("passes on a thread's complaint about the program, and refuses a bad shard", async () => {
    const broken = await switchover(['sweep', 'ring:4', '--jobs', '2', '--p4', scratchFile('bad.p4', 'header {')], {
      env,
    });
    expect(broken).to.include({ exitCode: 2 }).and.have.property('stderr').that.includes('bad.p4:1:');
    expect((await switchover(['sweep', 'ring:4', '--shard', '3/2'])).exitCode).to.equal(2);
  });
});
