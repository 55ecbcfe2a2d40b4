// Packets for each CPU-second: the embedded switch beside BMv2, on the same program, entries and frames.
// The frames are all that the busiest switch of a built-in scenario receives (data, ticks and hellos), over and over.
import { execaNode } from 'execa';
import { basename } from 'node:path';
import { requireBmv2 } from '../test/support/bmv2-switch.js';
import { record } from '../test/support/recording.js';
import { bmv2Rate } from './support/bmv2-rate.js';

const SCENARIOS = ['ring8', 'rfc9855-fig1', 'rfc9860-fig2'];
const WANTED_RATIO = 50;

async function workloadOf(scenario, overrides) {
  const { program, switches } = await record(scenario, overrides);
  const [busiest] = switches.toSorted((left, right) => right.packets.length - left.packets.length);
  return { program, ...busiest };
}

/** In a process of its own, so that V8 has seen one program, as in a real run. */
async function embeddedRate(workload) {
  const script = new URL('support/embedded-rate.js', import.meta.url);
  const { ipcOutput } = await execaNode(script, { ipcInput: workload, nodeOptions: [] });
  return ipcOutput[0];
}

const missing = await requireBmv2().catch((error) => error);
if (missing) console.log(`BMv2 is not measured: ${missing.message}`);

const rows = {};
for (const [scenario, overrides] of [...SCENARIOS.map((name) => [name]), ['rfc9855-fig1', { dataplane: 'srv6' }]]) {
  const workload = await workloadOf(scenario, overrides);
  const { program, updates, packets } = workload;
  const embedded = await embeddedRate(workload);
  const bmv2 = missing ? undefined : await bmv2Rate(workload);
  const ratio = bmv2 && embedded.rate / bmv2.rate;
  rows[basename(program.path)] = {
    scenario,
    entries: updates.length,
    'mean bytes': Math.round(packets.reduce((sum, { frame }) => sum + frame.length, 0) / packets.length),
    embedded: Math.round(embedded.rate),
    'out/in': Number(embedded.outputShare.toFixed(2)),
    ...(bmv2 && {
      BMv2: Math.round(bmv2.rate),
      'BMv2 out/in': Number(bmv2.outputShare.toFixed(2)),
      ratio: Math.round(ratio),
    }),
  };
  if (ratio < WANTED_RATIO) process.exitCode = 1;
}
console.log('Packets received for each CPU-second (user and system, all threads)');
console.table(rows);
if (process.exitCode) console.error(`The embedded switch should be at least ${WANTED_RATIO} times as fast as BMv2.`);
