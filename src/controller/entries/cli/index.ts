// `simple_switch_CLI` commands, which older labs and those of p4-utils and Kathará use in place of JSON.
import { didYouMean, InputError, quoting, type Place } from '../../../common/errors.js';
import type { EntriesFile } from '../file.js';
import { REPLICATION_COMMANDS } from './replication-commands.js';
import { SWITCH_COMMANDS } from './switch-commands.js';
import { TABLE_COMMANDS } from './table-commands.js';

const COMMANDS = new Map(Object.entries({ ...TABLE_COMMANDS, ...REPLICATION_COMMANDS, ...SWITCH_COMMANDS }));

/** These only print. */
const QUERIES = new Set(
  `? help greet switch_info get_time_elapsed get_time_since_epoch show_actions show_ports show_pvs show_tables
  table_info table_num_entries table_show_actions table_dump table_dump_entry table_dump_entry_from_key
  table_dump_group table_dump_member act_prof_dump act_prof_dump_group act_prof_dump_member
  mc_dump mirroring_get meter_get_rates counter_read register_read pvs_get`.split(/\s+/),
);

const ONE_PROGRAM = 'a switch keeps its program for the whole run. Name it with "p4"';
const FIXED_PORTS = 'the scenario gives a switch its ports. Use a "join", "leave" or "fail" event';
const NO_FILES = "it saves a file in BMv2's own format, and entries may not write files";

/** The rest of the CLI's commands, each with its reason. */
const REFUSED = new Map([
  ['load_new_config_file', ONE_PROGRAM],
  ['swap_configs', ONE_PROGRAM],
  ['port_add', FIXED_PORTS],
  ['port_remove', FIXED_PORTS],
  ['serialize_state', NO_FILES],
  ['write_config_to_file', NO_FILES],
  ['shell', 'entries may not run programs'],
  ['set_toeplitz_hash_key', "v1model's HashAlgorithm has no Toeplitz hash"],
  [
    'table_indirect_set_default_with_group',
    "P4Runtime's default entry cannot be a group. Add an entry that matches everything",
  ],
]);

/** The CLI stops at this line, as at the end of its input. */
const END = 'EOF';

/** Whether a word is one of the CLI's commands, and what becomes of it here. */
export function kindOfCommand(name: string): 'taken' | 'query' | 'refused' | undefined {
  return COMMANDS.has(name) ? 'taken' : QUERIES.has(name) ? 'query' : REFUSED.has(name) ? 'refused' : undefined;
}

export function commandNames(): string[] {
  return [...COMMANDS.keys()];
}

function refusalOf(name: string): string {
  const [reason, quoted] = [REFUSED.get(name.startsWith('!') ? 'shell' : name), JSON.stringify(name.slice(0, 80))];
  if (reason) return `the command ${quoted} is not supported: ${reason}.`;
  return `simple_switch_CLI has no command ${quoted}.${didYouMean(name, COMMANDS.keys())}`;
}

/** `placeOf` takes a line's number. */
export function parseCommands(text: string, placeOf: (line: number) => Place | undefined): EntriesFile {
  const written = text.split('\n').flatMap((sourceLine, index) => {
    const [name, ...args] = sourceLine
      .replace(/(#|\/\/).*/, '')
      .replace('=>', ' => ')
      .trim()
      .split(/\s+/);
    const locate = (): Place | undefined => {
      const place = placeOf(index + 1);
      return place && quoting(place, sourceLine.trim());
    };
    return name === '' || QUERIES.has(name) ? [] : [{ name, args, locate }];
  });
  const end = written.findIndex(({ name }) => name === END);
  const lines = end < 0 ? written : written.slice(0, end);
  const refused = lines.find(({ name }) => !COMMANDS.has(name));
  if (refused) throw new InputError(refusalOf(refused.name), refused.locate());
  const count = (pattern: RegExp): number => lines.filter(({ name }) => pattern.test(name)).length;
  return {
    counts: {
      tableEntries: count(/^table_(indirect_)?(add|add_with_group|set_default)$/),
      multicastGroups: count(/^mc_mgrp_create$/),
      cloneSessions: count(/^mirroring_add/),
    },
    applyTo(model) {
      const unread = written.slice(lines.length).find(({ name }) => name !== END);
      if (unread)
        model.occasion.warn(unread.locate(), `this line and those after it follow ${END}, so they are not read.`);
      for (const { name, args, locate } of lines) model.at(locate, () => COMMANDS.get(name)!(args, model));
    },
  };
}
