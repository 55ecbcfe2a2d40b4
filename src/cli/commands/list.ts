import type { Command } from 'commander';
import { table } from '../../common/wording/table.js';
import { printJson } from '../options.js';

export function register(program: Command): void {
  program
    .command('list')
    .description('list the built-in scenarios')
    .option('--json', 'print one JSON document')
    .action(async (flags: { json?: boolean }) => {
      const { listScenarios } = await import('../../scenario/index.js');
      const scenarios = (await listScenarios()).map(({ name, description }) => ({ name, description }));
      if (flags.json) printJson({ version: 1, scenarios });
      else console.log(table(scenarios.map(({ name, description }) => [name, description])).join('\n'));
    });
}
