// Gathers a scenario on disk, and the files that it names, into the workspace that a site opens on.
import { isRecord } from '../common/reading/yaml.js';
import { files, useFiles } from '../common/files/files.js';
import { packagePath } from '../common/files/package.js';
import { basename, dirname, isAbsolute, relative, resolve } from '../common/platform/platform.js';
import { readText } from '../common/reading/text.js';
import { schemeOf } from '../controller/scheme.js';
import { programOf } from '../harness/lab/lab.js';
import { filesNamedIn, withFilesRenamed } from '../scenario/files.js';
import { sourceNamed } from '../scenario/index.js';
import type { Document } from '../scenario/source.js';
import type { Scenario } from '../scenario/types.js';
import { loadScenario } from '../schemes/scenarios.js';
import { programFiles } from '../targets/program.js';
import type { Architecture } from '../targets/target.js';
import { yamlOf } from './engine/yaml-edits.js';
import type { Opening } from './site.js';
import { checkedWorkspace } from './workspace.js';

const isWithin = (folder: string, path: string): boolean => !/^\.\.([\\/]|$)/.test(relative(folder, path));

/** Throws the error that `emulate` would for a scenario that does not load. */
export async function openingOf(name: string, overrides: Document, arch: Architecture): Promise<Opening> {
  const { scenario, read } = await loadedWithFiles(name, overrides, arch);
  const { file, readGraph, document: written } = sourceNamed(name);
  const isBuiltIn = file === packagePath('topologies', `${name}.yaml`);
  const isAsWritten = Object.keys(overrides).length === 0;
  if (isBuiltIn && isAsWritten && arch === 'v1model') return { builtIn: name };

  // The user's own text is kept, comments and all, unless it names files in a way that only this machine can follow.
  const own =
    file && !readGraph && isAsWritten && /\.ya?ml$/i.test(file) && !namesAbsolutePath(written)
      ? resolve(file)
      : undefined;
  const kept = own ? read : programAndEntries(read, file, written);
  let root = dirname(kept[0] ?? resolve('scenario'));
  while (!kept.every((path) => isWithin(root, path))) root = dirname(root);
  const inside = (path: string): string => relative(root, path).replaceAll('\\', '/');
  const texts = Object.fromEntries(kept.map((path) => [inside(path), readText(path)]));

  const main = own ? inside(own) : `${basename(scenario.name).replace(/[^\p{L}\p{N}_-]+/gu, '-')}.yaml`;
  if (!own) texts[main] = yamlOf(withFilesRenamed(scenario.document, inside));
  return { workspace: checkedWorkspace({ scenario: main, files: texts, arch }, 'this scenario') };
}

/** Notes every file of the user's that loading and planning read. */
async function loadedWithFiles(
  name: string,
  overrides: Document,
  arch: Architecture,
): Promise<{ scenario: Scenario; read: string[] }> {
  const disk = files;
  const read = new Set<string>();
  useFiles({ ...disk, read: (path, maxBytes) => (read.add(resolve(path)), disk.read(path, maxBytes)) });
  try {
    const scenario = await loadScenario(name, overrides);
    const scheme = schemeOf(scenario);
    scheme.plan(scenario, arch);
    programFiles(programOf(scenario, scheme, arch));
    for (const path of filesNamedIn(scenario.document)) read.add(path);
    // One of the package's programs that `p4:` names travels like any file of the user's.
    const folders = scenario.p4 && isWithin(packagePath('p4'), scenario.p4) ? ['include'] : ['include', 'p4'];
    const isShipped = (path: string): boolean => folders.some((folder) => isWithin(packagePath(folder), path));
    return { scenario, read: [...read].filter((path) => !isShipped(path)) };
  } finally {
    useFiles(disk);
  }
}

function namesAbsolutePath(document: Document): boolean {
  const { topology } = document;
  return [isRecord(topology) ? topology.file : topology, ...filesNamedIn(document)].some(
    (path) => typeof path === 'string' && isAbsolute(path),
  );
}

/** A rewritten scenario has its topology in itself, so it needs neither its own file nor the topology's. */
function programAndEntries(read: readonly string[], file: string | undefined, { topology }: Document): string[] {
  const named = isRecord(topology) ? topology.file : topology;
  const replaced = file === undefined ? [] : [resolve(file), resolve(dirname(file), String(named))];
  return read.filter((path) => !replaced.includes(path));
}
