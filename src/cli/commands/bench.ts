import { InvalidArgumentError, type Command, type Option } from 'commander';
import { join } from 'node:path';
import { InputError } from '../../common/errors.js';
import { parseDuration } from '../../common/units.js';
import type { Variation } from '../../harness/bench/index.js';
import type { BenchResult } from '../../results/bench.js';
import { schemeOf, withScheme } from '../../controller/scheme.js';
import type { Scenario } from '../../scenario/types.js';
import { loadScenario } from '../../schemes/scenarios.js';
import { TARGETS, type TargetName } from '../../targets/target.js';
import { interruption, sayIfInterrupted } from '../interruption.js';
import { listOf, oneOf } from '../lists.js';
import {
  addScenarioFlags,
  addTargetFlags,
  collect,
  overridesOf,
  printJson,
  ownSchemesOf,
  checkSchemeNames,
  checkTimeScaleFlag,
  wholeNumber,
  type ScenarioFlags,
  type TargetFlags,
} from '../options.js';
import { progressMeter } from '../progress.js';

interface Flags extends Omit<ScenarioFlags, 'protection'>, Omit<TargetFlags, 'target'> {
  readonly protection?: readonly string[];
  readonly target?: readonly TargetName[];
  readonly compare?: readonly string[] | false;
  readonly detector?: readonly Variation[];
  readonly vary?: readonly string[];
  readonly trials?: number;
  readonly out?: string;
}

/** Ctrl-C may end the work with no warning, so the trials are saved as it goes, in at most this share of its time. */
const KEEPING_SHARE = 0.02;

export function register(program: Command): void {
  const command = program.command('bench').description('repeat a scenario, and compare schemes as distributions');
  addTargetFlags(addScenarioFlags(command))
    .option('--trials <count>', 'in each series (default: 30)', wholeNumber(1, 100_000))
    .option(
      '--compare <schemes...>',
      'also run these, unbound by `expect` (default: controller, beside a lone series)',
      listOf(String),
    )
    .option('--no-compare', 'run no baseline')
    .option('--detector <detectors>', 'such as 3.3msx3,10msx3,port-down', listOf(parseDetector))
    .option('--vary <key=values>', 'any scenario key, as in dataplane=mpls,srv6 (repeatable)', collect)
    .option('--out <dir>', 'keep the result, an HTML report and CSV tables')
    .action(run);
  allowSeveral(command, '--protection', String);
  allowSeveral(command, '--target', oneOf(TARGETS));
}

/** Here, a flag that other commands take once is a list. */
export function allowSeveral(command: Command, flag: string, parse: (text: string) => string): void {
  const option = command.options.find(({ long }) => long === flag) as Option;
  option.argParser(listOf(parse)).default(undefined);
  option.description += '; several with commas';
  command.setOptionValue(option.attributeName(), undefined);
}

function parseDetector(label: string): Variation {
  if (label === 'port-down') return { label, overrides: { detection: { mode: label } } };
  const [, interval, multiplier] = /^(.+?)(?:\s*x\s*(\d+))?$/.exec(label) ?? [];
  if (!parseDuration(interval ?? ''))
    throw new InvalidArgumentError('Give INTERVALxMULTIPLIER, such as 3.3msx3, or port-down.');
  const detection = { mode: 'hello', interval, ...(multiplier && { multiplier: Number(multiplier) }) };
  return { label: multiplier ? `${interval} x ${multiplier}` : interval, overrides: { detection } };
}

async function variationsOf(setting: string): Promise<Variation[]> {
  const [, key, values] = /^([\w.]+)=(.+)$/.exec(setting) ?? [];
  if (!key)
    throw new InputError(`--vary ${JSON.stringify(setting)} is not KEY=VALUES. Try --vary dataplane=mpls,srv6.`);
  if (key === 'protection' || key === 'seed')
    throw new InputError(`use ${key === 'seed' ? '--trials' : '--protection'} to vary the ${key}.`);
  const labels = values.split(',').map((value) => `${key}=${value.trim()}`);
  return Promise.all(labels.map(async (label) => ({ label, overrides: await overridesOf({ set: [label] }) })));
}

async function run(name: string, flags: Flags): Promise<void> {
  const { target: targets, trials, arch, transport, inventory, timeScale, out } = flags;
  checkTimeScaleFlag(timeScale, targets ?? []);
  if (inventory !== undefined && !targets?.some((target) => target === 'attach' || target === 'tofino')) {
    throw new InputError('--inventory needs --target attach or --target tofino.');
  }
  const schemes = await ownSchemesOf(flags);
  checkSchemeNames('--protection', flags.protection ?? [], schemes);
  checkSchemeNames('--compare', flags.compare || [], schemes);
  const named = [...schemes.map((scheme) => scheme.name), ...(flags.protection ?? [])];
  const protections = named.length > 0 ? named : undefined;
  const scenario = await loadScenario(name, await overridesOf({ ...flags, protection: undefined }), { schemes });
  const vary = [
    ...(flags.detector ? [flags.detector] : []),
    ...(await Promise.all((flags.vary ?? []).map(variationsOf))),
  ];
  const compare =
    flags.compare === false ? [] : (flags.compare ?? defaultBaseline(withScheme(scenario, schemes.at(0)), flags));
  if (out !== undefined) (await import('../../report/output-sets.js')).reserveBench(out);

  const [{ bench }, keep] = await Promise.all([import('../../library/bench.js'), keeperIn(out)]);
  const choices = { protections, compare, vary, targets, trials };
  const show = progressMeter('trials');
  let keepAtMs = 0;
  const onProgress = (done: number, total: number, resultSoFar: () => BenchResult): void => {
    const startMs = performance.now();
    if (out !== undefined && done > 0 && startMs >= keepAtMs) {
      sayIfInterrupted({ stderr: keep(resultSoFar()) });
      keepAtMs = startMs + (performance.now() - startMs) / KEEPING_SHARE;
    }
    show(done, total);
  };
  const keepAndSay = (result: BenchResult): void => {
    sayIfInterrupted({});
    process.stderr.write(keep(result));
  };
  const watchers = { signal: interruption(targets), onProgress, onIncomplete: keepAndSay };
  const result = await bench(scenario, {
    ...choices,
    arch,
    transport,
    inventory,
    timeScale,
    progress: console.error,
    ...watchers,
  });
  if (flags.json) printJson(result);
  else console.log(`\n${(await import('../../report/text/bench.js')).benchText(result)}`);
  keepAndSay(result);
  const hasNoFigure = result.series.some(({ means }) => means === null);
  if (hasNoFigure || result.series.some(({ missedExpectations }) => missedExpectations)) process.exitCode = 1;
}

/** A lone series is set beside another scheme's, where the flags ask for no comparison of their own. */
function defaultBaseline(
  scenario: Scenario,
  { protection, scheme = [], target, detector, vary }: Flags,
): readonly string[] {
  const isLone = scheme.length <= 1 && [protection, target, detector, vary].every((flag) => flag === undefined);
  const suitsAnyScheme = scenario.events.every(({ kind }) => kind === 'fail' || kind === 'restore');
  return isLone && suitsAnyScheme ? (schemeOf(scenario).compareWith?.bench ?? [scenario.schemes.baseline]) : [];
}

/** Its function writes a result, and gives what to say of that. */
async function keeperIn(folder: string | undefined): Promise<(result: BenchResult) => string> {
  if (folder === undefined) return () => '';
  const { writeBenchResult } = await import('../../report/bench-files.js');
  return (result) => {
    writeBenchResult(folder, result);
    const kept = result.complete ? 'Kept' : '\nThe trials so far are kept';
    return `${kept} in ${folder}. Open ${join(folder, 'bench.html')}\n`;
  };
}
