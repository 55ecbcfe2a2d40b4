// Sweeps TI-LFA over every link of each Internet Topology Zoo network, smallest first. It probes all pairs, but in a
// network of more than 200 nodes (there is one, Kdl) only those whose path is cut.
// It exits 1 if any probe loops, or is dropped between switches that are still connected.
//
//   SWITCHOVER_ZOO_DIR=... node --import ./scripts/build.js scripts/sweep-zoo.js [--pairs affected] [--jobs N] [--out DIR] [NAME...]
import { on } from 'node:events';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, parse } from 'node:path';
import { parseArgs } from 'node:util';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { sweep } from '#src/library/sweep.js';
import { loadScenario } from '#src/schemes/scenarios.js';

const MAX_NODES_WITH_ALL_PAIRS = 200;
const COLUMNS = ['failures', 'unaffected', 'recovered', 'cutOff', 'dropped', 'looping', 'cutOffLooping'];

const load = (file) => loadScenario(file, { protection: 'ti-lfa' });

/** A thread does its shard of every network, and so compiles and warms the P4 program once. */
async function sweepShards({ networks, shard, pairs, out }) {
  for (const { file, nodes } of networks) {
    const options = { pairs: pairs ?? (nodes > MAX_NODES_WITH_ALL_PAIRS ? 'affected' : 'all'), folder: out };
    const { totals, failures, worstOutageMs } = await sweep(await load(file), { ...options, shard, jobs: 1 });
    parentPort.postMessage({ ...totals, failures: failures.length, worstOutageMs });
  }
}

async function networksIn(folder, names) {
  const networks = [];
  for (const { name, base, ext } of readdirSync(folder).map((file) => parse(file))) {
    if (ext !== '.gml' || (names.length > 0 && !names.includes(name))) continue;
    const file = join(folder, base);
    networks.push({ name, file, nodes: (await load(file)).topology.nodes.length });
  }
  return networks.sort((a, b) => a.nodes - b.nodes);
}

async function sweepZoo() {
  const { values: flags, positionals: names } = parseArgs({
    options: { pairs: { type: 'string' }, jobs: { type: 'string' }, out: { type: 'string' } },
    allowPositionals: true,
  });
  if (!process.env.SWITCHOVER_ZOO_DIR) {
    console.error('Set SWITCHOVER_ZOO_DIR to a copy of the Internet Topology Zoo, with its gml folder.');
    process.exit(2);
  }
  const networks = await networksIn(join(process.env.SWITCHOVER_ZOO_DIR, 'gml'), names);
  const count = Number(flags.jobs ?? availableParallelism());
  const threads = Array.from({ length: count }, (_, place) => {
    const job = { ...flags, networks, shard: { index: place + 1, count } };
    const resourceLimits = { maxYoungGenerationSizeMb: 192 };
    return on(new Worker(new URL(import.meta.url), { workerData: job, execArgv: [], resourceLimits }), 'message');
  });

  const sums = Object.fromEntries(COLUMNS.map((column) => [column, 0]));
  const cpuSeconds = () => Math.round((process.cpuUsage().user + process.cpuUsage().system) / 1e6);
  console.log(['network', 'nodes', ...COLUMNS, 'worstOutageMs', 'cpuSecondsSoFar'].join('\t'));
  for (const { name, nodes } of networks) {
    const shards = await Promise.all(threads.map(async (thread) => (await thread.next()).value[0]));
    const figures = COLUMNS.map((column) => shards.reduce((sum, shard) => sum + shard[column], 0));
    COLUMNS.forEach((column, place) => (sums[column] += figures[place]));
    const worst = Math.max(...shards.map(({ worstOutageMs }) => worstOutageMs ?? -1));
    console.log([name, nodes, ...figures, worst < 0 ? '-' : worst, cpuSeconds()].join('\t'));
  }
  console.log([`all ${networks.length}`, '', ...Object.values(sums)].join('\t'));
  const megabytes = Math.round(process.resourceUsage().maxRSS / 1024);
  console.error(`${cpuSeconds()} CPU-seconds, ${Math.round(process.uptime())} s, ${megabytes} MB at most`);
  if (sums.dropped + sums.looping + sums.cutOffLooping > 0) process.exitCode = 1;
}

await (isMainThread ? sweepZoo() : sweepShards(workerData));
