// Writing entries and `simple_switch_CLI` commands to a switch.
import { didYouMean, InputError } from '../../common/errors.js';
import { isFile } from '../../common/files/files.js';
import { dirname, resolve } from '../../common/platform/platform.js';
import { commandNames, kindOfCommand } from '../../controller/entries/cli/index.js';
import { findSwitch } from '../../harness/lab/names.js';
import { filesNamedIn } from '../../scenario/files.js';
import type { Scenario, WriteContent, WriteEvent } from '../../scenario/types.js';
import { namesOf, type ShellCommand } from '../context.js';

function contentOf({ document }: Scenario, words: readonly string[]): WriteContent {
  const [first] = words[0].trim().split(/\s/);
  const kind = kindOfCommand(first);
  if (kind === 'query') throw new InputError(`${first} only prints. Use "tables", "counters" or "registers".`);
  if (kind || words.length > 1) return { files: [], commands: [{ text: words.join(' ') }] };
  const folders = ['.', ...filesNamedIn(document).map((file) => dirname(file))];
  const file = folders.map((folder) => resolve(folder, words[0])).find((path) => isFile(path));
  if (file) return { files: [file], commands: [] };
  throw new InputError(`there is no file or command ${JSON.stringify(words[0])}.${didYouMean(first, commandNames())}`);
}

export const writeCommand: ShellCommand = {
  name: 'write',
  usage: 'SWITCH FILE | SWITCH COMMAND...',
  summary: 'apply a file of entries, or a command of simple_switch_CLI',
  arity: [2, Infinity],
  async run({ lab, changes }, [name, ...words]) {
    const node = findSwitch(lab.scenario.topology, name).id;
    const event: WriteEvent = { kind: 'write', atNs: 0, index: -1, node, content: contentOf(lab.scenario, words) };
    await lab.apply(event);
    changes.push(event);
  },
  complete: (lab, args) => [namesOf(lab.scenario.topology.nodes), commandNames()][args.length] ?? [],
};
