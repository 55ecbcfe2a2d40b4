// How time and memory grow with packets and with switches, and two real networks from the Internet Topology Zoo.
import { execa } from 'execa';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sharedPath } from '../test/support/shared.js';

const COMMAND = fileURLToPath(new URL('../bin/switchover.js', import.meta.url));
const REPORT_USAGE = `data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))`;
const cache = mkdtempSync(join(tmpdir(), 'switchover-scale-'));
process.on('exit', () => rmSync(cache, { recursive: true, force: true }));

/** Runs the whole command in a process of its own, and prints what that took. */
async function measured(label, args, describe) {
  const options = { env: { SWITCHOVER_CACHE: cache } };
  const { stdout, stderr, durationMs } = await execa(
    process.execPath,
    ['--import', REPORT_USAGE, COMMAND, ...args, '--json'],
    options,
  );
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.split('\n').at(-1));
  const [result, cpu, megabytes] = [JSON.parse(stdout), (userCPUTime + systemCPUTime) / 1e6, maxRSS / 1024];
  console.log(
    `${label}: ${(durationMs / 1000).toFixed(1)} s, ${cpu.toFixed(1)} CPU-s, ${megabytes.toFixed(0)} MB; ${describe(result)}`,
  );
  return { cpu, megabytes };
}

const ofRun = ({ flows: [flow], switchoverMs }) =>
  `${flow.sent} packets sent, ${flow.lost} lost, switchover ${switchoverMs} ms`;
const ofSweep = ({ failures, pairs, totals }) =>
  `${failures.length} failures of ${pairs} pairs, ${totals.dropped + totals.looping} lost`;

async function tenfold(what, small, large) {
  const [before, after] = [await measured(...small, ofRun), await measured(...large, ofRun)];
  const ratio = (key) => (after[key] / before[key]).toFixed(2);
  console.log(`ten times the ${what}: ${ratio('cpu')} times the CPU, ${ratio('megabytes')} times the memory\n`);
}

function zooFile(name) {
  const inZoo = join(process.env.SWITCHOVER_ZOO_DIR ?? '', 'gml', name);
  return existsSync(inZoo) ? inZoo : sharedPath('topologies', 'zoo', name);
}

const sending = (rate) => [
  `ring8 at ${rate}`,
  [
    'emulate',
    'ring8',
    '--set',
    `flows=[{ from: R0, to: R3, rate: ${rate} }]`,
    '--set',
    'defaults.bandwidth=100Gbps',
    '--set',
    'expect=null',
  ],
];
await tenfold('packets', sending('300kpps'), sending('3Mpps'));

const grid = (shape) => [shape, ['emulate', shape, '--transport', 'in-process']];
await tenfold('switches', grid('grid:5x8'), grid('grid:20x20'));

try {
  await measured('sweep Geant2012', ['sweep', zooFile('Geant2012.gml')], ofSweep);
  await measured('emulate Kdl', ['emulate', zooFile('Kdl.gml')], ofRun);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
