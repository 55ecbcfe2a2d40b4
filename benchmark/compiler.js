// Time to compile each of our programs to IR and P4Info: the first time in a process, and once warmed up.
import { execaNode } from 'execa';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { packagePath } from '#src/common/files/package.js';
import { compileFile } from '#src/compiler/index.js';

const RUNS = 5;
const WARM_UP = 20;

const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];

function measure(path) {
  const started = performance.now();
  const { sources } = compileFile(path);
  return {
    ms: performance.now() - started,
    lines: sources.reduce((sum, { text }) => sum + text.split('\n').length, 0),
  };
}

if (process.argv[2]) {
  console.log(measure(process.argv[2]).ms);
} else {
  for (const name of readdirSync(packagePath('p4', 'v1model')).filter((file) => file.endsWith('.p4'))) {
    const path = packagePath('p4', 'v1model', name);
    const cold = [];
    while (cold.length < RUNS) cold.push(Number((await execaNode(fileURLToPath(import.meta.url), [path])).stdout));
    const warm = Array.from({ length: WARM_UP + RUNS }, () => measure(path)).slice(WARM_UP);
    const times = `${median(cold).toFixed(0)} ms cold, ${median(warm.map(({ ms }) => ms)).toFixed(0)} ms warm`;
    console.log(`${name}, ${warm[0].lines} lines with its includes: ${times}`);
  }
}
