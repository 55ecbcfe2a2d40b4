// Files of `simple_switch_CLI` commands, which older labs and those of p4-utils and Kathará use in place of JSON.
import { didYouMean, InputError } from '../../../common/errors.js';
import type { EntriesFile } from '../located-entity.js';
import { installationOf } from './entities.js';
import { CliState } from './state.js';
import { SWITCH_COMMANDS } from './switch-commands.js';
import { TABLE_COMMANDS } from './table-commands.js';

const COMMANDS = new Map(Object.entries({ ...TABLE_COMMANDS, ...SWITCH_COMMANDS }));
/** These only print. */
const QUERY =
  /^(help|greet|switch_info|show_\w+|get_time_\w+|\w+_(dump\w*|get|get_rates|read|info|num_entries|show_actions))$/;
/** The CLI stops at this line, as at the end of its input. */
const END = 'EOF';

export function parseCommandsFile(file: string, text: string): EntriesFile {
  const written = text.split('\n').flatMap((sourceLine, index) => {
    const [name, ...args] = sourceLine
      .replace(/(#|\/\/).*/, '')
      .replace('=>', ' => ')
      .trim()
      .split(/\s+/);
    return name === '' || QUERY.test(name.slice(0, 80)) ? [] : [{ name, args, place: { file, line: index + 1 } }];
  });
  const end = written.findIndex(({ name }) => name === END);
  const lines = end < 0 ? written : written.slice(0, end);
  for (const { name, place } of lines.filter((line) => !COMMANDS.has(line.name))) {
    const hint = didYouMean(name, COMMANDS.keys()) || ' docs/guides/own-programs.md lists those that are.';
    throw new InputError(`the command ${JSON.stringify(name.slice(0, 80))} is not supported.${hint}`, place);
  }
  const count = (pattern: RegExp): number => lines.filter(({ name }) => pattern.test(name)).length;
  return {
    counts: {
      tableEntries: count(/^table_(indirect_)?(add|add_with_group|set_default)$/),
      multicastGroups: count(/^mc_mgrp_create$/),
      cloneSessions: count(/^mirroring_add/),
    },
    allowsRepeats: true,
    installation(schema, warn) {
      const state = new CliState(schema, warn);
      const unread = written.slice(lines.length).find(({ name }) => name !== END);
      if (unread) warn(unread.place, `this line and those after it follow ${END}, so they are not read.`);
      for (const { name, args, place } of lines) {
        try {
          COMMANDS.get(name)!(args, state, place);
        } catch (error) {
          throw error instanceof InputError ? new InputError(error.reason, place) : error;
        }
      }
      return installationOf(state);
    },
  };
}
