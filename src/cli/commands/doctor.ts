import { Option, type Command } from 'commander';
import colors from 'picocolors';
import type { Check } from '../../targets/realtime/system/tools.js';
import { TARGETS, type TargetName } from '../../targets/target.js';
import { printJson } from '../options.js';

interface Diagnosis {
  readonly target: TargetName;
  readonly ready: boolean;
  readonly checks: readonly Check[];
}

const CHECKS: Record<TargetName, () => Promise<Check[]>> = {
  embedded: async () => [nodeCheck()],
  bmv2: async () => (await import('../../targets/bmv2/doctor.js')).checks(),
  docker: async () => (await import('../../docker/index.js')).checks(),
  attach: async () => (await import('../../targets/attach/index.js')).checks(),
  tofino: async () => (await import('../../targets/tofino/index.js')).checks(),
};

/** What no check of this machine can show. */
const ALSO_NEEDED: Partial<Record<TargetName, string>> = {
  attach: ', given running switches and an --inventory',
  tofino: ', given Tofino switches and an --inventory',
};

export function register(program: Command): void {
  program
    .command('doctor')
    .description('say which targets can run here, and what is missing')
    .addOption(new Option('--target <target>', 'check only this one, and exit 1 if it cannot run').choices(TARGETS))
    .option('--json', 'print one JSON document')
    .action(async ({ target, json }: { target?: TargetName; json?: boolean }) => {
      // One at a time, because BMv2 is timed.
      const diagnoses: Diagnosis[] = [];
      for (const name of target ? [target] : TARGETS) diagnoses.push(await diagnose(name));
      if (json) printJson({ version: 1, targets: diagnoses });
      else console.log(diagnoses.map(describe).join('\n\n'));
      if (target && !diagnoses[0].ready) process.exitCode = 1;
    });
}

function nodeCheck(): Check {
  const { node } = process.versions;
  return { name: 'Node.js', ok: parseInt(node) >= 20, detail: node, remedy: 'Install Node.js 20 or later.' };
}

async function diagnose(target: TargetName): Promise<Diagnosis> {
  const { blocks } = await import('../../targets/realtime/system/tools.js');
  const checks = (await CHECKS[target]()).map((check) => (check.ok ? { ...check, remedy: undefined } : check));
  return { target, ready: !checks.some(blocks), checks };
}

function describe({ target, ready, checks }: Diagnosis): string {
  const verdict = ready ? colors.green(`can run${ALSO_NEEDED[target] ?? ''}`) : colors.red('cannot run');
  const lines = checks.flatMap(({ name, ok, optional, detail, remedy }) => {
    const mark = ok ? colors.green('ok     ') : optional ? colors.yellow('note   ') : colors.red('missing');
    return [`  ${mark}  ${name}: ${detail}`, ...(remedy ? [`           ${remedy}`] : [])];
  });
  return [`${colors.bold(target)}: ${verdict}`, ...lines].join('\n');
}
