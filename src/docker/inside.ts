// The container's program for a run, or for a sweep's failures, on the bmv2 target.
import type { RunOptions } from '../harness/options.js';
import { emulate } from '../harness/run.js';
import { runnerHere, type Job as SweepJob } from '../harness/sweep/job.js';
import { say, sayProgress, serveJob } from './serve-job.js';

await serveJob<RunOptions | SweepJob>(async (scenario, { kind, options }, requests) => {
  if (kind === 'emulate') return say({ result: await emulate(scenario, { ...options, progress: sayProgress }) });
  const runner = runnerHere(scenario, options as SweepJob);
  try {
    for await (const { failure = 0 } of requests) say({ result: await runner.run(failure) });
  } finally {
    await runner.close();
  }
});
