// A user's work: a scenario and the files beside it. It comes from links, storage and archives, so it is checked here.
import { InputError, printable } from '../common/errors.js';

export interface Workspace {
  /** The one of `files` that is run. */
  readonly scenario: string;
  /** Text, by relative path. A file under `p4/` stands in for the package's file of that path. */
  readonly files: Readonly<Record<string, string>>;
  readonly arch: 'v1model' | 'tna';
  readonly lesson?: string;
}

export const MAX_FILES = 500;
export const MAX_WORKSPACE_MIB = 8;
export const MAX_WORKSPACE_BYTES = MAX_WORKSPACE_MIB * 2 ** 20;
const MAX_PATH_LENGTH = 200;

/** Whether a path stays inside its folder, wherever an archive with it is unpacked. */
export function isPlainPath(path: string): boolean {
  const isPlainName = (name: string): boolean => !['', '.', '..', '__proto__'].includes(name);
  return path.length <= MAX_PATH_LENGTH && !/[\\:\p{Cc}\p{Cs}]/u.test(path) && path.split('/').every(isPlainName);
}

/** Keeps nothing but a workspace's own keys. `origin` says where the value came from, such as "this link". */
export function checkedWorkspace(value: unknown, origin: string): Workspace {
  const refuse = (reason: string): never => {
    throw new InputError(`${origin} ${reason}.`);
  };
  const { scenario, files, arch, lesson } = (value ?? {}) as Record<string, unknown>;
  if (typeof scenario !== 'string' || typeof files !== 'object' || files === null || !Object.hasOwn(files, scenario))
    return refuse('holds no scenario');
  const entries = Object.entries(files) as [string, string][];
  if (entries.length > MAX_FILES) refuse(`holds ${entries.length} files, and the limit is ${MAX_FILES}`);
  for (const [path, text] of entries) {
    const name = printable(JSON.stringify(path.slice(0, MAX_PATH_LENGTH)));
    if (!isPlainPath(path)) refuse(`holds a file whose name, ${name}, is not a plain relative path`);
    if (typeof text !== 'string') refuse(`holds a file, ${name}, that is not text`);
  }
  if (entries.reduce((sum, [, text]) => sum + text.length, 0) > MAX_WORKSPACE_BYTES)
    refuse(`holds more than the limit of ${MAX_WORKSPACE_MIB} MiB`);
  return {
    scenario,
    files: Object.fromEntries(entries),
    arch: arch === 'tna' ? 'tna' : 'v1model',
    ...(typeof lesson === 'string' && { lesson }),
  };
}

export function withFile(workspace: Workspace, path: string, text: string): Workspace {
  return { ...workspace, files: { ...workspace.files, [path]: text } };
}

export function withoutFile(workspace: Workspace, path: string): Workspace {
  return { ...workspace, files: Object.fromEntries(Object.entries(workspace.files).filter(([own]) => own !== path)) };
}

export function textOf({ files }: Workspace, path: string): string | undefined {
  return Object.hasOwn(files, path) ? files[path] : undefined;
}

export function isSameWork(a: Workspace, b: Workspace): boolean {
  const paths = new Set([...Object.keys(a.files), ...Object.keys(b.files)]);
  return (
    a.scenario === b.scenario && a.arch === b.arch && [...paths].every((path) => textOf(a, path) === textOf(b, path))
  );
}
