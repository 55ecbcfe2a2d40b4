import { expect } from 'chai';
import { openLab } from '#src/harness/lab/lab.js';
import { emulateOn } from '#src/harness/run.js';
import { emulate, loadScenario } from '#src/index.js';
import { controllerScheme } from '#src/schemes/baseline/index.js';

describe('an abort', () => {
  for (const protection of ['erp', 'ti-lfa', 'controller']) {
    it(`stops a controller that is installing new paths, under ${protection}`, async () => {
      const scenario = await loadScenario('ring:40', { protection, reconverge: '1ms', duration: '200ms' });
      const updatesWith = async (abortAfter) => {
        const abort = new AbortController();
        const lab = await openLab(scenario, { signal: abort.signal });
        const [takeBreak, before] = [lab.control.takeBreak.bind(lab.control), lab.network.updateCount()];
        lab.control.takeBreak = () => {
          if (lab.network.updateCount() - before > abortAfter) abort.abort(new Error('enough'));
          return takeBreak();
        };
        const { message } = await emulateOn(lab).catch((error) => error);
        await lab.close();
        return { message, updates: lab.network.updateCount() - before };
      };
      const [whole, aborted] = [await updatesWith(Infinity), await updatesWith(0)];
      expect(aborted.message).to.equal('enough');
      expect(aborted.updates).to.be.below(whole.updates);
    });
  }

  const soon = () => ({ signal: AbortSignal.timeout(300) });

  it('by a timer is heard while a large network is programmed, and while traffic runs', async () => {
    for (const [name, duration] of [
      ['ring:1200', '1s'],
      ['ring8', '3000s'],
    ]) {
      const error = await emulate(await loadScenario(name, { duration }), soon()).catch((thrown) => thrown);
      expect(error.name, name).to.equal('TimeoutError');
    }
  });

  it("ends a scheme's endless computation at its `takeBreak`", async () => {
    const controller = (context) => ({
      async start() {
        for (;;) await context.takeBreak();
      },
    });
    const scheme = { name: 'endless', program: controllerScheme.program, plan: () => ({ controller }) };
    const error = await emulate(await loadScenario('ring:4'), { scheme, ...soon() }).catch((thrown) => thrown);
    expect(error.name).to.equal('TimeoutError');
  });
});
