// A worker thread of a sweep. It is sent the index of a failure, and replies with the result.
import { parentPort, workerData } from 'node:worker_threads';
import { InputError, RunError, type Place } from '../../common/errors.js';
import { runnerHere, type Job } from './job.js';
import type { FailureResult } from '../../results/sweep.js';

/** An error loses its class on the way to another thread, so ours go as data. */
export type Reply =
  | { readonly result: FailureResult }
  | { readonly badInput: string; readonly place?: Place }
  | { readonly failedRun: string };

const runner = runnerHere(workerData as Job);

async function replyTo(index: number): Promise<Reply> {
  try {
    return { result: await runner.run(index) };
  } catch (error) {
    if (error instanceof InputError) return { badInput: error.reason, place: error.place };
    if (error instanceof RunError) return { failedRun: error.message };
    throw error;
  }
}

parentPort!.on('message', async (index: number) => parentPort!.postMessage(await replyTo(index)));
