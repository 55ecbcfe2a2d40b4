import type { Command } from 'commander';
import { join } from 'node:path';
import type { RunOptions } from '../../harness/options.js';
import type { ComparedResult, Result } from '../../results/run.js';
import { emulate } from '../../library/emulate.js';
import { emulateText } from '../../report/text/emulate.js';
import { amendScenario } from '../../scenario/resolve.js';
import { schemeOf } from '../../controller/scheme.js';
import type { Scenario } from '../../scenario/types.js';
import {
  addScenarioFlags,
  addTargetFlags,
  printJson,
  runOptionsOf,
  scenarioOf,
  type ScenarioFlags,
  type TargetFlags,
} from '../options.js';

interface Flags extends ScenarioFlags, TargetFlags {
  readonly out?: string;
  readonly compare?: readonly string[] | false;
  readonly paths: boolean;
}

export function register(program: Command): void {
  const command = program.command('emulate').description('run a scenario once, and report loss and switchover time');
  addTargetFlags(addScenarioFlags(command))
    .option('--out <dir>', 'keep the result, an HTML report, CSV tables and a pcap for each link')
    .option('--compare <schemes...>', 'also run these schemes (default: ti-lfa beside erp, in virtual time)')
    .option('--no-compare', 'run the one scheme only')
    .option('--no-paths', 'on real switches, do not capture packets to see their paths')
    .action(run);
}

async function run(name: string, flags: Flags): Promise<void> {
  const scenario = await scenarioOf(name, flags, flags.compare || []);
  const options = { ...runOptionsOf(flags), observePaths: flags.paths };
  if (flags.out !== undefined) (await import('../../report/output-sets.js')).reserveEmulate(flags.out, scenario);

  const main = await emulate(scenario, { ...options, captureDir: flags.out });
  const compared: Result[] = [];
  try {
    for await (const other of runOthers(scenario, flags, options)) compared.push(other);
  } catch (error) {
    if (options.signal?.aborted) await report(main, compared, flags);
    throw error;
  }
  await report(main, compared, flags);
}

async function report(main: Result, compared: Result[], flags: Flags): Promise<void> {
  const result: ComparedResult = compared.length > 0 ? { ...main, compared } : main;

  if (flags.json) printJson(result);
  else console.log(`\n${emulateText(result, compared)}`);
  if (flags.out !== undefined) {
    const { writeResult } = await import('../../report/files.js');
    writeResult(flags.out, result);
    console.error(`Kept in ${flags.out}. Open ${join(flags.out, 'report.html')}`);
  }
  if (result.expectations.some(({ met }) => !met)) process.exitCode = 1;
}

async function* runOthers(scenario: Scenario, flags: Flags, options: RunOptions): AsyncGenerator<Result> {
  const usual = flags.target === 'embedded' ? schemeOf(scenario).compareWith?.emulate : undefined;
  const schemes = flags.compare === false ? [] : (flags.compare ?? usual ?? []);
  for (const protection of schemes) {
    options.progress?.(`Again, with ${protection}`);
    yield emulate(amendScenario(scenario, { protection }), options);
  }
}
