// Sweeps TI-LFA over every link of each Internet Topology Zoo network of up to 200 nodes, smallest first.
// It exits 1 if any probe loops, or is dropped between switches that are still connected.
//
//   SWITCHOVER_ZOO_DIR=... node --import ./scripts/build.js scripts/sweep-zoo.js [--pairs affected] [--jobs N] [--out DIR]
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { sweep } from '#src/library/sweep.js';
import { loadScenario } from '#src/schemes/scenarios.js';

const MAX_NODES = 200;
const COLUMNS = ['unaffected', 'recovered', 'cutOff', 'dropped', 'looping', 'cutOffLooping'];

const { values: flags } = parseArgs({
  options: { pairs: { type: 'string' }, jobs: { type: 'string' }, out: { type: 'string' } },
});
if (!process.env.SWITCHOVER_ZOO_DIR) {
  console.error('Set SWITCHOVER_ZOO_DIR to a copy of the Internet Topology Zoo, with its gml and graphml folders.');
  process.exit(2);
}
const folder = join(process.env.SWITCHOVER_ZOO_DIR, 'gml');
const files = readdirSync(folder).filter((file) => file.endsWith('.gml'));
const scenarios = (await Promise.all(files.map((file) => loadScenario(join(folder, file), { protection: 'ti-lfa' }))))
  .filter(({ topology }) => topology.nodes.length <= MAX_NODES)
  .sort((a, b) => a.topology.nodes.length - b.topology.nodes.length);

const sums = Object.fromEntries(['failures', ...COLUMNS].map((name) => [name, 0]));
console.log(['network', 'nodes', ...Object.keys(sums), 'worstOutageMs'].join('\t'));
for (const scenario of scenarios) {
  const result = await sweep(scenario, {
    pairs: flags.pairs,
    jobs: flags.jobs && Number(flags.jobs),
    folder: flags.out,
  });
  const counts = { ...result.totals, failures: result.failures.length };
  for (const name of Object.keys(sums)) sums[name] += counts[name];
  const figures = Object.keys(sums).map((name) => counts[name]);
  console.log([scenario.name, scenario.topology.nodes.length, ...figures, result.worstOutageMs ?? '-'].join('\t'));
}
console.log([`all ${scenarios.length}`, '', ...Object.values(sums)].join('\t'));
const { user, system } = process.cpuUsage();
console.error(`${Math.round((user + system) / 1e6)} CPU-seconds`);
if (sums.dropped + sums.looping + sums.cutOffLooping > 0) process.exitCode = 1;
