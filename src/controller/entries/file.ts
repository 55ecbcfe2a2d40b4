// The two kinds of entries file: the tutorials' JSON, and commands.
import { readText } from '../../common/reading/text.js';
import { parseJson, parseYaml } from '../../common/reading/yaml.js';
import { parseCommands } from './cli/index.js';
import type { SwitchModel } from './model.js';
import { parseRuntimeFile } from './runtime-file.js';

export interface EntriesFile {
  /** The compiled program that the file was written for, if it says. */
  readonly compiledProgram?: string;
  readonly counts: { readonly tableEntries: number; readonly multicastGroups: number; readonly cloneSessions: number };
  readonly watchesPorts?: boolean;
  /** Checks it against the program, and leaves in the model the steps that it takes. */
  applyTo(model: SwitchModel): void;
}

export function parseEntriesFile(path: string, text = readText(path)): EntriesFile {
  if (/\.ya?ml$/i.test(path)) return parseRuntimeFile(path, parseYaml(path, text));
  if (/\.json$/i.test(path) || text.trimStart().startsWith('{')) return parseRuntimeFile(path, parseJson(path, text));
  return parseCommands(text, (line) => ({ file: path, line }));
}
