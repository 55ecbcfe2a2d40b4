// The container's program: `emulate --target bmv2`, with its progress, result or error as lines of JSON.
import { readFileSync } from 'node:fs';
import { InputError, RunError } from '../common/errors.js';
import { emulate } from '../harness/run.js';
import { scenarioFromDocument } from '../schemes/scenarios.js';
import { CAPTURE_FOLDER, JOB_FILE, type Job, type Message } from './job.js';
import { loadScheme } from '../schemes/scheme-file.js';

function say(message: Message): void {
  process.stdout.write(`${JSON.stringify(message)}\n`);
}

// The engine closes our input when the command outside is gone, however it ended.
process.stdin.on('end', () => process.exit(1)).resume();

try {
  const { document, schemeFiles, observePaths, captures } = JSON.parse(readFileSync(JOB_FILE, 'utf8')) as Job;
  const schemes = await Promise.all(schemeFiles.map(loadScheme));
  const result = await emulate(scenarioFromDocument(document, {}, { schemes }), {
    target: 'bmv2',
    observePaths,
    captureDir: captures ? CAPTURE_FOLDER : undefined,
    progress: (progress) => say({ progress }),
  });
  say({ result });
} catch (error) {
  if (!(error instanceof InputError || error instanceof RunError)) throw error;
  say({ error: error.message, isBadInput: error instanceof InputError });
}
process.stdin.destroy();
