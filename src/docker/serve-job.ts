// What every program in the container does: it loads its job, takes requests, and reports progress and errors.
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { InputError, RunError } from '../common/errors.js';
import type { Scenario } from '../scenario/types.js';
import { scenarioFromDocument } from '../schemes/scenarios.js';
import { loadScheme } from '../schemes/scheme-file.js';
import { JOB_FILE, markedLine, splitLine, type Job, type Message, type Request } from './protocol.js';

export function say(message: Message): void {
  process.stderr.write(markedLine(message));
}

export function sayProgress(progress: string): void {
  say({ progress });
}

export async function serveJob<Options>(
  work: (scenario: Scenario, job: Job<Options>, requests: AsyncIterable<Request>) => Promise<void>,
): Promise<void> {
  // The engine closes our input when the command outside is gone, however it ended.
  process.stdin.on('end', () => process.exit(1));
  const lines = createInterface({ input: process.stdin })[Symbol.asyncIterator]();
  async function* requests(): AsyncGenerator<Request> {
    for await (const line of lines) {
      const [, request] = splitLine<Request>(line);
      if (request) yield request;
    }
  }
  try {
    const job = JSON.parse(readFileSync(JOB_FILE, 'utf8')) as Job<Options>;
    const schemes = await Promise.all(job.schemeFiles.map(loadScheme));
    await work(scenarioFromDocument(job.document, {}, { schemes }), job, requests());
  } catch (error) {
    if (!(error instanceof InputError || error instanceof RunError)) throw error;
    if (error instanceof InputError && error.place?.path)
      say({ error: error.reason, isBadInput: true, place: error.place });
    else say({ error: error.message, isBadInput: error instanceof InputError });
  }
  // Writes to a pipe are complete by now, and a scheme's timer must not keep the container running.
  process.exit(0);
}
