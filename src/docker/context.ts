// What the image gets: this package as it is installed, with the libraries that it needs and no others.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { RunError } from '../common/errors.js';
import { packagePath } from '../common/files/package.js';

/** Only this side of the container talks to Docker. */
const NOT_NEEDED = ['dockerode', 'tar-stream'];
/** Types and source maps are half of the libraries' size. */
const NEVER_LOADED = /\.(d\.[cm]?ts|map|md)$/;

interface Library {
  readonly folder: string;
  readonly version: string;
}

export interface PackageContents {
  /** Changes whenever a file of ours, or a library's version, does. */
  readonly hash: string;
  /** From each file's name in the package to its path here. */
  files(): Map<string, string>;
}

export function packageContents(): PackageContents {
  const own = shippedFiles(packagePath());
  const libraries = new Map<string, Library>();
  addLibraries(packagePath(), '.', libraries);
  const hash = createHash('sha256');
  for (const [name, path] of own) hash.update(`${name}\0`).update(readFileSync(path));
  for (const [name, { version }] of libraries) hash.update(`${name}@${version}\0`);
  return {
    hash: hash.digest('hex'),
    files: () => new Map([...own, ...[...libraries].flatMap(([name, { folder }]) => filesUnder(folder, name))]),
  };
}

/** The files that `files` in a package's manifest ships, and the manifest. In a pattern, only `*` and `**` are special. */
export function shippedFiles(root: string): [name: string, path: string][] {
  const { files = [] } = manifestOf(root);
  const [wanted, unwanted] = [files.filter((entry) => entry[0] !== '!'), files.filter((entry) => entry[0] === '!')];
  const tops = new Set([...wanted.map((entry) => entry.replace(/(^|\/)[^/]*\*.*$|\/$/, '') || '.'), 'package.json']);
  const isShipped = matcher([...wanted, 'package.json']);
  const isLeftOut = matcher(unwanted.map((entry) => entry.slice(1)));
  return [...tops]
    .flatMap((top) => filesUnder(join(root, top), top))
    .filter(([name]) => isShipped(name) && !isLeftOut(name));
}

/** Matches what the patterns name, and all that is under it. */
function matcher(patterns: readonly string[]): (name: string) => boolean {
  const wild: Record<string, string> = { '**/': '(.*/)?', '**': '.*', '*': '[^/]*' };
  const sources = patterns.map((pattern) =>
    pattern.replace(/\/$/, '').replace(/\*\*\/|\*\*?|[^\w/-]/g, (part) => wild[part] ?? `\\${part}`),
  );
  const expression = new RegExp(`^(${sources.join('|')})(/|$)`);
  return (name) => expression.test(name);
}

function filesUnder(path: string, name: string): [string, string][] {
  const status = statSync(path, { throwIfNoEntry: false });
  if (!status?.isDirectory()) return status && !NEVER_LOADED.test(name) ? [[name, path]] : [];
  const children = readdirSync(path).filter((child) => child !== 'node_modules');
  return children.sort().flatMap((child) => filesUnder(join(path, child), posix.join(name, child)));
}

/** A package manager may have put them anywhere above, so they are laid out afresh: at the top, unless that is taken. */
function addLibraries(folder: string, name: string, libraries: Map<string, Library>): void {
  const added: [string, Library][] = [];
  for (const dependency of Object.keys(manifestOf(folder).dependencies ?? {})) {
    if (NOT_NEEDED.includes(dependency)) continue;
    const found = findLibrary(folder, dependency);
    const visible = ancestorsOf(name, posix)
      .map((parent) => libraries.get(posix.join(parent, 'node_modules', dependency)))
      .find(Boolean);
    if (visible?.version === found.version) continue;
    const place = posix.join(visible ? name : '.', 'node_modules', dependency);
    libraries.set(place, found);
    added.push([place, found]);
  }
  for (const [place, library] of added) addLibraries(library.folder, place, libraries);
}

function findLibrary(from: string, dependency: string): Library {
  const candidates = ancestorsOf(from, { dirname }).map((parent) => join(parent, 'node_modules', dependency));
  const found = candidates.find((candidate) => existsSync(join(candidate, 'package.json')));
  if (!found) throw new RunError(`the library ${dependency} is not installed. Run npm install.`);
  return { folder: realpathSync(found), version: manifestOf(found).version };
}

/** A folder and those above it, nearest first. */
function ancestorsOf(folder: string, paths: { dirname(path: string): string }): string[] {
  const parent = paths.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestorsOf(parent, paths)];
}

function manifestOf(folder: string): { version: string; files?: string[]; dependencies?: Record<string, string> } {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
}
