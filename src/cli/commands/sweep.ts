import { InvalidArgumentError, Option, type Command } from 'commander';
import { accessSync, constants, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from '../../common/files/cache.js';
import { RunError } from '../../common/errors.js';
import type { Shard, SweepResult, SweepSettings } from '../../results/sweep.js';
import { FAILURE_KINDS, type FailureKind } from '../../results/terms.js';
import { sayIfInterrupted } from '../interruption.js';
import { listOf, oneOf } from '../lists.js';
import {
  addScenarioFlags,
  addTargetFlags,
  printJson,
  runOptionsOf,
  scenarioOf,
  wholeNumber,
  type ScenarioFlags,
  type TargetFlags,
} from '../options.js';
import { progressMeter } from '../progress.js';

interface Flags extends ScenarioFlags, TargetFlags {
  readonly fail?: readonly FailureKind[];
  readonly doubles?: number;
  readonly pairs: SweepSettings['pairs'];
  readonly timed?: number;
  readonly shard?: Shard;
  readonly jobs?: number;
  readonly out?: string;
}

export function register(program: Command): void {
  const command = program.command('sweep').description('fail every link or switch in turn, and probe every pair');
  addFailureFlags(addTargetFlags(addScenarioFlags(command)))
    .addOption(
      new Option('--pairs <which>', 'probe all pairs, or those whose path is cut')
        .choices(['all', 'affected'])
        .default('all'),
    )
    .option(
      '--timed <count>',
      'how many cut pairs have their outage timed in each failure (default: 16)',
      wholeNumber(0, 1_000_000),
    )
    .option('--shard <I/N>', 'do only the Ith of N shares, counting from 1', parseShard)
    .option('--out <dir>', 'keep finished work there and resume from it; write the result as JSON, HTML and CSV')
    .action(run);
  command
    .command('merge')
    .description('join the shards of one sweep; takes --json and --out')
    .argument('<shards...>', 'folders from --out, or files from --json')
    .action((paths: string[]) => merge(paths, command.opts<Flags>()));
}

/** Which failures to sweep, and in how many threads. */
export function addFailureFlags(command: Command): Command {
  return command
    .option(
      '--fail <kinds>',
      'link, node or srlg, or several (default: link, and what --protect names)',
      listOf(oneOf(FAILURE_KINDS)),
    )
    .option('--doubles <count>', 'also this many double failures, sampled by seed', wholeNumber(0, 1_000_000))
    .option('--jobs <count>', 'worker threads (default: one for each core)', wholeNumber(1, 1024));
}

function parseShard(text: string): Shard {
  const [index, count] = (/^(\d{1,7})\/(\d{1,7})$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Give I/N, with I from 1 to N, such as 2/8.');
}

async function run(name: string, flags: Flags): Promise<void> {
  const scenario = await scenarioOf(name, flags);
  const { sweep } = await import('../../library/sweep.js');
  const { fail, doubles, pairs, timed, shard, jobs, out } = flags;
  const options = { ...runOptionsOf(flags), fail, doubles, pairs, timed, shard, jobs };
  if (out !== undefined) (await import('../../report/output-sets.js')).reserveSweep(out, shard);
  const folder = out ?? spareFolder();
  if (folder) sayIfInterrupted({ stderr: `\nFinished work is kept in ${folder}. The same command resumes.\n` });
  const work = { folder, discard: out === undefined, onProgress: progressMeter('failures') };
  await report(await sweep(scenario, { ...options, ...work }), flags);
}

/** Where work is kept without `--out`. A read-only home folder is no reason not to sweep. */
export function spareFolder(): string | undefined {
  const folder = join(cacheFolder(), 'sweeps');
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch {
    console.error(`${folder} cannot be written, so this sweep cannot be resumed. --out names another folder.`);
    return undefined;
  }
}

async function merge(paths: string[], flags: Flags): Promise<void> {
  const { mergeSweeps } = await import('../../harness/sweep/summary.js');
  const result = mergeSweeps(paths);
  await report(result, flags);
  if (!result.complete) {
    const missing = result.planned - result.failures.length;
    throw new RunError(
      `${missing} of ${result.planned} failures are missing. Run the shards that did not finish, and merge again.`,
    );
  }
}

async function report(result: SweepResult, { json, out }: Flags): Promise<void> {
  if (json) printJson(result);
  else console.log(`\n${(await import('../../report/text/sweep.js')).sweepText(result)}`);
  if (out !== undefined) {
    const { writeSweepResult } = await import('../../report/sweep-files.js');
    writeSweepResult(out, result);
    console.error(`Kept in ${out}.`);
  }
  if (result.totals.brokenPromises > 0) process.exitCode = 1;
}
