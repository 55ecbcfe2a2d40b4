import type { Command } from 'commander';
import { printJson } from '../options.js';

export function register(program: Command): void {
  program
    .command('report')
    .description('show a saved result again, or make its HTML page and CSV tables')
    .argument('<result>', 'a file from --json, or a folder from --out, of emulate, bench, sweep or compare')
    .option('--out <dir>', 'write the HTML page and the CSV tables there')
    .option('--json', 'print the result in the current format')
    .action(report);
}

async function report(path: string, flags: { out?: string; json?: boolean }): Promise<void> {
  const { readResult } = await import('../../report/saved-result.js');
  const { resultText, writePageAndTables } = await import('../../report/index.js');
  const saved = readResult(path, (notice) => console.error(`note: ${notice}`));
  if (flags.json) printJson(saved.result);
  else console.log(resultText(saved.result));
  if (flags.out !== undefined) writePageAndTables(flags.out, saved.result);
}
