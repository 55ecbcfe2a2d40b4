// ring8 on real BMv2 beside the embedded target: how long it takes to come up, and its outage over 20 trials.
import { bench } from '#src/library/bench.js';
import { openLab } from '#src/harness/lab.js';
import { benchText } from '#src/report/text/bench.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { requireBmv2 } from '../test/support/bmv2-switch.js';

const STARTS = 5;
const TRIALS = 20;

/** From nothing to eight programmed switches whose detectors have settled. */
async function bringUpMs(scenario) {
  const startMs = performance.now();
  const lab = await openLab(scenario, { target: 'bmv2' });
  const tookMs = performance.now() - startMs;
  await lab.close();
  return tookMs;
}

const missing = await requireBmv2().catch((error) => error);
if (missing) {
  console.log(`BMv2 is not measured: ${missing.message}`);
} else {
  const scenario = await loadScenario('ring8');
  // The first start may have to compile.
  await bringUpMs(scenario);
  const times = [];
  for (let start = 0; start < STARTS; start++) times.push(await bringUpMs(scenario));
  console.log(`Bring-up: ${times.sort((a, b) => a - b)[STARTS >> 1].toFixed(0)} ms (median of ${STARTS})\n`);
  const result = await bench(scenario, { targets: ['embedded', 'bmv2'], trials: TRIALS });
  console.log(benchText(result));
  console.log('\nThe outage of every trial, in ms, with a * where the host spoiled it:');
  for (const { target, trials } of result.series) {
    const sorted = trials.toSorted((a, b) => a.outageMs - b.outageMs);
    console.log(`  ${target}: ${sorted.map(({ outageMs, spoiled }) => `${outageMs}${spoiled ? '*' : ''}`).join(' ')}`);
  }
}
