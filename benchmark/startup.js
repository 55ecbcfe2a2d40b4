// The whole of `switchover emulate ring8`, beside the released commit.
import { inRounds, measured, usageText } from './support/measured.js';
import { judge, RELEASED, releasedRoot } from './support/released.js';

const RUNS = 7;
const ARGS = ['emulate', 'ring8'];

const released = await releasedRoot();
const series = {
  [RELEASED]: () => measured(ARGS, released),
  now: () => measured(ARGS),
  'now, over gRPC': () => measured([...ARGS, '--transport', 'grpc']),
};

// The first run of a build leaves its bytecode for the next.
console.log(`now, the first run: ${usageText(await measured(ARGS))}`);
const usages = await inRounds(RUNS, ...Object.values(series));
Object.keys(series).forEach((label, index) =>
  console.log(`${label}: ${usageText(usages[index])} (medians of ${RUNS})`),
);

const [before, after] = usages;
judge('faster in CPU time', before.cpu / after.cpu, 2);
