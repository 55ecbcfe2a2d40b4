// What goes into the container, and what comes out. inside.ts is the other end.
import { parse, posix, relative, resolve, sep } from 'node:path';
import { InputError } from '../common/errors.js';
import { schemeOf, schemesOf, type PortableScenario } from '../controller/scheme.js';
import { portable } from '../schemes/scheme-file.js';
import { programFolder } from '../controller/programs.js';
import type { Result } from '../results/run.js';
import type { Scenario } from '../scenario/types.js';
import { programFiles } from '../targets/program.js';

export const JOB_FOLDER = '/job';
export const JOB_FILE = posix.join(JOB_FOLDER, 'job.json');
export const CAPTURE_FOLDER = posix.join(JOB_FOLDER, 'captures');
const FILES_FOLDER = posix.join(JOB_FOLDER, 'files');

export interface Job extends PortableScenario {
  readonly observePaths: boolean;
  readonly captures: boolean;
}

/** One line of the container's standard output. */
export type Message =
  | { readonly progress: string }
  | { readonly result: Result }
  | { readonly error: string; readonly isBadInput: boolean };

/** Where a user's file is in the container. The files keep their places relative to each other, for `#include`. */
function pathInside(path: string): string {
  const absolute = resolve(path);
  return posix.join(FILES_FOLDER, ...relative(parse(absolute).root, absolute).split(sep));
}

/** A message from the container, with the user's own paths in it. */
export function withOwnPaths(message: string): string {
  return message.replaceAll(FILES_FOLDER, '');
}

/** The job and every file that the scenario names, by their paths in the container. */
export function jobFiles(scenario: Scenario, options: Omit<Job, keyof PortableScenario>): Map<string, string | Buffer> {
  const sent = portable(scenario);
  if (!sent) throw new InputError('only a scheme from a file can be sent to the container. Load it with loadScheme.');
  const { p4, nodeOptions } = scenario;
  const scheme = schemeOf(scenario);
  const named = [p4, ...nodeOptions.map(({ entriesFile }) => entriesFile), ...sent.schemeFiles].filter(
    (path) => path !== undefined,
  );
  const path = p4 ?? (scheme.files && scheme.program(scenario, 'v1model'));
  const included = [
    ...(path === undefined ? [] : programFiles({ path, arch: 'v1model', includePaths: [programFolder('v1model')] })),
    ...schemesOf(scenario).all.flatMap(({ files = [] }) => files),
  ];
  const moved = (_key: string, value: unknown): unknown =>
    named.includes(value as string) ? pathInside(value as string) : value;
  const job: Job = { ...options, ...sent };
  return new Map<string, string | Buffer>([
    [JOB_FILE, Buffer.from(JSON.stringify(job, moved))],
    // The user's own package.json stays outside, and a scheme is an ES module.
    ...(sent.schemeFiles.length > 0
      ? [[posix.join(FILES_FOLDER, 'package.json'), Buffer.from('{"type":"module"}')] as const]
      : []),
    ...[...named, ...included].map((path): [string, string] => [pathInside(path), path]),
  ]);
}
