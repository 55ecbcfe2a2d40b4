// Spreads a sweep's failures over worker threads, each with a network of its own.
import { on } from 'node:events';
import { availableParallelism, freemem } from 'node:os';
import { Worker } from 'node:worker_threads';
import { InputError, RunError, type Place } from '../../common/errors.js';
import type { Job, Runner } from './job.js';
import type { FailureResult } from '../../results/sweep.js';
import type { PortableScenario } from '../../controller/scheme.js';
import { placeIn, type Scenario } from '../../scenario/types.js';

/** How a thread gets the scenario: the script that it runs, and what that loads. */
export interface ThreadSource extends PortableScenario {
  readonly script: URL;
}

export type ThreadJob = Job & PortableScenario;

/** An error loses its class on the way to another thread, so ours go as data. */
export type Reply =
  | { readonly result: FailureResult }
  | { readonly badInput: string; readonly place?: Place }
  | { readonly failedRun: string };

/** Starting a thread and compiling in it costs about as much as this many probes. */
const PROBES_WORTH_A_THREAD = 100_000;
/** What a failure costs besides its pairs, in probes. */
const PROBES_PER_FAILURE = 1000;

/** One thread for each core, as far as the work and the free memory go. */
export function defaultJobs(pairs: number, failures: number, threadBytes: number): number {
  const byWork = (failures * (pairs + PROBES_PER_FAILURE)) / PROBES_WORTH_A_THREAD;
  const byMemory = Math.min(freemem(), process.constrainedMemory() || Infinity) / threadBytes;
  return Math.max(1, Math.floor(Math.min(availableParallelism(), byWork, byMemory)));
}

export function runnerInThread(
  { script, ...scenario }: ThreadSource,
  job: Job,
  original: Scenario,
  signal: AbortSignal | undefined,
): Runner {
  // The parent's flags, such as a build step to import, are not for the thread.
  const worker = new Worker(script, { workerData: { ...job, ...scenario } satisfies ThreadJob, execArgv: [] });
  const replies = on(worker, 'message', { signal, close: ['exit'] });
  return {
    async run(index) {
      worker.postMessage(index);
      const { value, done } = await replies.next().catch(explainDeath);
      if (done) throw new RunError('a worker thread stopped.');
      const [reply] = value as [Reply];
      if ('result' in reply) return reply.result;
      throw 'badInput' in reply
        ? new InputError(reply.badInput, placeIn(original, reply.place))
        : new RunError(reply.failedRun);
    },
    close: async () => void (await worker.terminate()),
  };
}

/** Each runner takes the next failure when it is free. All are closed when this settles. */
export async function runAll(
  runners: readonly Runner[],
  indexes: readonly number[],
  keep: (result: FailureResult) => void,
): Promise<void> {
  const queue = indexes.values();
  try {
    await Promise.all(
      runners.map(async (runner) => {
        for (const index of queue) keep(await runner.run(index));
      }),
    );
  } finally {
    await Promise.all(runners.map((runner) => runner.close()));
  }
}

function explainDeath(error: NodeJS.ErrnoException): never {
  if (error.code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
  throw new RunError('a worker thread ran out of memory. Raise the limit with NODE_OPTIONS=--max-old-space-size=MB.');
}
