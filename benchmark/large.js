// `emulate` on a large network under each scheme. Name networks to run only those.
import { measured, usageText, zooFile } from './support/measured.js';

/** For each scheme, a size that runs in well under a minute. */
const SIZES = [
  ['grid:40x40', 'none'],
  ['grid:40x40', 'controller'],
  ['grid:40x40', 'ti-lfa'],
  ['ring:1200', 'ti-lfa'],
  ['fat-tree:24', 'ti-lfa'],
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

for (const [network, scheme, setting] of SIZES.filter(([network]) => isAsked(network))) {
  const flags = ['--protection', scheme, '--no-compare', ...(setting ? ['--set', setting] : [])];
  const usage = await measured([...emulating(network), ...flags]);
  console.log(`${scheme}${setting ? `, ${setting},` : ''} on ${network} (${sizeIn(usage)}): ${usageText(usage)}`);
}
