// Scenarios in which something happens beside the failure, and what each must show on every target.
import { fileURLToPath } from 'node:url';
import { loadScenario } from '#src/index.js';

const casePath = (name) => fileURLToPath(new URL(`../measure/cases/${name}.yaml`, import.meta.url));

export const caseScenario = (name, options) => loadScenario(casePath(name), options);

/** The switchover time, and the causes of each receiver's losses. */
export const ANSWERS = {
  'late-subscriber': { ms: 9, causes: [['failure'], ['absent']] },
  'late-join': { ms: 10, causes: [['failure'], ['absent']] },
  'congestion-elsewhere': { ms: 11, causes: [['failure'], ['queue'], ['queue']] },
  'degrade-none': { ms: null, causes: [['queue']] },
  'unrelated-restore-understates': { ms: 31, causes: [['failure'], ['failure']] },
  'unrelated-restore': { ms: 59, causes: [['failure']] },
  'own-restore-long': { ms: 10, causes: [['failure']] },
  'blackhole-zero': { ms: null, causes: [['failure']] },
  'pause-in-outage': { ms: null, causes: [['failure']] },
};
