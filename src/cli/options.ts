// The flags that several commands share, and what they mean for a scenario and a run.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { resolve } from 'node:path';
import { InputError } from '../common/errors.js';
import type { RunOptions } from '../harness/options.js';
import { PROTECTED_RESOURCES, PROTECTIONS, type Scenario } from '../scenario/types.js';
import { ARCHITECTURES, TARGETS, type Architecture, type TargetName } from '../targets/target.js';
import { interruption } from './interruption.js';

export interface ScenarioFlags {
  readonly protection?: string;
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
}

/** The SCENARIO argument, the flags that change a scenario, and `--json`. */
export function addScenarioFlags(command: Command): Command {
  return command
    .argument('<scenario>', 'a built-in name (see `list`), a scenario file or a topology file')
    .addOption(new Option('--protection <scheme>', "in place of the scenario's").choices(PROTECTIONS))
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
    .option('--inventory <file>', 'the running switches, for attach and tofino')
    .addOption(
      new Option('--transport <kind>', 'P4Runtime to embedded switches (default: grpc up to 16 switches)').choices([
        'grpc',
        'in-process',
      ]),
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
  for (const setting of set) await applySetting(overrides, setting);
  return overrides;
}

async function applySetting(overrides: Record<string, unknown>, setting: string): Promise<void> {
  const [, path, text] = /^([A-Za-z]\w*(?:\.[A-Za-z]\w*)*)=(.+)$/s.exec(setting) ?? [];
  if (!path)
    throw new InputError(`--set ${JSON.stringify(setting)} is not KEY=VALUE. Try --set detection.interval=10ms.`);
  const { parseDocument } = await import('yaml');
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

export async function scenarioOf(name: string, flags: ScenarioFlags): Promise<Scenario> {
  const { loadScenario } = await import('../scenario/index.js');
  return loadScenario(name, await overridesOf(flags));
}

/** With progress on standard error, and a signal that Ctrl-C aborts. */
export function runOptionsOf({ target, arch, transport, inventory }: ScenarioFlags & TargetFlags): RunOptions {
  if (inventory !== undefined && target !== 'attach' && target !== 'tofino') {
    throw new InputError('--inventory needs --target attach or --target tofino.');
  }
  if (transport !== undefined && target !== 'embedded')
    throw new InputError('--transport is for the embedded target only.');
  return { target, arch, transport, inventory, signal: interruption(), progress: (message) => console.error(message) };
}

export function printJson(document: unknown): void {
  process.stdout.write(`${JSON.stringify(document, undefined, 2)}\n`);
}
