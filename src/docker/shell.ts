// The shell runs in the container, and this end lends it the terminal. Docker's own terminal is not used, because a
// container that has one goes on running when its command is killed.
import type { RunOptions } from '../harness/options.js';
import type { Scenario } from '../scenario/types.js';
import { JobContainer } from './container.js';
import { checkPlan, optionsInside, packJob } from './job.js';

export interface ShellJob extends RunOptions {
  readonly isQuiet: boolean;
  readonly isTerminal: boolean;
}

/** Resolves with the shell's record of its commands. */
export async function shellInDocker<Record>(
  scenario: Scenario,
  options: RunOptions,
  isQuiet: boolean,
): Promise<Record> {
  checkPlan(scenario, options);
  const { stdin, stdout } = process;
  const isTerminal = !isQuiet && stdin.isTTY === true;
  const job: ShellJob = { ...optionsInside(options), isQuiet, isTerminal };
  const container = await JobContainer.start(packJob('shell', scenario, job), { ...options, showsOutput: true });
  const tellWidth = (): void => container.send({ columns: stdout.columns });
  try {
    // Until the network is up, Ctrl-C must stay a signal, and what is typed must wait.
    await container.result();
    if (isTerminal) stdin.setRawMode(true);
    tellWidth();
    stdout.on('resize', tellWidth);
    stdin.setEncoding('utf8');
    stdin.on('data', (typed: string) => container.send({ typed })).on('end', () => container.send({ typed: null }));
    const record = await container.result<Record>();
    await container.drain();
    if (options.captureDir !== undefined) await container.fetchCaptures(options.captureDir);
    return record;
  } finally {
    stdout.off('resize', tellWidth);
    if (isTerminal) stdin.setRawMode(false);
    stdin.destroy();
    await container.remove();
  }
}
