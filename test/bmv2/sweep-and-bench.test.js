import { expect } from 'chai';
import { bench } from '#src/library/bench.js';
import { sweep } from '#src/library/sweep.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { RING4 } from '../support/real.js';

describe('on BMv2', () => {
  it('a sweep gives each pair the outcome that it has on the embedded target', async () => {
    const scenario = scenarioFromDocument(RING4);
    const [real, embedded] = [await sweep(scenario, { target: 'bmv2' }), await sweep(scenario)];
    expect(real).to.deep.include({ clock: 'real', totals: embedded.totals });
  });

  it('a bench runs beside the embedded target, and accounts for every trial', async () => {
    const { series } = await bench(scenarioFromDocument(RING4), { targets: ['embedded', 'bmv2'], trials: 3 });
    expect(series.map(({ label, clock }) => `${label}: ${clock}`)).to.deep.equal([
      'ring, embedded: virtual',
      'ring, bmv2: real',
    ]);
    const { trials, spoiled, switchoverMs } = series[1];
    expect([trials.length, spoiled + (switchoverMs?.count ?? 0)]).to.deep.equal([3, 3]);
  });
});
