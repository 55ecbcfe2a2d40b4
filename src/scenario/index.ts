// Finds scenarios' text: built-in ones, files, topology files and generators.
// docs/reference/scenarios.md describes the format.
import { didYouMean, InputError, printable } from '../common/errors.js';
import { exists, files } from '../common/files/files.js';
import { packagePath } from '../common/files/package.js';
import { basename, dirname, parse, resolve } from '../common/platform/platform.js';
import { readText } from '../common/reading/text.js';
import { isRecord, type Located } from '../common/reading/yaml.js';
import { isGeneratorName } from '../topology/generators.js';
import { refuseByExtension } from '../topology/import/formats.js';
import { isTopology, parseDocument, readGraph } from '../topology/import/index.js';
import { checkCountsInText } from './counts.js';
import type { Document, Source } from './source.js';

/** The keys whose values are names, or lists of them. Under these, 1.10 is not 1.1. */
const NAME_KEYS = 'name node nodes between from to link srlg flow receiver anchor adjacency switches'.split(' ');

/** The built-in scenarios, by name. */
export function listScenarios(): { name: string; description: string }[] {
  return builtInNames().map((name) => {
    const { description = '' } = sourceInFile(builtInPath(name)).document;
    return { name, description: String(description).trim().replace(/\s+/g, ' ') };
  });
}

function builtInNames(): string[] {
  const names = files.list(packagePath('topologies')).filter((file) => file.endsWith('.yaml'));
  return names.map((file) => parse(file).name).sort(new Intl.Collator('en', { numeric: true }).compare);
}

function builtInPath(name: string): string {
  return packagePath('topologies', `${name}.yaml`);
}

/** A built-in name wins, so that `--out ring8` does not change what `ring8` means. `./ring8` names the file. */
export function sourceNamed(name: string, overrides: Document = {}): Source {
  const isBareWord = /^[\w-]+$/.test(name);
  if (isBareWord && exists(builtInPath(name))) return sourceInFile(builtInPath(name));
  if (isGeneratorName(name) && !exists(name)) {
    return { document: { topology: name }, name, locate: () => ({ file: name }), notices: [] };
  }
  if (exists(name) || /[./\\]/.test(name)) return sourceInFile(name, namesFormat(overrides));
  const advice = didYouMean(name, builtInNames()) || ' `switchover list` shows the built-in ones.';
  throw new InputError(`${printable(JSON.stringify(name))} is neither a built-in scenario nor a file.${advice}`);
}

/** A format that comes with no file is that of the file named, unless that is a scenario. */
function namesFormat({ topology }: Document): boolean {
  return isRecord(topology) && topology.file === undefined && topology.format !== undefined;
}

function sourceInFile(file: string, hasFormat = false): Source {
  const notices: string[] = [];
  const notice = (message: string): void => void notices.push(message);
  if (exists(file) && !hasFormat) refuseByExtension(file);
  const text = readText(file, { notice });
  let located: Located | undefined;
  const parsed = (): Located => (located ??= parseScenario(file, text));
  const name = nameOf(file);
  if (hasFormat ? !namesTopologyFile(text, parsed) : isTopology({ file, text }, parsed)) {
    const read: Source['readGraph'] = (input) => readGraph({ ...input, file, text }, parsed)!;
    return { document: { topology: file }, name, file, readGraph: read, locate: () => ({ file }), notices };
  }
  const { value, locate } = parsed();
  if (!isRecord(value)) throw new InputError('a scenario is a mapping of keys, with "links" among them.', locate([]));
  if (!isSavedResult(value)) return { document: value, name, file, locate, notices };
  notice(`${file} is a saved result, so the scenario in it is used.`);
  return {
    document: value.scenario,
    name,
    file,
    locate: (path, atKey) => locate(['scenario', ...path], atKey),
    notices,
  };
}

function parseScenario(file: string, text: string): Located {
  // A graph in JSON may list each link twice, and its own reader does the counting.
  const isGraph =
    /\{\s*"(source|src|from|target)"|"(directed|multigraph)" *:/i.test(text) && !/"(between|flows)"/.test(text);
  if (!isGraph) checkCountsInText(file, text);
  return parseDocument(file, text, NAME_KEYS);
}

function namesTopologyFile(text: string, parsed: () => Located): boolean {
  const { topology } = /^topology:|"topology" *:/m.test(text) ? Object(parsed().value) : ({} as Document);
  return typeof topology === 'string' || (isRecord(topology) && 'file' in topology);
}

/** What emulate, bench and sweep write. */
function isSavedResult(value: Document): value is { scenario: Document } {
  return isRecord(value.scenario) && Array.isArray(value.notices);
}

/** Every exercise of a course has a file of the same name, so those go by their folder's. */
function nameOf(file: string): string {
  const isGeneric = ['topology.json', 'p4app.json', 'lab.conf', 'topology.yml'].includes(basename(file));
  return (isGeneric && basename(dirname(resolve(file)))) || parse(file).name;
}
