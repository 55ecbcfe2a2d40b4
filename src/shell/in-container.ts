// The container's program for `shell --target docker`. docker/shell.ts is the other end.
import { Console } from 'node:console';
import { PassThrough } from 'node:stream';
import type { Request } from '../docker/protocol.js';
import { say, sayProgress, serveJob } from '../docker/serve-job.js';
import type { ShellJob } from '../docker/shell.js';
import { openLab } from '../harness/lab/lab.js';
import { runShell, Shell } from './index.js';

async function relay(requests: AsyncIterable<Request>, input: PassThrough): Promise<void> {
  for await (const { typed, columns } of requests) {
    if (typed === null) input.end();
    else if (typed !== undefined) input.write(typed);
    if (columns !== undefined) Object.assign(process.stdout, { columns }).emit('resize');
  }
}

await serveJob<ShellJob>(async (scenario, { options: { isQuiet, isTerminal, ...options } }, requests) => {
  // The two streams travel apart, and on a terminal an error must not come after the next prompt.
  if (isTerminal) globalThis.console = new Console(process.stdout);
  const input = Object.assign(new PassThrough(), { isTTY: isTerminal });
  void relay(requests, input);
  const lab = await openLab(scenario, { ...options, progress: sayProgress });
  let commands;
  try {
    say({ result: 'ready' });
    commands = await runShell(new Shell(lab), { timeFlows: true, isQuiet, stop: new AbortController().signal, input });
  } finally {
    await lab.close();
  }
  say({ result: commands });
});
