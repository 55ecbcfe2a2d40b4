// The whole of `npm run emulate ring8`: its time beside an npm script that does nothing much, and its memory.
import { execa } from 'execa';
import { fileURLToPath } from 'node:url';

const RUNS = 7;
const cwd = fileURLToPath(new URL('..', import.meta.url));
const reportMemory = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

async function medianMs(args) {
  const times = [];
  for (let run = 0; run < RUNS; run++) times.push((await execa('npm', args, { cwd })).durationMs);
  return times.sort((a, b) => a - b)[RUNS >> 1];
}

const idle = await medianMs(['run', 'build']);
const whole = await medianMs(['run', 'emulate', 'ring8']);
const { stderr } = await execa(process.execPath, ['--import', reportMemory, 'bin/switchover.js', 'emulate', 'ring8'], {
  cwd,
});
const megabytes = Number(stderr.split('\n').at(-1)) / 1024;

console.log(`npm run emulate ring8: ${whole.toFixed(0)} ms (median of ${RUNS}), ${megabytes.toFixed(0)} MB at most`);
console.log(`npm run build with nothing to do: ${idle.toFixed(0)} ms; the ratio is ${(whole / idle).toFixed(1)}`);
