// BMv2 beside the embedded target: the table in docs/guides/bmv2.md. It takes about twenty minutes on two cores.
// `node benchmark/bmv2.js NAME...` makes only some rows: built-in names, `seeds` or `Geant2012`.
import { loadavg } from 'node:os';
import { schemeOf } from '#src/controller/scheme.js';
import { agreementOf } from '#src/harness/bench/agreement.js';
import { programOf } from '#src/harness/lab/lab.js';
import { provenance } from '#src/report/phrases.js';
import { impairedLinks } from '#src/scenario/impairments.js';
import { listScenarios } from '#src/scenario/index.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { compileForBmv2 } from '#src/targets/bmv2/compile.js';
import { requireBmv2 } from '../test/support/bmv2-switch.js';
import { switchover } from '../test/support/command.js';
import { sharedPath } from '../test/support/shared.js';

const SEEDS = { count: 20, leastAgreeing: 18, mostSeconds: 20 };
const HEADING = [
  'scenario',
  'embedded (ms)',
  'BMv2 (ms)',
  'outage apart (probes)',
  'latency apart (ms)',
  'time scale',
  'wall time (s)',
];

const asked = process.argv.slice(2);
const isAsked = (name) => asked.length === 0 || asked.includes(name);
const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);
const range = (values) => [...new Set([Math.min(...values), Math.max(...values)])].join(' to ');
const loads = [];
const misses = [];
let lastResult;

async function emulate(args) {
  const { stdout, stderr } = await switchover(['emulate', ...args, '--no-compare', '--json']);
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** The command as a user gives it, on each target. Only compiling is left out of the wall time. */
async function compare(source, overrides = {}) {
  const scenario = await loadScenario(source, overrides);
  await compileForBmv2(programOf(scenario, schemeOf(scenario), 'v1model'));
  const args = [source, ...Object.entries(overrides).flatMap(([key, value]) => [`--${key}`, String(value)])];
  const embedded = await emulate(args);
  const startMs = performance.now();
  const real = (lastResult = await emulate([...args, '--target', 'bmv2']));
  const seconds = (performance.now() - startMs) / 1000;
  loads.push(Number(loadavg()[0].toFixed(1)));
  return { embedded, real, seconds, isLossy: impairedLinks(scenario).size > 0, agreement: agreementOf(real, embedded) };
}

function cellsOf({ embedded, real, seconds, agreement }) {
  return [
    embedded.switchoverMs ?? 'none',
    agreement ? (real.switchoverMs ?? 'none') : 'spoiled',
    agreement?.outageProbes ?? '-',
    agreement?.latencyMs.toFixed(2) ?? '-',
    real.attempts.map(({ timeScale, spoiled }) => `${timeScale}${spoiled ? ' (spoiled)' : ''}`).join(', '),
    seconds.toFixed(0),
  ];
}

async function oneRun(label, source, overrides) {
  const run = await compare(source, overrides);
  printRow([label, ...cellsOf(run)]);
  // A lossy link draws for frames in their order, and a hello and a probe may change places on real switches.
  if (!(run.isLossy ? run.agreement : run.agreement?.agrees)) misses.push(`${label} does not agree`);
}

async function manySeeds() {
  const runs = [];
  for (let seed = 1; seed <= SEEDS.count; seed++) {
    runs.push(await compare('ring8', { seed }));
    console.error(`  ring8, seed ${seed}: ${cellsOf(runs.at(-1)).join(' | ')}`);
  }
  const clean = runs.filter(({ agreement }) => agreement);
  const agreeing = clean.filter(({ agreement }) => agreement.agrees);
  printRow([
    `\`ring8\`, seeds 1 to ${SEEDS.count} (${agreeing.length} agree)`,
    range(runs.map(({ embedded }) => embedded.switchoverMs)),
    range(clean.map(({ real }) => real.switchoverMs)),
    range(clean.map(({ agreement }) => agreement.outageProbes)),
    range(clean.map(({ agreement }) => Number(agreement.latencyMs.toFixed(2)))),
    range(runs.map(({ real }) => real.timeScale)),
    range(runs.map(({ seconds }) => Math.round(seconds))),
  ]);
  const quick = agreeing.filter(({ seconds }) => seconds < SEEDS.mostSeconds).length;
  if (quick < SEEDS.leastAgreeing) misses.push(`only ${quick} seeds of ring8 agree in under ${SEEDS.mostSeconds} s`);
}

async function geant() {
  let file;
  try {
    file = sharedPath('topologies', 'zoo', 'Geant2012.gml');
  } catch (error) {
    return console.error(`Geant2012 is not measured: ${error.message}`);
  }
  await oneRun('Geant2012 under TI-LFA', file, { protection: 'ti-lfa' });
}

const missing = await requireBmv2().catch((error) => error);
if (missing) {
  console.log(`BMv2 is not measured: ${missing.message}`);
} else {
  printRow(HEADING);
  printRow(HEADING.map((_, column) => (column === 0 ? '---' : '--:')));
  for (const { name } of listScenarios()) if (isAsked(name)) await oneRun(`\`${name}\``, name);
  if (isAsked('seeds')) await manySeeds();
  if (isAsked('Geant2012')) await geant();
  if (lastResult) console.log(`\n${provenance(lastResult)}\nLoad average after each run: ${range(loads)}.`);
  for (const miss of misses) console.log(`Missed: ${miss}.`);
  if (misses.length > 0) process.exitCode = 1;
}
