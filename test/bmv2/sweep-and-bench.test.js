import { expect } from 'chai';
import { bench } from '#src/library/bench.js';
import { sweep } from '#src/library/sweep.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { requireBmv2 } from '../support/bmv2-switch.js';
import { RING4 } from '../support/real.js';

describe('on BMv2', function () {
  this.timeout(600_000);
  before(requireBmv2);

  it('a sweep gives each pair the outcome that it has on the embedded target', async () => {
    const scenario = scenarioFromDocument({ ...RING4, detection: { waitToRestore: '10ms' } });
    const [real, embedded] = [await sweep(scenario, { target: 'bmv2' }), await sweep(scenario)];
    expect(real).to.deep.include({ clock: 'real', totals: embedded.totals });
    expect(real.timeScale).to.be.above(1);
    for (const { worstOutageMs, attempts } of real.failures) {
      // Two to four ticks of 3.3 ms, to within a probe.
      expect(worstOutageMs, JSON.stringify(attempts)).to.be.within(6, 14);
    }
  });

  it('a bench runs beside the embedded target, and agrees with it in every trial', async () => {
    const { series } = await bench(scenarioFromDocument(RING4), { targets: ['embedded', 'bmv2'], trials: 3 });
    expect(series.map(({ label, clock }) => `${label}: ${clock}`)).to.deep.equal([
      'ring, embedded: virtual',
      'ring, bmv2: real',
    ]);
    expect(series[1]).to.deep.include({ spoiled: 0, agreement: { compared: 3, agreed: 3 } });
    series[1].trials.forEach(({ switchoverMs }, index) => {
      expect(switchoverMs).to.be.closeTo(series[0].trials[index].switchoverMs, 4);
    });
  });
});
