import { listScenarios } from '#src/scenario/index.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { requireBmv2 } from '../support/bmv2-switch.js';
import { sameOnBmv2 } from '../support/real.js';

describe('every built-in scenario has the same loss, latency and last paths on BMv2 as on the embedded target', function () {
  this.timeout(900_000);
  before(requireBmv2);

  for (const { name } of listScenarios()) it(name, async () => sameOnBmv2(await loadScenario(name)));
});
