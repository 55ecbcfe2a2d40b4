// The front end: P4_16 source to checked IR and P4Info.
import { formatPlace, InputError } from '../common/errors.js';
import { packagePath } from '../common/files/package.js';
import type { P4Info } from '../p4info/types.js';
import { checkProgram } from './check/program.js';
import { fail } from './diagnostics.js';
import type { Package, Position, Program } from './ir.js';
import { buildP4Info } from './p4info/build.js';
import { checkForBmv2 } from './portability.js';
import { parseProgram } from './syntax/parse-declarations.js';
import { preprocess, readSource } from './syntax/preprocessor.js';

export type Architecture = 'v1model' | 'tna';

export interface CompileOptions {
  /** Folders to search for included files, before the one with core.p4, v1model.p4 and tna.p4. */
  includePaths?: string[];
  /** Macros, as `-D` gives them to p4c. */
  defines?: Record<string, string | number>;
}

export interface Compiled {
  ir: Program;
  p4info: P4Info;
  arch: Architecture;
  /** Every file that was read, the program first. Positions in the IR use these paths. */
  sources: { path: string; text: string }[];
  /** Each is `file:line:column: warning: ...`. */
  warnings: string[];
}

/** Compiles a program. Throws an `InputError`, with the place and its source line, at the first error. */
export function compileFile(path: string, options: CompileOptions = {}): Compiled {
  return compileSource(readSource(path), path, options);
}

/** As {@link compileFile}. `fileName` labels errors, and quoted includes are looked for beside it. */
export function compileSource(text: string, fileName: string, options: CompileOptions = {}): Compiled {
  const sources = new Map<string, string>();
  try {
    return compile(text, fileName, options, sources);
  } catch (error) {
    if (!(error instanceof InputError) || error.place?.line === undefined) throw error;
    const { file, line } = error.place;
    throw new InputError(error.reason, { ...error.place, sourceLine: sources.get(file)?.split(/\r?\n/)[line - 1] });
  }
}

function compile(text: string, fileName: string, options: CompileOptions, sources: Map<string, string>): Compiled {
  const warnings = new Set<string>();
  const warn = (at: Position, message: string): void => void warnings.add(`${formatPlace(at)}: warning: ${message}`);
  const includePaths = [...(options.includePaths ?? []), packagePath('include')];
  const tokens = preprocess(text, fileName, { includePaths, defines: options.defines ?? {}, sources, warn });
  const { main, mainNotes, errors, catalog } = checkProgram(parseProgram(tokens), warn);
  if (!main || !mainNotes) fail(tokens.at(-1)!.at, 'the program has no main. End it with "V1Switch(...) main;".');
  const arch = architectureOf(main);
  const ir: Program = {
    main,
    errors,
    tables: catalog.tables.map(({ table }) => table),
    instances: catalog.instances.map(({ instance }) => instance),
    valueSets: [...catalog.valueSets].map(({ valueSet }) => valueSet),
  };
  if (arch === 'v1model') checkForBmv2(ir, warn);
  return {
    ir,
    p4info: buildP4Info(catalog, arch, mainNotes),
    arch,
    sources: [...sources].map(([path, source]) => ({ path, text: source })),
    warnings: [...warnings],
  };
}

function architectureOf({ name, position, blocks }: Package): Architecture {
  if (name === 'V1Switch' && blocks.length === 6) return 'v1model';
  if (name === 'Switch' && blocks[0]?.block.name === 'Pipeline') return 'tna';
  return fail(position, `the architecture of package ${name} is not supported: use V1Switch, or TNA's Switch.`);
}
