// The flags that several commands share, and what they mean for a scenario and a run.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { resolve } from 'node:path';
import { parseDocument } from 'yaml';
import { didYouMean, InputError, printable } from '../common/errors.js';
import { MAX_NESTING, tooDeepAt } from '../common/reading/outline.js';
import type { RunOptions } from '../harness/options.js';
import { PROTECTED_RESOURCES, type Scenario } from '../scenario/types.js';
import {
  ARCHITECTURES,
  MAX_TIME_SCALE,
  TARGETS,
  type Architecture,
  type TargetName,
  type TimeScale,
} from '../targets/target.js';
import { tuneHeapFor } from './heap-tuning.js';
import { interruption } from './interruption.js';
import type { Scheme } from '../controller/scheme.js';
import { BUILT_IN } from '../schemes/index.js';
import { loadScenario } from '../schemes/scenarios.js';

export interface ScenarioFlags {
  readonly protection?: string;
  readonly scheme?: readonly string[];
  readonly protect?: string;
  readonly p4?: string;
  readonly arch?: Architecture;
  readonly seed?: number;
  readonly set?: readonly string[];
  readonly json?: boolean;
}

export interface TargetFlags {
  readonly target: TargetName;
  readonly transport?: RunOptions['transport'];
  readonly inventory?: string;
  readonly timeScale?: TimeScale;
}

/** The SCENARIO argument, the flags that change a scenario, and `--json`. */
export function addScenarioFlags(command: Command): Command {
  return command
    .argument('<scenario>', 'a built-in name (see `list`), a scenario file or a topology file')
    .option('--protection <scheme>', `in place of the scenario's: ${BUILT_IN.all.map(({ name }) => name).join(', ')}`)
    .option(
      '--scheme <file>',
      "a module whose default export is a scheme of your own, in place of the scenario's",
      collect,
    )
    .addOption(new Option('--protect <resource>', 'what a backup must avoid').choices(PROTECTED_RESOURCES))
    .option('--p4 <file>', "a P4 program to run in place of the scheme's own")
    .addOption(new Option('--arch <arch>', 'the P4 architecture (default: v1model)').choices(ARCHITECTURES))
    .option('--seed <number>', 'the same seed gives the same run in virtual time', wholeNumber(0, 2 ** 32 - 1))
    .option('--set <key=value>', 'change any scenario key, as in detection.interval=10ms (repeatable)', collect)
    .option('--json', 'print one JSON document; progress goes to standard error');
}

export function addTargetFlags(command: Command): Command {
  return command
    .addOption(new Option('--target <target>', 'where the switches run').choices(TARGETS).default('embedded'))
    .option(
      '--time-scale <n>',
      'run real switches N times more slowly, or auto (default: auto on docker, and on bmv2 but for the shell; else 1)',
      parseTimeScale,
    )
    .option('--inventory <file>', 'the running switches, for attach and tofino')
    .addOption(
      new Option('--transport <kind>', 'P4Runtime to embedded switches (default: in-process)').choices([
        'grpc',
        'in-process',
      ]),
    );
}

export function parseTimeScale(text: string): TimeScale {
  if (text === 'auto') return text;
  if (/^\d+(\.\d+)?$/.test(text) && Number(text) >= 1 && Number(text) <= MAX_TIME_SCALE) return Number(text);
  throw new InvalidArgumentError(`Give auto, or a number from 1 to ${MAX_TIME_SCALE}.`);
}

export function checkTimeScaleFlag(timeScale: TimeScale | undefined, targets: readonly TargetName[]): void {
  if (
    timeScale === undefined ||
    timeScale === 1 ||
    timeScale === 'auto' ||
    targets.some((target) => target !== 'embedded')
  )
    return;
  throw new InputError(
    '--time-scale is for real switches, such as --target bmv2. The embedded target runs in virtual time.',
  );
}

/** A parser for a flag's value. */
export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Give a whole number, ${range}.`);
  };
}

/** A parser for a flag that may be repeated. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** The flags, as a partial scenario document. */
export async function overridesOf({
  protection,
  protect,
  p4,
  seed,
  set = [],
}: ScenarioFlags): Promise<Record<string, unknown>> {
  const given = Object.entries({ protection, protect, seed, p4: p4 === undefined ? undefined : resolve(p4) });
  const overrides: Record<string, unknown> = Object.fromEntries(given.filter(([, value]) => value !== undefined));
  for (const setting of set) applySetting(overrides, setting);
  return overrides;
}

function applySetting(overrides: Record<string, unknown>, setting: string): void {
  const [, path, text] = /^([A-Za-z]\w*(?:\.[A-Za-z]\w*)*)=(.+)$/s.exec(setting) ?? [];
  if (!path)
    throw new InputError(`--set ${JSON.stringify(setting)} is not KEY=VALUE. Try --set detection.interval=10ms.`);
  if (tooDeepAt(text, MAX_NESTING) !== undefined)
    throw new InputError(`--set ${path}: the value is nested more than ${MAX_NESTING} deep.`);
  const value = parseDocument(text);
  if (value.errors.length > 0) throw new InputError(`--set ${path}: the value is not YAML: ${value.errors[0].message}`);
  const keys = path.split('.');
  let parent = overrides;
  for (const key of keys.slice(0, -1)) {
    if (!Object.hasOwn(parent, key) || typeof parent[key] !== 'object' || parent[key] === null) parent[key] = {};
    parent = parent[key] as Record<string, unknown>;
  }
  parent[keys[keys.length - 1]] = value.toJS();
}

/** The schemes that `--scheme` names. */
export async function ownSchemesOf({ scheme: files = [] }: Pick<ScenarioFlags, 'scheme'>): Promise<Scheme[]> {
  const schemes: Scheme[] = [];
  for (const file of files) {
    const scheme = await (await import('../schemes/scheme-file.js')).loadScheme(file);
    if (schemes.some(({ name }) => name === scheme.name))
      throw new InputError(`another --scheme is named "${scheme.name}" too. Give each its own name.`, { file });
    schemes.push(scheme);
  }
  return schemes;
}

/** A flag that names schemes is checked before any work, once those of `--scheme` are known. */
export function checkSchemeNames(flag: string, names: readonly string[], own: readonly Scheme[]): void {
  const known = [...BUILT_IN.all, ...own].map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const advice = didYouMean(unknown, known) || ' A scheme of your own needs --scheme FILE.';
  throw new InputError(`${flag} ${printable(JSON.stringify(unknown))} is not one of ${known.join(', ')}.${advice}`);
}

/** The scenario of a command that runs one scheme, and perhaps compares it with others. */
export async function scenarioOf(
  name: string,
  flags: ScenarioFlags,
  compared: readonly string[] = [],
): Promise<Scenario> {
  const schemes = await ownSchemesOf(flags);
  const protection = flags.protection ?? schemes.at(0)?.name;
  checkSchemeNames('--protection', protection === undefined ? [] : [protection], schemes);
  checkSchemeNames('--compare', compared, schemes);
  const idle = schemes.find((scheme) => ![protection, ...compared].includes(scheme.name));
  if (idle)
    throw new InputError(`this command runs one scheme, so "${idle.name}" would not run. Use bench to run several.`);
  const scenario = await loadScenario(name, await overridesOf({ ...flags, protection }), { schemes });
  await tuneHeapFor(scenario);
  return scenario;
}

/** With progress on standard error, and a signal that Ctrl-C aborts. */
export function runOptionsOf({
  target,
  arch,
  transport,
  inventory,
  timeScale,
}: ScenarioFlags & TargetFlags): RunOptions {
  if (inventory !== undefined && target !== 'attach' && target !== 'tofino') {
    throw new InputError('--inventory needs --target attach or --target tofino.');
  }
  if (transport !== undefined && target !== 'embedded')
    throw new InputError('--transport is for the embedded target only.');
  checkTimeScaleFlag(timeScale, [target]);
  return {
    target,
    arch,
    transport,
    inventory,
    timeScale,
    signal: interruption([target]),
    progress: (message) => console.error(message),
  };
}

export function jsonText(document: unknown): string {
  return `${JSON.stringify(document, undefined, 2)}\n`;
}

export function printJson(document: unknown): void {
  process.stdout.write(jsonText(document));
}
