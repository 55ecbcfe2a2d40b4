// The whole of `switchover emulate ring8`, beside the released commit.
import { measured, median, usageText } from './support/measured.js';
import { judge, RELEASED, releasedRoot } from './support/released.js';

const RUNS = 7;
const ARGS = ['emulate', 'ring8'];

const released = await releasedRoot();
const series = [
  { label: RELEASED, run: () => measured(ARGS, released) },
  { label: 'now', run: () => measured(ARGS) },
  { label: 'now, over gRPC', run: () => measured([...ARGS, '--transport', 'grpc']) },
].map((each) => ({ ...each, runs: [] }));

// The first run of a build leaves its bytecode for the next.
console.log(`now, the first run: ${usageText(await measured(ARGS))}`);
for (let round = 0; round < RUNS; round++) for (const { run, runs } of series) runs.push(await run());

const [before, after] = series.map(({ label, runs }) => {
  const usage = Object.fromEntries(
    ['wall', 'cpu', 'megabytes'].map((key) => [key, median(runs.map((run) => run[key]))]),
  );
  console.log(`${label}: ${usageText(usage)} (medians of ${RUNS})`);
  return usage;
});
judge('faster in CPU time', before.cpu / after.cpu, 2);
