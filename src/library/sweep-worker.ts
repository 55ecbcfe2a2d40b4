// A worker thread of a sweep. It is sent the index of a failure, and replies with the result.
import { parentPort, workerData } from 'node:worker_threads';
import { InputError, RunError } from '../common/errors.js';
import { runnerHere } from '../harness/sweep/job.js';
import type { Reply, ThreadJob } from '../harness/sweep/pool.js';
import { loadScheme } from '../schemes/scheme-file.js';
import { scenarioFromDocument } from '../schemes/scenarios.js';

const { document, schemeFiles, ...job } = workerData as ThreadJob;
const schemes = await Promise.all(schemeFiles.map(loadScheme));
const runner = runnerHere(scenarioFromDocument(document, {}, { schemes }), job);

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
