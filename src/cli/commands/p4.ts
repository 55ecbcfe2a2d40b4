import type { Command } from 'commander';
import colors from 'picocolors';
import { formatPlace, printable } from '../../common/errors.js';
import type { Compiled } from '../../compiler/index.js';
import type { StfFailure, StfResult } from '../../stf/run.js';
import { collect, printJson } from '../options.js';

interface Flags {
  readonly include?: string[];
  readonly define?: string[];
  readonly json?: boolean;
}

function subcommand(parent: Command, name: string, description: string): Command {
  return parent
    .command(name)
    .description(description)
    .argument('<file.p4>', 'a P4_16 program for v1model or TNA')
    .option('-I, --include <folder>', 'also look here for #include files (repeatable)', collect)
    .option('-D, --define <name[=value]>', 'define a macro (repeatable)', collect)
    .option('--json', 'print one JSON document');
}

export function register(program: Command): void {
  const p4 = program.command('p4').description('check a P4 program, print its P4Info, or test it with packets');
  subcommand(p4, 'check', 'compile a program and report its errors').action(check);
  subcommand(p4, 'info', "print a program's P4Info as protobuf JSON").action(info);
  subcommand(p4, 'test', "run a packet test in p4c's STF format on the embedded switch")
    .argument('<file.stf>', 'table entries, packets to send and packets to expect')
    .action(test);
}

async function compile(file: string, { include = [], define = [] }: Flags): Promise<Compiled> {
  const { compileFile } = await import('../../compiler/index.js');
  const defines = define.map((text) => {
    const [name, ...value] = text.split('=');
    return [name, value.length > 0 ? value.join('=') : '1'];
  });
  const compiled = compileFile(file, { includePaths: include, defines: Object.fromEntries(defines) });
  for (const warning of compiled.warnings) console.error(warning);
  return compiled;
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Generates the JavaScript too, since that is where an extern that the switch lacks is refused. */
async function check(file: string, flags: Flags): Promise<void> {
  const compiled = await compile(file, flags);
  const { loadProgram } = await import('../../switch/index.js');
  loadProgram(compiled);
  const { arch, p4info, warnings } = compiled;
  const [tables, actions] = [p4info.tables?.length ?? 0, p4info.actions?.length ?? 0];
  if (flags.json) return printJson({ version: 1, file, arch, tables, actions, warnings });
  console.log(`${printable(file)}: ok (${arch}, ${counted(tables, 'table')}, ${counted(actions, 'action')})`);
}

async function info(file: string, flags: Flags): Promise<void> {
  printJson((await compile(file, flags)).p4info);
}

/** Hex in groups of four bytes, as STF files usually have it. */
function grouped(hex: string): string {
  return hex.replace(/.{8}(?=.)/g, '$& ');
}

function printFailure({ place, message, expected, received }: StfFailure): void {
  console.log(printable(`${formatPlace({ file: place.file, line: place.line })}: ${message}`));
  if (expected) console.log(`  expected ${grouped(expected)}`);
  if (received) console.log(`  received ${grouped(received)}`);
}

function printResult(file: string, { sent, expected, received, failures }: StfResult): void {
  failures.forEach(printFailure);
  const verdict = failures.length === 0 ? colors.green('PASS') : colors.red('FAIL');
  console.log(
    `${verdict} ${printable(file)}: ${counted(sent, 'packet')} sent, ${expected} expected, ${received} received`,
  );
}

async function test(file: string, stfFile: string, flags: Flags): Promise<void> {
  const compiled = await compile(file, flags);
  const { readText } = await import('../../common/reading/text.js');
  const { parseStf } = await import('../../stf/parse.js');
  const { runStf } = await import('../../stf/run.js');
  const result = runStf(compiled, parseStf(readText(stfFile), stfFile));
  const passed = result.failures.length === 0;
  if (!passed) process.exitCode = 1;
  if (!flags.json) return printResult(stfFile, result);
  const failures = result.failures.map(({ place, ...rest }) => ({ file: place.file, line: place.line, ...rest }));
  printJson({ version: 1, passed, ...result, failures });
}
