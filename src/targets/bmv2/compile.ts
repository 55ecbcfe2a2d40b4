import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { P4Info } from '../../p4info/types.js';
import { compileCached, OUTPUT, type CompileContext } from '../realtime/system/compile.js';
import { insist, checkTool, toolPath } from '../realtime/system/tools.js';
import type { Network, Program } from '../target.js';
import { P4C } from './tools.js';

export interface Bmv2Program {
  readonly pipeline: Network['pipeline'];
  readonly compilerVersion: string;
  readonly warnings: string;
}

/** The `p4c` driver names its output after its input, so the back end is told to use that name too. */
const JSON_FILE = 'program.json';
const P4INFO_FILE = 'p4info.json';

/** Compiles a v1model program with p4c, or takes it from the cache. */
export function compileForBmv2(
  program: Program,
  context: CompileContext = {},
  defines: readonly string[] = [],
): Promise<Bmv2Program> {
  insist('bmv2', [checkTool(P4C)]);
  const compiler = toolPath(P4C);
  const isBackEnd = basename(compiler).includes('bm2');
  const output = isBackEnd ? ['-o', join(OUTPUT, JSON_FILE)] : ['--target', 'bmv2', '--arch', 'v1model', '-o', OUTPUT];
  const flags = [...output, ...defines, '--std', 'p4-16', '--p4runtime-files', join(OUTPUT, P4INFO_FILE)];
  return compileCached({ compiler, flags, program }, context, ({ folder, version, warnings }) => {
    const p4info = JSON.parse(readFileSync(join(folder, P4INFO_FILE), 'utf8')) as P4Info;
    return {
      pipeline: { p4info, deviceConfig: readFileSync(join(folder, JSON_FILE)) },
      compilerVersion: version,
      warnings,
    };
  });
}
