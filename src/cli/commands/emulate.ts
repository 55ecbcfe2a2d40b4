import type { Command } from 'commander';
import { join } from 'node:path';
import type { ComparedResult, Result } from '../../results/run.js';
import { emulate } from '../../library/emulate.js';
import { emulateText } from '../../report/text/emulate.js';
import { amendScenario } from '../../scenario/resolve.js';
import { schemeOf } from '../../controller/scheme.js';
import { sayIfInterrupted } from '../interruption.js';
import {
  addScenarioFlags,
  addTargetFlags,
  jsonText,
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
  const usual = flags.target === 'embedded' ? schemeOf(scenario).compareWith?.emulate : undefined;
  const compared: Result[] = [];
  for (const protection of flags.compare === false ? [] : (flags.compare ?? usual ?? [])) {
    sayIfInterrupted({ stdout: textOf(main, compared, flags), stderr: await keep(main, compared, flags) });
    options.progress?.(`Again, with ${protection}`);
    compared.push(await emulate(amendScenario(scenario, { protection }), options));
  }
  process.stdout.write(textOf(main, compared, flags));
  process.stderr.write(await keep(main, compared, flags));
  if (main.expectations.some(({ met }) => !met)) process.exitCode = 1;
}

function together(main: Result, compared: Result[]): ComparedResult {
  return compared.length > 0 ? { ...main, compared } : main;
}

function textOf(main: Result, compared: Result[], { json }: Flags): string {
  return json ? jsonText(together(main, compared)) : `\n${emulateText(main, compared)}\n`;
}

/** Writes the runs so far to `--out`, and gives what to say of that. */
async function keep(main: Result, compared: Result[], { out }: Flags): Promise<string> {
  if (out === undefined) return '';
  (await import('../../report/files.js')).writeResult(out, together(main, compared));
  return `Kept in ${out}. Open ${join(out, 'report.html')}\n`;
}
