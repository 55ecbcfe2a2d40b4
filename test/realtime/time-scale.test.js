import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { MS, US } from '#src/common/time.js';
import { ownProgram, programFolder } from '#src/controller/programs.js';
import { agreementOf } from '#src/harness/bench/agreement.js';
import { bench } from '#src/harness/bench/index.js';
import { timeScaleOf, untilUnspoiled, workloadOf } from '#src/harness/pacing/time-scale.js';
import { emulate } from '#src/library/emulate.js';
import { meterConfig } from '#src/p4runtime/index.js';
import { writeBenchResult } from '#src/report/bench-files.js';
import { resultCsvs } from '#src/report/csv.js';
import { headline } from '#src/report/headline.js';
import { benchText } from '#src/report/text/bench.js';
import { benchSchema } from '#src/results/bench.js';
import { loadScenario, scenarioFromDocument } from '#src/schemes/scenarios.js';
import { autoScale } from '#src/targets/bmv2/calibration/auto-scale.js';
import { Timebase } from '#src/targets/realtime/timing/time.js';
import { slowMeters, unslowedNotices } from '#src/targets/realtime/timing/unslowed.js';
import { scratchFile, scratchFolder, switchover } from '../support/command.js';
import { SQUARE } from '../support/square.js';

describe('the time scale', () => {
  it('is auto on bmv2 and docker, and 1 elsewhere', () => {
    const defaults = ['bmv2', 'docker', 'attach', 'tofino', 'embedded'].map((target) => timeScaleOf({ target }));
    expect(defaults).to.deep.equal(['auto', 'auto', 1, 1, 1]);
    expect(() => timeScaleOf({ target: 'attach', timeScale: 'auto' })).to.throw('Give --time-scale a number');
    for (const timeScale of [0, 0.5, NaN, 1e9, '4', null])
      expect(() => timeScaleOf({ target: 'bmv2', timeScale })).to.throw('from 1 to 10000');
  });

  for (const [flags, complaint] of [
    ['--target bmv2 --time-scale 0', 'Give auto, or a number from 1 to 10000'],
    ['--time-scale 10', 'The embedded target runs in virtual time'],
  ]) {
    it(`is refused in ${flags}`, async () => {
      const { stderr, exitCode } = await switchover(['emulate', 'ring8', ...flags.split(' ')]);
      expect(stderr).to.include(complaint);
      expect(exitCode).to.equal(2);
    });
  }
});

describe('the scale that auto picks', () => {
  const QUICK = { hopNs: 400 * US, slowHopNs: 600 * US, loadNs: 0, cores: 2 };
  const pick = async (name, speed = {}, overrides = {}) => {
    const scenario = await loadScenario(name, overrides);
    return autoScale(scenario.topology, workloadOf(scenario, scenario.flows), { ...QUICK, ...speed });
  };

  it("is 9 in the manual's example", async () => {
    expect(await pick('ring8', { hopNs: 300 * US })).to.equal(9);
  });

  it('grows with the load, with a slower switch and with a host that stalls', async () => {
    const usual = await pick('ring8');
    expect(await pick('ring8', {}, { flows: [{ from: 'R0', to: 'R4', rate: '20000pps' }] })).to.be.at.least(80);
    expect(await pick('ring8', { hopNs: 10 * QUICK.hopNs })).to.be.within(8 * usual, 12 * usual);
    expect(await pick('ring8', { slowHopNs: 30 * MS })).to.equal(30);
  });

  it('is larger for slow flows that all leave at once than for the same flows spread out', async () => {
    const flows = (stepUs) =>
      Array.from({ length: 20 }, (_, nth) => ({
        name: `f${nth}`,
        from: 'R0',
        to: 'R4',
        rate: '10pps',
        start: `${nth * stepUs}us`,
      }));
    expect(await pick('ring8', {}, { flows: flows(0) })).to.be.above(
      4 * (await pick('ring8', {}, { flows: flows(5000) })),
    );
  });

  it('leaves a core time for the 255 hops of each packet where updates are spread, so that they may loop', async () => {
    const [spread, ordered] = [await pick('micro-loops'), await pick('micro-loops', {}, { controller: { spread: 0 } })];
    const loopLoad = (250 * 255 * QUICK.hopNs) / (1000 * MS);
    expect(loopLoad / spread).to.be.within(0.2, 0.5);
    expect(ordered).to.be.below(spread / 4);
  });

  it("lets a switch that reboots load its program well within the controller's delay", async () => {
    expect(await pick('reboot', { loadNs: 500 * MS })).to.be.within(30, 31);
    expect(await pick('reboot', { loadNs: 500 * MS }, { controller: { delay: 0 } })).to.equal(100);
  });

  it('is never 1, which has no phases, nor above the limit', async () => {
    expect(await pick('ring8', { hopNs: 1, slowHopNs: 1 }, { detection: { interval: '50ms' } })).to.equal(2);
    expect(await pick('ring8', { hopNs: 1e12 })).to.equal(10_000);
  });
});

describe('a spoiled measurement', () => {
  /** The host spoils every run below a scale, and auto picks 10. */
  async function scalesTried(timeScale, needed) {
    const measure = async (asked) => {
      const scale = asked === 'auto' ? 10 : asked;
      return { timeScale: scale, noise: { spoiled: scale < needed, reasons: [] } };
    };
    const { attempts } = await untilUnspoiled({ target: 'bmv2', timeScale }, measure);
    return attempts.map((attempt) => `${attempt.timeScale}${attempt.spoiled ? '*' : ''}`).join(' ');
  }

  it('is made again more slowly under auto, at most twice', async () => {
    expect(await scalesTried('auto', 10)).to.equal('10');
    expect(await scalesTried('auto', 20)).to.equal('10* 20');
    expect(await scalesTried(undefined, 999)).to.equal('10* 20* 40*');
  });

  it('is not made again at a scale that the user chose', async () => expect(await scalesTried(5, 20)).to.equal('5*'));
});

describe("a program that uses the switch's own clock", () => {
  const programOf = (path) => ({ path, arch: 'v1model', includePaths: [programFolder('v1model')] });
  const noticesOf = (text, p4info = {}) => unslowedNotices(programOf(scratchFile('own.p4', text)), p4info).join();

  it('gets a notice for a timestamp or a meter, but not for a comment', () => {
    expect(noticesOf('t = std.ingress_global_timestamp;')).to.include('timestamps (ingress_global_timestamp)');
    expect(noticesOf('', { meters: [{}] })).to.include('meters');
    expect(noticesOf('// std.enq_timestamp\n/* std.deq_timedelta */ t = hdr.rtp.timestamp;')).to.equal('');
  });

  it('is none of ours, until a meter is given a rate, which is then slowed', async () => {
    for (const name of ['ring', 'sr', 'srv6', 'mofrr', 'baseline'])
      expect(unslowedNotices(programOf(ownProgram(name, 'v1model')), { directMeters: [{}] })).to.deep.equal([]);
    const [session, notices] = [{ write: async (updates) => updates }, []];
    const client = slowMeters({ session }, new Timebase(10), (text) => notices.push(text));
    const entity = meterConfig('m', 0, { cir: 3, cburst: 50, pir: 1000, pburst: 50 });
    const [written] = await client.write([{ type: 'modify', entity }]);
    expect(written.entity.rates).to.deep.equal({ cir: 1, cburst: 50, pir: 100, pburst: 50 });
    expect(notices).to.have.length(1);
  });
});

describe('the reports of a slowed run', () => {
  const scenario = scenarioFromDocument({ ...SQUARE, protection: 'ti-lfa' });
  const run = (one) => emulate(one, { transport: 'in-process' });

  /** An embedded result, dressed as a slowed one whose first flow lost more and came later. */
  function asSlowed(result, moreProbes = 0, laterMs = 0) {
    const [{ outageMs, intervalMs, latencyMs, ...flow }, ...others] = result.flows;
    const changed = {
      outageMs: outageMs + moreProbes * intervalMs,
      latencyMs: { ...latencyMs, after: latencyMs.after + laterMs },
    };
    const attempts = [{ timeScale: 12, spoiled: false, reasons: [] }];
    const flows = [{ ...flow, intervalMs, ...changed }, ...others];
    return { ...result, target: 'bmv2', clock: 'real', timeScale: 12, attempts, flows };
  }

  it('carry the scale in the headline and in every table', async () => {
    const result = asSlowed(await run(scenario));
    expect(headline(result).detail).to.include('bmv2 target (v1model), real time slowed 12 times');
    for (const csv of Object.values(resultCsvs(result))) expect(csv).to.match(/,timeScale\b.*\n.*,12\b/);
  });

  it('agree with the embedded run up to 2 probes and 1 ms, and say nothing if they are spoiled', async () => {
    const result = await run(scenario);
    expect(agreementOf(asSlowed(result, 2, 0.9), result)).to.include({ outageProbes: 2, latencyMs: 0.9, agrees: true });
    expect(agreementOf(asSlowed(result, -3), result).agrees).to.equal(false);
    expect(agreementOf(asSlowed(result, 0, 1.1), result).agrees).to.equal(false);
    expect(agreementOf({ ...result, noise: { spoiled: true } }, result)).to.equal(undefined);
  });

  it("agree by the scenario's own flows, whatever a race in a queue does to a matrix's", async () => {
    const result = await run(scenario);
    const withDemand = ({ flows: [flow] }) => ({ ...result, flows: [...result.flows, { ...flow, demand: true }] });
    expect(agreementOf(withDemand(asSlowed(result, 5, 4)), withDemand(result)).agrees).to.equal(true);
  });

  it('compare a bench trial by trial, whichever target comes first', async () => {
    const apart = [0, 5, 1];
    const fake = async (one, { target }) => (target === 'bmv2' ? asSlowed(await run(one), apart.shift()) : run(one));
    const result = benchSchema.parse(await bench(scenario, { targets: ['bmv2', 'embedded'], trials: 3 }, fake));
    const [real, embedded] = result.series;
    expect(real).to.deep.include({ timeScale: 12, agreement: { compared: 3, agreed: 2 } });
    expect(real.trials.map(({ agreement }) => [agreement.embeddedMs, agreement.outageProbes])).to.deep.equal(
      embedded.trials.map(({ switchoverMs }, index) => [switchoverMs, [0, 5, 1][index]]),
    );
    expect(benchText(result)).to.include('agrees with the embedded target in 2 of 3 unspoiled trials');
    const folder = scratchFolder();
    writeBenchResult(folder, result);
    expect(readFileSync(`${folder}/bench.html`, 'utf8')).to.include('Agreement of ti-lfa, bmv2');
    expect(readFileSync(`${folder}/trials.csv`, 'utf8')).to.include('timeScale,attempts,embeddedMs');
  });
});
