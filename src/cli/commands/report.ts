import type { Command } from 'commander';
import type { Saved } from '../../report/saved-result.js';
import { printJson } from '../options.js';

export function register(program: Command): void {
  program
    .command('report')
    .description('show a saved result again, or make its HTML page and CSV tables')
    .argument('<result>', 'a file from --json, or a folder from --out, of emulate, bench or sweep')
    .option('--out <dir>', 'write the HTML page and the CSV tables there')
    .option('--json', 'print the result in the current format')
    .action(report);
}

async function report(path: string, flags: { out?: string; json?: boolean }): Promise<void> {
  const { readResult } = await import('../../report/saved-result.js');
  const saved = readResult(path, (notice) => console.error(`note: ${notice}`));
  if (flags.json) printJson(saved.result);
  else console.log(await textOf(saved));
  if (flags.out !== undefined) await writeReports(flags.out, saved);
}

async function textOf({ command, result }: Saved): Promise<string> {
  if (command === 'bench') return (await import('../../report/text/bench.js')).benchText(result);
  if (command === 'sweep') return (await import('../../report/text/sweep.js')).sweepText(result);
  return (await import('../../report/text/emulate.js')).emulateText(result, result.compared);
}

async function writeReports(folder: string, { command, result }: Saved): Promise<void> {
  if (command === 'bench') (await import('../../report/bench-files.js')).writeBenchReports(folder, result);
  else if (command === 'sweep') (await import('../../report/sweep-files.js')).writeSweepReports(folder, result);
  else (await import('../../report/files.js')).writeReports(folder, result);
}
