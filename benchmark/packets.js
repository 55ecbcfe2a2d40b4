// Probes for each CPU-second, beside BMv2: through a whole run, and through one switch alone.
// Name programs to run only those.
import { execaNode } from 'execa';
import { findProbe } from '#src/packet/probe.js';
import { requireBmv2 } from '../test/support/bmv2-switch.js';
import { record } from '../test/support/recording.js';
import { bmv2Rate } from './support/bmv2-rate.js';
import { fullTables } from './support/full-tables.js';
import { fewFlows, hopsIn, manyFlows, PROGRAMS } from './support/loads.js';
import { measured } from './support/measured.js';

const LOADS = {
  4: { scenario: fewFlows, wholeMs: 2000 },
  1000: { scenario: manyFlows, wholeMs: 1000, fill: fullTables },
};
const RECORDED_MS = 10;

/** R1's entries, and the probes that it receives. Ticks and hellos are cheaper, and are left out. */
async function workloadOf(file, fill) {
  const { program, p4info, switches } = await record(file, { events: [] }, { only: 'R1' });
  const [{ updates, packets }] = switches;
  return {
    program,
    updates: fill?.(updates, p4info) ?? updates,
    packets: packets.filter(({ frame }) => findProbe(frame)),
  };
}

/** In a process of its own, so that V8 has seen one program, as in a real run. */
async function embeddedRate(workload) {
  const script = new URL('support/embedded-rate.js', import.meta.url);
  const { ipcOutput } = await execaNode(script, { ipcInput: workload, nodeOptions: [] });
  return ipcOutput[0];
}

const missing = await requireBmv2().catch((error) => error);
if (missing) console.log(`BMv2 is not measured: ${missing.message}`);
const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);
const figure = (value) => (value ? value.toLocaleString('en', { maximumSignificantDigits: 2 }) : '-');

const heading = ['program', 'flows', 'entries', 'one switch', 'whole run', 'BMv2', 'whole run / BMv2'];
printRow(heading);
printRow(heading.map((_, column) => (column === 0 ? '---' : '--:')));
const ratios = [];
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PROGRAMS)) {
  for (const [flows, { scenario, wholeMs, fill }] of Object.entries(LOADS)) {
    const workload = await workloadOf(scenario(PROGRAMS[name], RECORDED_MS), fill);
    const alone = await embeddedRate(workload);
    const run = await measured(['emulate', scenario(PROGRAMS[name], wholeMs), '--json']);
    const whole = hopsIn(run) / run.cpu;
    const bmv2 = missing ? undefined : await bmv2Rate(workload);
    ratios.push(whole / bmv2?.rate);
    printRow([name, flows, ...[workload.updates.length, alone.rate, whole, bmv2?.rate, ratios.at(-1)].map(figure)]);
    // A switch that drops its packets would seem fast. BMv2's queues drop a few, which counts in its favour.
    for (const { outputShare } of [alone, bmv2 ?? alone])
      if (outputShare < 0.5) throw new Error(`a switch sent on only ${Math.round(100 * outputShare)}% of its probes`);
  }
}
if (!missing)
  console.log(`\nA whole run forwards at least ${figure(Math.min(...ratios))} times as many probes as BMv2.`);
