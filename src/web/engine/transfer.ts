// Files into a workspace, and a workspace into files that the command runs.
import { strToU8, unzipSync, zipSync } from 'fflate';
import { InputError, printable } from '../../common/errors.js';
import { packagePath } from '../../common/files/package.js';
import { parse } from '../../common/platform/platform.js';
import { readText } from '../../common/reading/text.js';
import { sourceNamed } from '../../scenario/index.js';
import {
  checkedWorkspace,
  isPlainPath,
  MAX_FILES,
  MAX_WORKSPACE_BYTES,
  MAX_WORKSPACE_MIB,
  type Workspace,
} from '../workspace.js';
import { mount } from './mount.js';
import { outline } from './outline.js';
import { withKeys } from './scenario-edits.js';
import { yamlOf } from './yaml-edits.js';

export interface GivenFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** Which of several files is the one to open: the first that matches the earliest pattern. */
const OPENING_ORDER = [
  /\.ya?ml$/i,
  /(^|\/)(p4app|topology|scenario)\.json$/i,
  /\.(gml|graphml|graph|xml|csv|tsv)$/i,
  /(?<!\.p4)$/i,
];

/** A switch's entries may be YAML too. */
const ENTRIES_KEY = /^(table_entries|multicast_group_entries|clone_session_entries|action_profile_\w+):/m;

/** A P4 program alone is added to `current`. Anything else starts a workspace. */
export function imported(given: readonly GivenFile[], current: Workspace): { workspace: Workspace; notices: string[] } {
  const notices: string[] = [];
  const files = decoded(given, (notice) => notices.push(notice));
  const paths = Object.keys(files);
  const candidates = paths.filter((path) => !ENTRIES_KEY.test(files[path]));
  const opened = OPENING_ORDER.map((pattern) => candidates.find((path) => pattern.test(path))).find(Boolean);
  const programs = paths.filter((path) => /\.p4$/i.test(path) && /\)\s*main\s*;/.test(files[path]));
  const arch = programs.some((path) => /#\s*include\s*<tna\.p4>/.test(files[path])) ? 'tna' : 'v1model';
  const withProgram = (workspace: Workspace): Workspace =>
    programs.length > 0 ? withKeys({ ...workspace, arch }, { p4: programs[0] }) : workspace;
  const checked = (workspace: Workspace): Workspace => checkedWorkspace(workspace, 'what you opened');

  if (opened === undefined) {
    if (programs.length === 0)
      throw new InputError('there is no scenario, topology or whole P4 program in what you opened.');
    const { scenario } = current;
    return { workspace: withProgram(checked({ scenario, files: { ...current.files, ...files }, arch })), notices };
  }
  const workspace = checked({ scenario: opened, files, arch });
  mount(files);
  if (/\.ya?ml$/i.test(opened)) return { workspace, notices };
  // A topology or a saved result gets a scenario beside it, which the page's controls can edit.
  const { readGraph: isTopology, document, name } = sourceNamed(packagePath(opened));
  const { dir, base, name: stem } = parse(opened);
  const scenario = `${dir && `${dir}/`}${stem}.yaml`;
  const text = yamlOf(isTopology ? { version: 1, ...(name !== stem && dir && { name }), topology: base } : document);
  const { [opened]: _, ...others } = files;
  const wrapped = { ...workspace, scenario, files: { ...(isTopology ? files : others), [scenario]: text } };
  return { workspace: isTopology && !dir ? withProgram(wrapped) : wrapped, notices };
}

/** By the command's own reader, whatever the encoding. An archive may hold other things too, which are left out. */
function decoded(given: readonly GivenFile[], notice: (text: string) => void): Record<string, string> {
  const texts = given.flatMap((file) => {
    const isArchive = /\.zip$/i.test(file.name);
    const members = isArchive ? unpacked(file) : [{ ...file, name: file.name.replace(/[\\/:\p{Cc}]/gu, '_') }];
    return members.flatMap(({ name, bytes }) => {
      if (!isPlainPath(name)) throw new InputError(`${printable(JSON.stringify(name))} is not a plain relative path.`);
      mount({ [`opened/${name}`]: bytes });
      const path = packagePath('opened', name);
      try {
        return [[name, readText(path, { notice: (text) => notice(text.replace(path, () => name)) })] as const];
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        if (!isArchive) throw new InputError(error.reason, { file: name });
        notice(`${name} was left out: ${error.reason}`);
        return [];
      }
    });
  });
  return Object.fromEntries(texts);
}

function unpacked({ name: file, bytes }: GivenFile): GivenFile[] {
  let [count, size] = [0, 0];
  const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
    if (/\/$|(^|\/)(\.[^./]|__MACOSX\/)/.test(name)) return false;
    if (++count > MAX_FILES || (size += originalSize) > MAX_WORKSPACE_BYTES)
      throw new InputError(`the limit is ${MAX_FILES} files and ${MAX_WORKSPACE_MIB} MiB.`, { file });
    return true;
  };
  try {
    const members = Object.entries(unzipSync(bytes, { filter }));
    const [folder = ''] = /^(?!\.\.\/)[^/]+\//.exec(members[0]?.[0] ?? '') ?? [];
    const skipped = members.every(([name]) => name.startsWith(folder)) ? folder.length : 0;
    return members.map(([name, content]) => ({ name: name.slice(skipped), bytes: content }));
  } catch (error) {
    throw error instanceof InputError ? error : new InputError('this is not a whole zip archive.', { file });
  }
}

/** The workspace's files with all of its P4. If the package's program was edited, the scenario names the copy. */
export async function exported(workspace: Workspace): Promise<Record<string, string>> {
  const { program } = await outline(workspace);
  const isEdited = program.some(({ path }) => Object.hasOwn(workspace.files, path));
  const isNamed = (): boolean => sourceNamed(packagePath(workspace.scenario)).document.p4 !== undefined;
  const upwards = '../'.repeat(workspace.scenario.split('/').length - 1);
  const { files } = isEdited && !isNamed() ? withKeys(workspace, { p4: upwards + program[0].path }) : workspace;
  const shipped = program.flatMap(({ path, shipped: text }) => (text === undefined ? [] : [[path, text]]));
  return { ...Object.fromEntries(shipped), ...files };
}

export function zipped(files: Readonly<Record<string, string>>): Uint8Array {
  return zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, strToU8(text)])));
}
