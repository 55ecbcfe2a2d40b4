// A scenario document before it is checked, and where each of its values came from.
import { InputError, printable, type Place } from '../common/errors.js';
import { dirname, resolve } from '../common/platform/platform.js';
import { isRecord, type Locator, type Path } from '../common/reading/yaml.js';
import type { Graph, Input } from '../topology/import/graph.js';

export type Document = Record<string, unknown>;

export interface Source {
  readonly document: Document;
  /** The scenario's name, unless the document gives one. */
  readonly name: string;
  /** The file that it was read from, if any. */
  readonly file?: string;
  /** Gives what its `topology` stands for, where that is the file itself. */
  readonly readGraph?: (input: Omit<Input, 'file' | 'text'>) => Graph;
  readonly locate: Locator;
  readonly notices: readonly string[];
  readonly picked?: string;
}

/** Keys with a flag of their own. The command line reaches the others by `--set`. */
const FLAGS = ['protection', 'protect', 'p4', 'seed'];

/** A document that is in no file. Its places are key paths, such as `links[2].metric`. */
export function sourceOf(document: unknown): Source {
  const locate: Locator = (path) => ({ file: path.length > 0 ? formatPath(path) : 'scenario', path });
  if (!isRecord(document)) throw new InputError('a scenario must be an object with "links".', locate([]));
  return { document, name: 'scenario', locate, notices: [] };
}

/** A fault in an overridden value is blamed on the flag that gave it. */
export function withOverrides(source: Source, overrides: Document): Source {
  const locate: Locator = (path, atKey) => {
    if (!isOverridden(source.document, overrides, path)) return source.locate(path, atKey);
    return { file: FLAGS.includes(`${path[0]}`) ? `--${path[0]}` : `--set ${formatPath(path)}` };
  };
  return { ...source, document: mergeDocuments(source.document, overrides), locate };
}

export function isFromFlag({ file }: Place): boolean {
  return file.startsWith('--');
}

/** A path in a file starts from that file's folder; one from a flag or a program, from the working directory. */
export function resolveFile(source: Source, path: Path, name: string): string {
  const { file } = source.locate(path);
  return file === source.file ? resolve(dirname(file), name) : resolve(name);
}

export function refuse(source: Source, path: Path, reason: string): never {
  throw new InputError(reason, source.locate(path));
}

function formatPath(path: Path): string {
  const steps = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${printable(key)}`));
  return steps.join('').replace(/^\./, '');
}

/** Mappings are merged key by key. Lists and other values are replaced, and null removes a key. */
export function mergeDocuments(base: Document, overrides: Document): Document {
  const merged = new Map(Object.entries(base));
  for (const [key, value] of Object.entries(overrides)) {
    const earlier = merged.get(key);
    if (value === null) merged.delete(key);
    else if (isRecord(value) && isRecord(earlier)) merged.set(key, mergeDocuments(earlier, value));
    // `--set topology.metric=hops` refines a topology that the file gave by its name alone.
    else if (key === 'topology' && isRecord(value) && typeof earlier === 'string')
      merged.set(key, { file: earlier, ...value });
    else if (value !== undefined) merged.set(key, value);
  }
  return Object.fromEntries(merged);
}

function isOverridden(base: unknown, overrides: Document, [key, ...rest]: Path): boolean {
  if (key === undefined || !Object.hasOwn(overrides, key) || overrides[key] === undefined) return false;
  const [value, earlier] = [overrides[key], isRecord(base) ? base[key] : undefined];
  return isRecord(value) && earlier !== undefined && rest.length > 0 ? isOverridden(earlier, value, rest) : true;
}
