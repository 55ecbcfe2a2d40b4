// The programs and entries that a scenario names, which must travel with it.
import { isRecord, type Path } from '../common/reading/yaml.js';
import type { Document } from './source.js';

/** Every key that holds a file or a list of files. A list on the way stands for each of its items. */
const FILE_KEYS = [
  ['p4'],
  ['nodes', 'p4'],
  ['nodes', 'entries'],
  ['events', 'write', 'entries'],
  ['onPortDown', 'entries'],
  ['onPortUp', 'entries'],
];

type Rename = (name: string, path: Path) => string;

function renamed(value: unknown, keys: readonly string[], path: Path, rename: Rename): unknown {
  if (Array.isArray(value))
    return value.map((item, at) => renamed(item, keys, keys.length > 0 ? [...path, at] : path, rename));
  if (keys.length === 0) return typeof value === 'string' ? rename(value, path) : value;
  const [key, ...rest] = keys;
  if (!isRecord(value) || value[key] === undefined) return value;
  return { ...value, [key]: renamed(value[key], rest, [...path, key], rename) };
}

export function withFilesRenamed(document: Document, rename: Rename): Document {
  return FILE_KEYS.reduce((result, keys) => renamed(result, keys, [], rename) as Document, document);
}

export function filesNamedIn(document: Document): string[] {
  const names = new Set<string>();
  withFilesRenamed(document, (name) => (names.add(name), name));
  return [...names];
}
