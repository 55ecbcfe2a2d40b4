import type { Command } from 'commander';
import type { RunOptions } from '../../harness/options.js';
import type { Scenario } from '../../scenario/types.js';
import type { Exchange } from '../../shell/index.js';
import { interruption } from '../interruption.js';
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
}

export function register(program: Command): void {
  const command = program
    .command('shell')
    .description('open a prompt on a live network, or run commands from standard input');
  addTargetFlags(addScenarioFlags(command)).option('--out <dir>', 'keep a pcap for each link there').action(shell);
}

async function shell(name: string, flags: Flags): Promise<void> {
  const { withCaptures } = await import('../../report/output-sets.js');
  const scenario = await scenarioOf(name, flags);
  const options = { ...runOptionsOf(flags), observePaths: false, captureDir: flags.out };
  const open = flags.target === 'docker' ? openInDocker : openHere;
  const commands = await withCaptures(flags.out, scenario, () => open(scenario, options, flags.json ?? false));
  if (flags.json) printJson({ version: 1, target: flags.target, name: scenario.name, commands });
  if (commands.some(({ error }) => error !== undefined)) process.exitCode = 2;
}

async function openInDocker(scenario: Scenario, options: RunOptions, isQuiet: boolean): Promise<Exchange[]> {
  return (await import('../../docker/shell.js')).shellInDocker(scenario, options, isQuiet);
}

async function openHere(scenario: Scenario, options: RunOptions, isQuiet: boolean): Promise<Exchange[]> {
  const { openLab } = await import('../../harness/lab/lab.js');
  const { runShell, Shell } = await import('../../shell/index.js');
  // Time passes in small steps here, and over gRPC each would cost a round trip to every switch.
  const transport = options.transport ?? (options.target === 'embedded' ? 'in-process' : undefined);
  const lab = await openLab(scenario, { ...options, transport });
  try {
    const timeFlows = lab.network.clock.kind === 'real';
    return await runShell(new Shell(lab), { timeFlows, isQuiet, stop: interruption() });
  } finally {
    await lab.close();
  }
}
