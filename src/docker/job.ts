// What goes into the container. serve-job.ts is the other end.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, dirname, join, parse, posix, relative, resolve, sep } from 'node:path';
import { InputError } from '../common/errors.js';
import { programFolder } from '../controller/programs.js';
import { schemeOf, schemesOf } from '../controller/scheme.js';
import { architectureOf, type RunOptions } from '../harness/options.js';
import { timeScaleOf } from '../harness/pacing/time-scale.js';
import { quote } from '../scenario/check.js';
import { filesNamedIn } from '../scenario/files.js';
import type { Scenario } from '../scenario/types.js';
import { portable } from '../schemes/scheme-file.js';
import { programFiles } from '../targets/program.js';
import { CAPTURE_FOLDER, FILES_FOLDER, JOB_FILE, PROGRAMS, type Job } from './protocol.js';

/** An `import` or `export ... from` statement that names no path. */
const NAMED_IMPORT = /^[ \t]*(?:import\s*|(?:import|export)\b[\s\w$,{}*]*?\bfrom\s*)['"]([^./'"\n][^'"\n]*)['"]/gm;

export interface PackedJob {
  readonly program: string;
  /** The job and every file that the scenario names, by their paths in the container. */
  readonly files: Map<string, string | Buffer>;
}

/** A scenario that cannot run should be refused before any download, and at its place in the file. */
export function checkPlan(scenario: Scenario, options: RunOptions): void {
  if (architectureOf(options) !== 'v1model')
    throw new InputError('the docker target runs BMv2, so only v1model programs.');
  schemeOf(scenario).plan(scenario, 'v1model');
}

/** The same run on the bmv2 target. The published image's BMv2 is not optimised, so even a shell is slowed. */
export function optionsInside({ scheme: _scheme, signal: _signal, captureDir, ...options }: RunOptions): RunOptions {
  const captures = captureDir === undefined ? {} : { captureDir: CAPTURE_FOLDER };
  return { ...options, ...captures, target: 'bmv2', timeScale: timeScaleOf(options) };
}

/** A message from the container, with the user's own paths in it. */
export function withOwnPaths(message: string): string {
  return message.replaceAll(FILES_FOLDER, '');
}

export function packJob(kind: Job['kind'], scenario: Scenario, options: object): PackedJob {
  const sent = portable(scenario);
  if (!sent) throw new InputError('only a scheme from a file can be sent to the container. Load it with loadScheme.');
  const { p4, nodeOptions } = scenario;
  const scheme = schemeOf(scenario);
  const modules = schemesOf(scenario).all.flatMap(({ files = [] }) => files);
  modules.forEach(refuseOtherPackages);
  const named = [...filesNamedIn(scenario.document), ...sent.schemeFiles];
  const path = p4 ?? (scheme.files && scheme.program(scenario, 'v1model'));
  const included = [path, ...nodeOptions.map((own) => own.p4)].flatMap((each) =>
    each === undefined ? [] : programFiles({ path: each, arch: 'v1model', includePaths: [programFolder('v1model')] }),
  );
  const moved = (_key: string, value: unknown): unknown =>
    named.includes(value as string) ? pathInside(value as string) : value;
  const job: Job = { kind, options, ...sent };
  const files = new Map<string, string | Buffer>([[JOB_FILE, Buffer.from(JSON.stringify(job, moved))]]);
  // The user's own package.json stays outside, and a scheme is an ES module.
  if (modules.length > 0) files.set(posix.join(FILES_FOLDER, 'package.json'), Buffer.from('{"type":"module"}'));
  for (const file of [...named, ...included, ...modules]) files.set(pathInside(file), file);
  return { program: PROGRAMS[kind], files };
}

/**
 * Where a user's file is in the container. The files keep their places relative to each other, for `#include`.
 * A scheme finds its program from its own real path, so links to folders, such as macOS's /tmp, are followed.
 */
function pathInside(path: string): string {
  const folder = dirname(resolve(path));
  const absolute = join(existsSync(folder) ? realpathSync(folder) : folder, basename(path));
  return posix.join(FILES_FOLDER, ...relative(parse(absolute).root, absolute).split(sep));
}

function refuseOtherPackages(file: string): void {
  // Comments go and their line breaks stay, so that the line's number is right.
  const source = readFileSync(file, 'utf8').replace(/^[ \t]*\/\*[^]*?\*\//gm, (comment) => comment.replace(/.+/g, ''));
  for (const { 1: name, index } of source.matchAll(NAMED_IMPORT)) {
    if (isBuiltin(name) || /^p4-switchover(\/|$)/.test(name)) continue;
    throw new InputError(
      `the docker target cannot give a scheme the package ${quote(name)}. It has only p4-switchover, Node's own ` +
        'modules and files imported by relative paths. Bundle the package into the scheme, or use --target bmv2.',
      { file, line: source.slice(0, index).split('\n').length },
    );
  }
}
