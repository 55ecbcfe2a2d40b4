// `emulate` on networks of 400 switches and more, beside the released commit. Name networks to run only those.
import { measured, usageText, zooFile } from './support/measured.js';
import { judge, RELEASED, releasedRoot } from './support/released.js';

const COMPARED = ['grid:20x20', 'ring:400', 'Kdl'];
/** The released commit takes many minutes on these. */
const ALONE = ['ring:1200', 'fat-tree:24'];
const MAX_CPU_SECONDS = 60;

const released = await releasedRoot();
for (const name of process.argv.length > 2 ? process.argv.slice(2) : [...COMPARED, ...ALONE]) {
  const args = ['emulate', name.includes(':') ? name : zooFile(name)];
  const after = await measured(args);
  console.log(`${name}: ${usageText(after)}`);
  if (ALONE.includes(name)) {
    judge(`quicker than ${MAX_CPU_SECONDS} CPU-s`, MAX_CPU_SECONDS / after.cpu, 1);
  } else {
    const before = await measured(args, released);
    console.log(`  ${RELEASED}: ${usageText(before)}`);
    judge('faster in CPU time', before.cpu / after.cpu, 4);
    judge('less memory', before.megabytes / after.megabytes, 3);
  }
}
