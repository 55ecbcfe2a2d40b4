// A sweep of all pairs on one network of the Internet Topology Zoo, beside the released commit.
// scripts/sweep-zoo.js sweeps and times the whole Zoo.
import { measured, usageText, zooFile } from './support/measured.js';
import { RELEASED, releasedRoot } from './support/released.js';

const name = process.argv[2] ?? 'Geant2012';
const args = ['sweep', zooFile(name), '--jobs', '1', '--json'];
const [before, after] = [await measured(args, await releasedRoot()), await measured(args)];
const { failures, pairs } = JSON.parse(after.stdout);
console.log(`${name}, ${failures.length} failures of ${pairs} pairs: ${usageText(after)}`);
console.log(`  ${RELEASED}: ${usageText(before)}`);
console.log(`  faster in CPU time: ${(before.cpu / after.cpu).toFixed(1)} times`);
