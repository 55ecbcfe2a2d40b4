// `protection: static`: the user's own program, with entries from files. Any rerouting is the program's doing.
import { existsSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import { InputError, printable } from '../../common/errors.js';
import { WriteError, type P4RuntimeClient } from '../../p4runtime/index.js';
import { schemaOf } from '../../p4runtime/schema.js';
import { table } from '../../report/table.js';
import type { Scenario } from '../../scenario/types.js';
import type { Plan, Scheme } from '../scheme.js';
import { entitiesOf, readEntriesFile, type EntriesFile } from './entries-file.js';

/** A tutorial's entries name `build/basic.json`, which its Makefile compiles from the exercise's `basic.p4`. */
function program(scenario: Scenario): string {
  const path = scenario.nodeOptions.find(({ entriesFile }) => entriesFile !== undefined)?.entriesFile;
  const compiled = path === undefined ? undefined : readEntriesFile(path).content.bmv2_json;
  if (path !== undefined && compiled !== undefined) {
    const sources = ['.', '..'].map((folder) => join(dirname(path), folder, `${parse(compiled).name}.p4`));
    const found = sources.find((source) => existsSync(source));
    if (found) return found;
  }
  throw new InputError(
    'static entries need a program. Give it with --p4 FILE, or "p4" in the scenario.',
    scenario.locate('protection'),
  );
}

async function install(client: P4RuntimeClient, file: EntriesFile): Promise<void> {
  const placed = entitiesOf(file, schemaOf(client.p4info ?? {}));
  try {
    await client.insert(placed.map(({ entity }) => entity));
  } catch (error) {
    if (!(error instanceof WriteError)) throw error;
    const [{ entity, code, message }] = error.failures;
    const place = placed.find((each) => each.entity === entity)?.place();
    throw new InputError(`the switch refuses this entry: ${code}${message && ` (${message})`}.`, place);
  }
}

function plan({ topology, nodeOptions }: Scenario): Plan {
  const files = nodeOptions.map(({ entriesFile }) =>
    entriesFile === undefined ? undefined : readEntriesFile(entriesFile),
  );
  const summaries = files.map((file, node) => ({
    node: topology.name(node),
    file: file?.path ?? null,
    tableEntries: file?.content.table_entries.length ?? 0,
    multicastGroups: file?.content.multicast_group_entries.length ?? 0,
    cloneSessions: file?.content.clone_session_entries.length ?? 0,
  }));
  return {
    warnings: files.some(Boolean)
      ? []
      : ['No switch has an "entries" file, so the tables hold only what the program puts there.'],
    toJson: () => ({ entries: summaries }),
    toText: () =>
      table([
        ['switch', 'file', 'table entries', 'multicast groups', 'clone sessions'],
        ...summaries.map(({ node, file, ...counts }) =>
          [node, basename(file ?? '-'), ...Object.values(counts).map(String)].map(printable),
        ),
      ]),
    controller: (context) => ({
      async start() {
        for (const [node, file] of files.entries()) if (file) await install(context.client(node), file);
      },
    }),
  };
}

export const staticScheme: Scheme = { name: 'static', standalone: true, program, plan };
