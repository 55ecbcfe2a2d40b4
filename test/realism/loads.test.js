import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { overCapacityBps } from '#src/harness/sweep/fluid.js';
import { sweep } from '#src/library/sweep.js';
import { sweepPage } from '#src/report/html/sweep-page.js';
import { resultText } from '#src/report/index.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { scratchFolder, switchover } from '../support/command.js';
import { ringOf, run } from '../support/realism.js';

const swept = (document, options) => sweep(scenarioFromDocument(document), { jobs: 1, timed: 0, ...options });

describe("a sweep's loads", () => {
  const square = {
    protection: 'ti-lfa',
    defaults: { bandwidth: '10Mbps' },
    links: ringOf(4),
    demands: {
      matrix: [
        ['R0', 'R1', '6Mbps'],
        ['R0', 'R3', '6Mbps'],
      ],
    },
  };

  it('are those of a square worked by hand', async () => {
    const result = await swept(square, { fail: ['link', 'node'] });
    const loadWithout = (label) => result.failures.find((failure) => failure.label === label).load;
    const cut = loadWithout('link R0-R1');
    // Both demands share R0 to R3. One of them has two labels there, on frames of 1000 bytes.
    expect(cut).to.deep.include({
      busiest: { link: 'R3-R0', from: 'R0', to: 'R3' },
      intactUtilisation: 0.6,
      droppedBps: 0,
    });
    expect(cut.utilisation).to.be.within(1.2, 1.205);
    expect(cut.overCapacityBps).to.be.within(2e6, 2.05e6);
    expect(cut.stretches).to.deep.equal([[3, 6e6]]);
    expect(loadWithout('switch R1')).to.include({ cutOffBps: 6e6, droppedBps: 0 });
    expect(result.matrix).to.deep.equal({ demands: 2, totalBps: 12e6, method: 'weighted-probes' });
    for (const report of [resultText(result), sweepPage(result)])
      expect(report).to.include('The full traffic was not sent.');
  });

  it('count the demand that a scheme drops, and put no load on the failed link', async () => {
    const [{ load }] = (await swept({ ...square, protection: 'none' })).failures;
    expect(load).to.deep.include({ droppedBps: 6e6, utilisation: 0.6024, overCapacityBps: 0, stretches: [] });
    expect(load.busiest.to).to.equal('R3');
  });

  it('cover equal-cost paths', async () => {
    const links = ['A', 'B', 'C', 'D'].flatMap((middle) => [{ between: ['S', middle] }, { between: [middle, 'T'] }]);
    const [{ load }] = (await swept({ ...square, links, demands: { matrix: [['S', 'T', '8Mbps']] } })).failures;
    expect(load.intactUtilisation).to.be.closeTo(0.2, 0.03);
  });

  it('do not count twice what crosses two full links', () => {
    const stream = (bps, ...arcs) => ({ bps, arcs, delivered: true });
    expect(overCapacityBps([stream(20, 0, 1)], [10, 10])).to.be.closeTo(10, 1e-3);
    expect(overCapacityBps([stream(20, 0, 1), stream(10, 1)], [10, 10])).to.be.closeTo(20, 1e-3);
  });

  for (const settings of [{ protection: 'ti-lfa' }, { protection: 'erp', dataplane: 'srv6' }, { protection: 'lfa' }]) {
    it(`agree with a run of every packet under ${JSON.stringify(settings)}`, async () => {
      const links = [...ringOf(6), { between: ['R1', 'R4'] }];
      const document = (peak) => ({
        ...square,
        ...settings,
        links,
        flows: [],
        demands: { matrix: 'gravity', peak, flowsPerDemand: 2 },
      });
      // The detector is instant, so that the whole run is the state after the failure.
      const full = (peak, { links: [link] }) =>
        run({
          ...document(peak),
          detection: { mode: 'port-down' },
          events: [{ at: 0, fail: { link } }],
          duration: '4s',
        });
      const heaviest = async (peak) =>
        (await swept(document(peak))).failures.reduce((a, b) => (b.load.utilisation > a.load.utilisation ? b : a));

      const light = await heaviest('30%');
      const [busiest] = (await full('30%', light)).links.toSorted((a, b) => b.utilisation - a.utilisation);
      expect(busiest).to.include(light.load.busiest);
      expect(busiest.utilisation).to.be.closeTo(light.load.utilisation, 0.02 * light.load.utilisation);

      const heavy = await heaviest('150%');
      const { flows } = await full('150%', heavy);
      const bpsOf = (key) => flows.reduce((sum, flow) => sum + (flow[key] * 8000) / 4, 0);
      // A queue of 100 packets keeps 0.2 Mbit/s of a run of 4 s.
      expect(bpsOf('congestionLost')).to.be.closeTo(heavy.load.overCapacityBps, 0.1 * heavy.load.overCapacityBps + 2e5);
      expect(bpsOf('switchoverLost')).to.be.closeTo(heavy.load.droppedBps, 0.1 * heavy.load.droppedBps + 2e4);
    });
  }
});

describe('switchover compare', () => {
  it('sets schemes side by side, writes plots and tables, and can be shown again', async () => {
    const out = scratchFolder();
    const { stdout, exitCode } = await switchover([
      'compare',
      'abilene-traffic',
      '--protection',
      'ti-lfa,erp',
      '--jobs',
      '1',
      '--out',
      out,
    ]);
    expect(exitCode).to.equal(0);
    const [local, remote] = JSON.parse(readFileSync(join(out, 'compare.json'), 'utf8')).sweeps;
    expect([local.protection, remote.protection]).to.deep.equal(['ti-lfa', 'erp']);
    expect(remote.stretch.mean).to.be.below(local.stretch.mean);
    expect(readdirSync(out)).to.include.members([
      'compare.html',
      'utilisation.svg',
      'demand-stretch.svg',
      'schemes.csv',
    ]);
    expect(readFileSync(join(out, 'failures.csv'), 'utf8').trim().split('\n')).to.have.length(1 + 2 * 14);
    expect((await switchover(['report', out])).stdout.trim()).to.equal(stdout.trim());
  });

  it('asks for demands where there are none', async () => {
    const { stderr, exitCode } = await switchover(['compare', 'ring8']);
    expect(exitCode).to.equal(2);
    expect(stderr).to.include('compare needs "demands"');
  });
});
