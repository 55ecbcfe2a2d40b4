import type { Command } from 'commander';
import type { Scenario } from '../../scenario/types.js';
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
  await withCaptures(flags.out, scenario, () => openShell(scenario, flags));
}

async function openShell(scenario: Scenario, flags: Flags): Promise<void> {
  const { openLab } = await import('../../harness/lab.js');
  const { runShell, Shell } = await import('../../shell/index.js');
  const options = runOptionsOf(flags);
  // Time passes in small steps here, and over gRPC each would cost a round trip to every switch.
  const transport = options.transport ?? (flags.target === 'embedded' ? 'in-process' : undefined);
  const lab = await openLab(scenario, { ...options, transport, observePaths: false, captureDir: flags.out });
  try {
    const timeFlows = lab.network.clock.kind === 'real';
    const commands = await runShell(new Shell(lab), { timeFlows, isQuiet: flags.json ?? false, stop: interruption() });
    if (flags.json) printJson({ version: 1, target: lab.network.target, name: scenario.name, commands });
    if (commands.some(({ error }) => error !== undefined)) process.exitCode = 2;
  } finally {
    await lab.close();
  }
}
