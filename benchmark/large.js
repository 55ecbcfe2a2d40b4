// `emulate` on networks of 400 switches and more: beside the released commit, and then under each scheme.
// Name networks to run only those.
import { inRounds, measured, usageText, zooFile } from './support/measured.js';
import { judge, RELEASED, releasedRoot } from './support/released.js';

const RUNS = 3;

/** The released commit takes many minutes on those that are not `compared`. */
const TARGETS = [
  { network: 'grid:20x20', compared: true },
  { network: 'ring:400', compared: true },
  { network: 'Kdl', compared: true, maxSeconds: 5, maxMegabytes: 500 },
  { network: 'ring:1200', maxSeconds: 60 },
  { network: 'fat-tree:24', maxSeconds: 60 },
];

/** For each scheme, a size that runs in well under a minute. */
const SIZES = [
  ['grid:40x40', 'none'],
  ['grid:40x40', 'controller'],
  ['grid:40x40', 'ti-lfa'],
  ['Kdl', 'lfa'],
  ['Kdl', 'remote-lfa'],
  ['Kdl', 'ti-lfa', 'dataplane=srv6'],
  ['Kdl', 'ti-lfa', 'reconverge=50ms'],
  ['Kdl', 'erp'],
  ['ring:128', 'erp'],
  ['Kdl', 'mofrr'],
  ['ring:128', 'ring'],
];

const asked = process.argv.slice(2);
const isAsked = (network) => asked.length === 0 || asked.includes(network);
const emulating = (network) => ['emulate', network.includes(':') ? network : zooFile(network)];
const sizeIn = ({ stdout }) => /\d+ switches, \d+ links/.exec(stdout)[0];

function bound(value, most, unit) {
  console.log(`  ${value.toFixed(1)} ${unit} (at most ${most} wanted)${value > most ? ', MISSED' : ''}`);
  if (value > most) process.exitCode = 1;
}

const released = await releasedRoot();
// The first run after a build also makes the code that later ones load.
await measured(emulating('ring:4'));
for (const { network, compared, maxSeconds, maxMegabytes } of TARGETS.filter(({ network }) => isAsked(network))) {
  const [now, then] = [undefined, released].map((root) => () => measured(emulating(network), root));
  const [after, before] = compared ? await inRounds(RUNS, now, then) : [await now()];
  console.log(`${network} (${sizeIn(after)}): ${usageText(after)}${compared ? ` (medians of ${RUNS})` : ''}`);
  if (maxSeconds) bound(after.wall, maxSeconds, 's');
  if (maxMegabytes) bound(after.megabytes, maxMegabytes, 'MB');
  if (!compared) continue;
  console.log(`  ${RELEASED}: ${usageText(before)}`);
  console.log(`  faster in elapsed time: ${(before.wall / after.wall).toFixed(1)} times`);
  judge('faster in CPU time', before.cpu / after.cpu, 4);
  judge('less memory', before.megabytes / after.megabytes, 3);
}

for (const [network, scheme, setting] of SIZES.filter(([network]) => isAsked(network))) {
  const flags = ['--protection', scheme, '--no-compare', ...(setting ? ['--set', setting] : [])];
  const usage = await measured([...emulating(network), ...flags]);
  console.log(`${scheme}${setting ? `, ${setting},` : ''} on ${network} (${sizeIn(usage)}): ${usageText(usage)}`);
}
