import { expect } from 'chai';
import { emulate } from '#src/library/emulate.js';
import { listScenarios } from '#src/scenario/index.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { requireBmv2 } from '../support/bmv2-switch.js';
import { isStall, lastPath, PATIENT, unharmed } from '../support/real.js';

/** With hellos and flows slow enough for two cores. Rates stay where they decide a path: on a degraded link. */
async function lightened(name) {
  const { document, events } = await loadScenario(name);
  const keepsRates = events.some(({ kind }) => kind === 'degrade');
  const flows = document.flows.map((flow) => (keepsRates ? flow : { ...flow, rate: '100pps' }));
  return loadScenario(name, { detection: { interval: PATIENT.interval }, flows });
}

describe('every built-in scenario ends on the same paths on BMv2 as on the embedded switch', () => {
  before(requireBmv2);

  for (const { name } of listScenarios()) {
    it(name, async () => {
      const scenario = await lightened(name);
      const embedded = await emulate(scenario);
      const real = await unharmed(() => emulate(scenario, { target: 'bmv2' }), isStall);
      expect(real.target).to.equal('bmv2');
      expect(real.flows).to.have.length(embedded.flows.length);
      real.flows.forEach((flow, index) => {
        const { sent, recovered, paths } = embedded.flows[index];
        const label = `${flow.name} to ${flow.to}`;
        expect(flow, label).to.include({ sent, recovered });
        // Which of two live copies comes first is a race, which the two targets need not decide alike.
        const isRace = scenario.flows.find((each) => each.name === flow.name).options.select === 'first-copy';
        if (isRace) expect(paths, label).to.deep.include(lastPath(flow));
        else expect(lastPath(flow), label).to.deep.equal(lastPath(embedded.flows[index]));
      });
    });
  }
});
