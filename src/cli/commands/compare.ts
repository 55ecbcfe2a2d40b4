import type { Command } from 'commander';
import { join } from 'node:path';
import type { FailureKind } from '../../results/terms.js';
import { loadScenario } from '../../schemes/scenarios.js';
import {
  addScenarioFlags,
  addTargetFlags,
  checkSchemeNames,
  overridesOf,
  ownSchemesOf,
  printJson,
  runOptionsOf,
  type ScenarioFlags,
  type TargetFlags,
} from '../options.js';
import { progressMeter } from '../progress.js';
import { allowSeveral } from './bench.js';
import { addFailureFlags, spareFolder } from './sweep.js';

interface Flags extends Omit<ScenarioFlags, 'protection'>, TargetFlags {
  readonly protection?: readonly string[];
  readonly fail?: readonly FailureKind[];
  readonly doubles?: number;
  readonly jobs?: number;
  readonly out?: string;
}

export function register(program: Command): void {
  const command = program
    .command('compare')
    .description("sweep a traffic matrix under several schemes, and compare the links' loads and the paths' stretch");
  addFailureFlags(addTargetFlags(addScenarioFlags(command)))
    .option('--out <dir>', 'keep the result, an HTML report, SVG plots and CSV tables')
    .action(run);
  allowSeveral(command, '--protection', String);
}

async function run(name: string, flags: Flags): Promise<void> {
  const { fail, doubles, jobs, out } = flags;
  const schemes = await ownSchemesOf(flags);
  checkSchemeNames('--protection', flags.protection ?? [], schemes);
  const scenario = await loadScenario(name, await overridesOf({ ...flags, protection: undefined }), { schemes });
  const protections = [...schemes.map((scheme) => scheme.name), ...(flags.protection ?? scenario.schemes.rivals)];
  const [{ compare }, { reserveComparison, comparisonText, writeComparison }] = await Promise.all([
    import('../../library/compare.js'),
    import('../../report/comparison.js'),
  ]);
  if (out !== undefined) reserveComparison(out);

  const work = { folder: spareFolder(), discard: true, onProgress: progressMeter('failures') };
  const result = await compare(scenario, {
    ...runOptionsOf({ ...flags, protection: undefined }),
    ...work,
    protections,
    fail,
    doubles,
    jobs,
  });
  if (flags.json) printJson(result);
  else console.log(`\n${comparisonText(result)}`);
  if (out !== undefined) {
    writeComparison(out, result);
    console.error(`Kept in ${out}. Open ${join(out, 'compare.html')}`);
  }
  if (result.sweeps.some(({ totals }) => totals.brokenPromises > 0)) process.exitCode = 1;
}
