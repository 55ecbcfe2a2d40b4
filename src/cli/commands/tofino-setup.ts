import type { Command } from 'commander';
import { join } from 'node:path';
import { printable } from '../../common/errors.js';
import type { TimeScale } from '../../targets/target.js';
import { addScenarioFlags, parseTimeScale, printJson, scenarioOf, type ScenarioFlags } from '../options.js';

interface Flags extends ScenarioFlags {
  readonly inventory: string;
  readonly out: string;
  readonly timeScale?: TimeScale;
}

export function register(program: Command): void {
  const command = program
    .command('tofino-setup')
    .description("write each Tofino's bfrt_python scripts, for its ports and its packet generator");
  addScenarioFlags(command)
    .requiredOption('--inventory <file>', 'the switches and their cables')
    .requiredOption('--out <dir>', 'where the scripts go')
    .option('--time-scale <n>', 'for runs that are made N times more slowly', parseTimeScale)
    .action(writeScripts);
}

async function writeScripts(name: string, flags: Flags): Promise<void> {
  const { timeScaleOf } = await import('../../harness/pacing/time-scale.js');
  const { OutputFolder } = await import('../../report/output-folder.js');
  const { scriptFiles } = await import('../../targets/tofino/chips.js');
  const { loadTofinoInventory } = await import('../../targets/tofino/inventory.js');
  const { topology, detection } = await scenarioOf(name, flags);
  const scale = Number(timeScaleOf({ target: 'tofino', timeScale: flags.timeScale }));
  const scripts = scriptFiles(loadTofinoInventory(flags.inventory, topology), detection.intervalNs * scale);
  new OutputFolder(flags.out, 'tofino-setup').write(scripts);
  const files = Object.keys(scripts).map((file) => join(flags.out, file));
  if (flags.json) printJson({ version: 1, files });
  else console.log(files.map(printable).join('\n'));
}
