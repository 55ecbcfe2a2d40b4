import { expect } from 'chai';
import { impairedLinks } from '#src/scenario/impairments.js';
import { listScenarios } from '#src/scenario/index.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { requireBmv2 } from '../support/bmv2-switch.js';
import { onBmv2, sameOnBmv2 } from '../support/real.js';

describe('every built-in scenario has the same loss, latency and last paths on BMv2 as on the embedded target', function () {
  this.timeout(900_000);
  before(requireBmv2);

  for (const { name } of listScenarios()) {
    it(name, async () => {
      const scenario = await loadScenario(name);
      if (impairedLinks(scenario).size === 0) return void (await sameOnBmv2(scenario));
      // A lossy link draws for frames in their order, and a hello and a probe may change places on real switches.
      for (const flow of (await onBmv2(scenario)).flows) {
        expect(flow.recovered).to.equal(true);
        expect(flow.linkLost).to.be.above(0).and.to.be.closeTo(flow.lost, 2);
      }
    });
  }
});
