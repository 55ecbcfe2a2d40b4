import type { Command } from 'commander';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { printJson } from '../options.js';

export function register(program: Command): void {
  program
    .command('report')
    .description('show a saved result again, or make its HTML page and CSV tables')
    .argument('<result>', 'a file from `emulate --json`, or a folder from `emulate --out`')
    .option('--out <dir>', 'write report.html and the CSV tables there')
    .option('--json', 'print the result in the current format')
    .action(report);
}

async function report(path: string, flags: { out?: string; json?: boolean }): Promise<void> {
  const { readResult } = await import('../../report/saved-result.js');
  const { emulateText } = await import('../../report/text/emulate.js');
  const result = readResult(
    statSync(path, { throwIfNoEntry: false })?.isDirectory() ? join(path, 'result.json') : path,
  );
  if (flags.json) printJson(result);
  else console.log(emulateText(result, result.compared));
  if (flags.out !== undefined) (await import('../../report/files.js')).writeReports(flags.out, result);
}
