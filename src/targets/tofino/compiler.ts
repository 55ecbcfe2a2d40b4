// Finding a compiler for Tofino, in an SDE or on PATH, and running it.
import { execa } from 'execa';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { InputError } from '../../common/errors.js';
import type { P4Info } from '../../p4info/types.js';
import { decodeP4Info } from '../../p4runtime/grpc/codec.js';
import { compileCached, OUTPUT, SOURCE, type CompileContext, type Compiled } from '../realtime/system/compile.js';
import { findProgram, insist, type Check } from '../realtime/system/tools.js';
import type { Program } from '../target.js';
import { checkParsers } from './assembly.js';
import type { TofinoBuild } from './packing.js';

const SETTING = 'SWITCHOVER_TOFINO_P4C';
/** Intel's SDE calls the compiler's driver bf-p4c; open-p4studio and p4c call it p4c. */
const DRIVERS = ['bf-p4c', 'p4c'];
const P4INFO_FILE = 'p4info.bin';

export interface TofinoProgram {
  readonly p4info: P4Info;
  readonly build: TofinoBuild;
  readonly compilerVersion: string;
  readonly warnings: string;
}

/** The folder that the SDE's own scripts would use, if its variables are set. */
export function sdeFolder(): string | undefined {
  const { SDE, SDE_INSTALL } = process.env;
  return SDE_INSTALL || (SDE ? join(SDE, 'install') : undefined);
}

/** The check's detail is the compiler's path, when it is met. */
export async function compilerCheck(): Promise<Check> {
  const name = 'Tofino compiler';
  const [chosen, sde] = [process.env[SETTING], sdeFolder()];
  const names = chosen ? [chosen] : [...(sde ? DRIVERS.map((driver) => join(sde, 'bin', driver)) : []), ...DRIVERS];
  const found = names.map(findProgram).filter((path) => path !== undefined);
  for (const path of found) {
    const { stdout } = await execa(path, ['--target-help'], { reject: false, stdin: 'ignore', timeout: 60_000 });
    if (stdout?.includes('tofino')) return { name, ok: true, detail: path };
  }
  const nothing = chosen
    ? `${SETTING} is ${JSON.stringify(chosen)}, which is not a program`
    : `no bf-p4c or p4c ${sde ? `in ${sde}/bin or ` : ''}on PATH`;
  const remedy =
    'Install an SDE (https://github.com/p4lang/open-p4studio) and set SDE_INSTALL, ' +
    `or build p4c with -DENABLE_TOFINO=ON, or set ${SETTING} to the compiler.`;
  return { name, ok: false, detail: found.length > 0 ? `${found[0]} has no Tofino back end` : nothing, remedy };
}

/** Compiles a TNA program for Tofino 1, or takes it from the cache. A program that does not fit is an `InputError`. */
export async function compileForTofino(
  program: Program,
  context: CompileContext = {},
  defines: readonly string[] = [],
): Promise<TofinoProgram> {
  const check = await compilerCheck();
  insist('tofino', [check]);
  const p4runtime = ['--p4runtime-files', join(OUTPUT, P4INFO_FILE), '--p4runtime-force-std-externs'];
  const flags = ['--target', 'tofino', '--arch', 'tna', '-o', OUTPUT, ...defines, ...p4runtime];
  return compileCached({ compiler: check.detail, flags, program }, context, (compiled) =>
    readOutput(compiled, program),
  );
}

function readOutput({ folder, version, warnings }: Compiled, { path }: Program): TofinoProgram {
  const pipes = readdirSync(folder).filter((name) => existsSync(join(folder, name, 'tofino.bin')));
  if (pipes.length !== 1) {
    throw new InputError(`the compiler made ${pipes.length} pipelines of this program, and it must make one.`, {
      file: path,
    });
  }
  const [pipeName] = pipes;
  const assembly = join(folder, pipeName, `${parse(SOURCE).name}.bfa`);
  if (existsSync(assembly)) checkParsers(readFileSync(assembly, 'utf8'), version);
  // Older SDEs put a hyphen in this name.
  const schemaFile = existsSync(join(folder, 'bfrt.json')) ? 'bfrt.json' : 'bf-rt.json';
  const build = {
    name: parse(SOURCE).name,
    pipeName,
    binary: readFileSync(join(folder, pipeName, 'tofino.bin')),
    context: readFileSync(join(folder, pipeName, 'context.json')),
    schema: readFileSync(join(folder, schemaFile)),
  };
  return { p4info: decodeP4Info(readFileSync(join(folder, P4INFO_FILE))), build, compilerVersion: version, warnings };
}
