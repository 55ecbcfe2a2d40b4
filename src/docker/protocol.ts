// What the command and its container say to each other. Requests go to its standard input, and messages come from
// its standard error. Each is a marked line of JSON, because a scheme may print there too, and the engine may pass on
// the body of the request to attach.
import type { Place } from '../common/errors.js';
import { posix } from 'node:path';
import type { PortableScenario } from '../controller/scheme.js';

export const PACKAGE_FOLDER = '/opt/p4-switchover';
export const CACHE_FOLDER = '/var/cache/p4-switchover';
export const JOB_FILE = '/job/job.json';
export const CAPTURE_FOLDER = '/job/captures';
export const FILES_FOLDER = '/job/files';

const MARK = '@p4-switchover ';

/** The container's program for each kind of job. */
export const PROGRAMS = {
  emulate: posix.join(PACKAGE_FOLDER, 'dist/docker/inside.js'),
  sweep: posix.join(PACKAGE_FOLDER, 'dist/docker/inside.js'),
  shell: posix.join(PACKAGE_FOLDER, 'dist/shell/in-container.js'),
} as const;

export interface Job<Options = object> extends PortableScenario {
  readonly kind: keyof typeof PROGRAMS;
  /** Plain data, with the container's paths. */
  readonly options: Options;
}

export interface Request {
  /** In a sweep: the index of a failure, whose result is the answer. */
  readonly failure?: number;
  /** In a shell: what has been typed, or null at its end, and the terminal's width. */
  readonly typed?: string | null;
  readonly columns?: number;
}

export type Message =
  | { readonly progress: string }
  | { readonly result: unknown }
  | { readonly error: string; readonly isBadInput: boolean; readonly place?: Place };

export function markedLine(content: Request | Message): string {
  return `${MARK}${JSON.stringify(content)}\n`;
}

export function splitLine<Content>(line: string): [unmarked: string, content?: Content] {
  const at = line.indexOf(MARK);
  return at < 0 ? [line] : [line.slice(0, at), JSON.parse(line.slice(at + MARK.length))];
}
