import { expect } from 'chai';
import { openLab } from '#src/harness/lab/lab.js';
import { emulateOn } from '#src/harness/run.js';
import { loadScenario } from '#src/schemes/scenarios.js';

describe('a controller that is computing new paths', () => {
  for (const protection of ['erp', 'ti-lfa', 'controller']) {
    it(`stops at its next break after an abort, under ${protection}`, async () => {
      const abort = new AbortController();
      const scenario = await loadScenario('ring:12', { protection, reconverge: '1ms', duration: '200ms' });
      const lab = await openLab(scenario, { signal: abort.signal });
      const [takeBreak, written] = [lab.control.takeBreak.bind(lab.control), lab.network.updateCount()];
      let breaks = 0;
      lab.control.takeBreak = () => {
        if (++breaks === 5) abort.abort(new Error('enough'));
        return takeBreak();
      };
      const outcome = await emulateOn(lab).catch(({ message }) => message);
      await lab.close();
      expect([outcome, breaks, lab.network.updateCount()]).to.deep.equal(['enough', 5, written]);
    });
  }
});
