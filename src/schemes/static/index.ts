// `protection: static`: the user's own program, with entries from files. Any rerouting is the program's doing.
import { formatPlace, InputError, printable } from '../../common/errors.js';
import { exists } from '../../common/files/files.js';
import { basename, dirname, join, parse } from '../../common/platform/platform.js';
import { table } from '../../common/wording/table.js';
import { entriesFilesOf, type Scenario } from '../../scenario/types.js';
import { silenceWarnings } from '../../scenario/writes.js';
import { parseEntriesFile } from '../../controller/entries/file.js';
import type { Warn } from '../../controller/entries/steps.js';
import { APP } from '../../packet/generator.js';
import type { ControlContext, Plan, Scheme } from '../../controller/scheme.js';

const MAX_WARNINGS = 100;

/** A tutorial's entries name `build/basic.json`, which its Makefile compiles from the exercise's `basic.p4`. */
function program(scenario: Scenario): string {
  const others = scenario.nodeOptions.filter(({ p4 }) => p4 === undefined);
  if (others.length === 0) return scenario.nodeOptions[0].p4!;
  const path = others.find(({ entriesFile }) => entriesFile !== undefined)?.entriesFile;
  const compiled = path === undefined ? undefined : parseEntriesFile(path).compiledProgram;
  if (path !== undefined && compiled !== undefined) {
    const sources = ['.', '..'].map((folder) => join(dirname(path), folder, `${parse(compiled).name}.p4`));
    const found = sources.find((source) => exists(source));
    if (found) return found;
  }
  throw new InputError(
    'static entries need a program. Give it with --p4 FILE, or "p4" in the scenario.',
    scenario.locate('protection'),
  );
}

/** A program gets ticks only when its scenario asks for them, since one that knows nothing of them would forward them. */
function startTicks(context: ControlContext): void {
  const { topology, detection, document } = context.scenario;
  if (document.detection === undefined || detection.mode !== 'hello') return;
  for (const { id } of topology.nodes) {
    context.startTimer(id, { app: APP.tick, intervalNs: detection.intervalNs, packets: topology.arcsFrom(id).length });
  }
}

function plan(scenario: Scenario): Plan {
  const { topology, nodeOptions } = scenario;
  const files = nodeOptions.flatMap((own, node) =>
    entriesFilesOf(own).map((path) => ({ node, path, file: parseEntriesFile(path) })),
  );
  const summaries = files.map(({ node, path, file }) => ({ node: topology.name(node), file: path, ...file.counts }));
  const rows = summaries.map(({ node, file, ...counts }) => [
    node,
    basename(file),
    ...Object.values(counts).map(String),
  ]);
  const warnings =
    files.length > 0 ? [] : ['No switch has an "entries" file, so the tables hold only what the program puts there.'];
  if (files.some(({ file }) => file.watchesPorts)) warnings.push(...silenceWarnings(scenario, 'watch_port'));
  // Most faults in a file show only against the compiled program, so the list grows when the entries are installed.
  const warn: Warn = (place, text) => {
    const warning = place ? `${formatPlace(place)}: ${text}` : text;
    if (warnings.length < MAX_WARNINGS && !warnings.includes(warning)) warnings.push(warning);
  };
  return {
    warnings,
    toJson: () => ({ entries: summaries }),
    toText: () =>
      table([['switch', 'file', 'table entries', 'multicast groups', 'clone sessions'], ...rows]).map(printable),
    controller: (context) => ({
      async start() {
        for (const { node, file } of files) await context.writeEntries(node, file, warn);
        startTicks(context);
      },
    }),
  };
}

export const staticScheme: Scheme = {
  name: 'static',
  standalone: true,
  userEntries: true,
  reaction: 'signalled',
  compareWith: { bench: [] },
  program,
  plan,
};
