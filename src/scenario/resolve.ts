// From a document to a scenario: each part is checked in turn, and what was left out is filled in.
import * as z from 'zod';
import { didYouMean, InputError, printable } from '../common/errors.js';
import { basename } from '../common/platform/platform.js';
import { longestDelayNs, MS, SECOND } from '../common/time.js';
import { formatDuration } from '../common/units.js';
import { isRecord } from '../common/reading/yaml.js';
import { inNoFormat } from '../topology/import/formats.js';
import { check } from './check.js';
import { checkCounts } from './counts.js';
import { demandFlows, withDemands } from './demands.js';
import { checkWithin, eventsOf } from './events.js';
import { withFilesRenamed } from './files.js';
import { expectationsOf, flowNames, flowOf } from './flows.js';
import { withTopology } from './imported.js';
import type { Scope } from './names.js';
import { existingFile, networkOf } from './network.js';
import { pickFlow, pickFlowAndFailure } from './pick.js';
import { SCENARIO_VERSION, schemasIn, type Schemas } from './schema.js';
import { refuse, resolveFile, sourceOf, withOverrides, type Document, type Source } from './source.js';
import type { Scenario, ScenarioEvent } from './types.js';
import { MAX_NAME_LENGTH } from './values.js';
import { schemeNamed, type SchemeList } from './scheme.js';
import { portWritesOf, writeNotices } from './writes.js';

/** The parts of a scenario that do not depend on its traffic. */
type Setting = Omit<
  Scenario,
  'flows' | 'events' | 'portWrites' | 'expect' | 'durationNs' | 'notices' | 'document' | 'locate'
>;

export function resolveScenario(original: Source, overrides: Document, schemes: SchemeList): Scenario {
  const written = overridden(original, overrides, schemes);
  const scope: Scope = {};
  const schemas = schemasIn(scope, schemes);
  checkOutline(written, schemas);
  const expanded = withTopology(written, schemes);
  checkCounts(expanded);
  const network = networkOf(check(schemas.network, expanded), expanded);
  scope.topology = network.topology;
  const { setting, durationNs: givenNs } = settingOf(network, schemas, expanded, schemes);

  const { source, matrix } = withDemands(withPicks(expanded, setting, givenNs, schemas), setting);
  const inputs = check(schemas.flows, source).flows ?? [];
  const names = flowNames(inputs, source);
  const named = inputs.map((flow, id) => ({ ...flow, name: names[id] }));
  scope.flows = named;
  const { events: eventInputs = [], expect, ...rules } = check(schemas.events, source);
  const events = eventsOf(eventInputs, setting, source);
  const portWrites = portWritesOf(rules, setting, source);

  const lastNs = named.reduce((last, { start, stop = 0 }) => Math.max(last, start, stop), endOf(events));
  const durationNs = givenNs ?? Math.max(SECOND, lastNs + longestDelayNs(portWrites) + recoveryAllowanceNs(setting));
  checkWithin(events, durationNs, source);
  const flows = named.map((flow, id) => flowOf(flow, id, durationNs, source));
  return {
    ...setting,
    flows: matrix ? [...flows, ...demandFlows(matrix, flows, { ...setting, durationNs }, source)] : flows,
    ...(matrix && { matrix }),
    events,
    portWrites,
    durationNs,
    expect: expectationsOf(expect, source),
    notices: [
      ...new Set([...source.notices, ...caseTwins(setting), ...writeNotices({ ...setting, events, portWrites })]),
    ],
    picked: source.picked,
    document: selfContained(source, setting.name),
    locate: (...path) => source.locate(path),
  };
}

/** The same scenario with some keys changed. It stays with its scheme unless they name another. */
export function amendScenario(scenario: Scenario, overrides: Document): Scenario {
  const { document, protection, scheme, schemes } = scenario;
  const own = scheme.name === protection ? document : { ...document, protection: scheme.name };
  return resolveScenario({ ...sourceOf(own), locate: (path) => scenario.locate(...path) }, overrides, schemes);
}

/** A program that came with its own entries stays behind when the scheme changes, unless it was made for the new one. */
function overridden(written: Source, overrides: Document, schemes: SchemeList): Source {
  const source = withOverrides(written, overrides);
  const { p4, protection } = written.document;
  const scheme = schemeNamed(schemes, overrides.protection);
  if (typeof p4 !== 'string' || overrides.p4 !== undefined || !scheme || scheme.userEntries) return source;
  // A course's topology can imply the scheme.
  const own =
    protection ?? withTopology(withOverrides(written, { ...overrides, protection: null }), schemes).document.protection;
  if (!schemeNamed(schemes, own)?.userEntries || schemes.isProgramFor(scheme, existingFile(written, ['p4'], p4)))
    return source;
  const notice = `${scheme.name} runs its own program, because ${printable(basename(p4))} lacks its tables.`;
  return { ...withOverrides(source, { p4: null }), notices: [...source.notices, notice] };
}

/** The version comes first, since a newer file's other faults are not faults. */
function checkOutline(source: Source, schemas: Schemas): void {
  const { version, links, topology } = source.document;
  if (Number.isInteger(version) && Number(version) > SCENARIO_VERSION) {
    const reason = `this file is version ${version}, and this p4-switchover reads version ${SCENARIO_VERSION}.`;
    refuse(source, ['version'], `${reason} Upgrade p4-switchover.`);
  }
  const [known, given] = [Object.keys(schemas.whole.shape), Object.keys(source.document)];
  const isForeign = 2 * given.filter((key) => !didYouMean(key, known)).length > given.length;
  const hasOwnLinks = Array.isArray(links) && links.some((link) => isRecord(link) && 'between' in link);
  if (source.file && isForeign && !hasOwnLinks && typeof topology !== 'string') throw inNoFormat(source.file);
  check(z.strictObject(Object.fromEntries(known.map((key) => [key, z.unknown().optional()]))), source);
  if (links === undefined && topology === undefined) {
    throw new InputError('a scenario needs "links", or a "topology" to take them from.', source.locate([]));
  }
}

function settingOf(
  network: ReturnType<typeof networkOf>,
  schemas: Schemas,
  source: Source,
  schemes: SchemeList,
): { setting: Setting; durationNs?: number } {
  const {
    version,
    name,
    description,
    protection,
    protect,
    dataplane,
    detection,
    controller,
    reconverge,
    duration,
    seed,
    p4,
    ...options
  } = check(schemas.settings, source);
  const scheme = schemeNamed(schemes, protection)!;
  const setting: Setting = {
    ...network,
    name: name ?? (printable(source.name).slice(0, MAX_NAME_LENGTH).trim() || 'scenario'),
    description: printable(description.trim().replace(/\s+/g, ' ')),
    protection,
    scheme,
    schemes,
    protect: protect ?? scheme.defaults?.protect ?? 'link',
    dataplane,
    detection: {
      // A scenario that answers a loss of signal, and names no detector, means its failures to be of that kind.
      mode: source.document.detection === undefined && source.document.onPortDown ? 'port-down' : detection.mode,
      intervalNs: detection.interval,
      multiplier: detection.multiplier,
      waitToRestoreNs: detection.waitToRestore,
    },
    controllerDelayNs: controller.delay,
    controllerSpreadNs: controller.spread,
    ...(reconverge !== undefined && { reconvergeNs: reconverge }),
    seed,
    ...(p4 !== undefined && { p4: existingFile(source, ['p4'], p4) }),
    options: options as Setting['options'],
  };
  return { setting, durationNs: duration };
}

/** A file with flows and no events asks for a run with no failure, so a failure is picked only with its flow. */
function withPicks(source: Source, setting: Setting, durationNs: number | undefined, schemas: Schemas): Source {
  const { flows, events } = source.document;
  if (flows !== undefined) return source;
  const { topology, scheme } = setting;
  const given = schemas.events.shape.events.safeParse(events).data ?? [];
  const failure = eventsOf(given, setting, source).find((event) => 'subject' in event);
  const pick =
    events === undefined ? pickFlowAndFailure(topology, scheme) : pickFlow(topology, scheme, failure?.subject);
  const at = formatDuration(Math.floor((durationNs ?? SECOND) / 2));
  const picked = {
    flows: pick.flows,
    events: events === undefined ? (pick.link ? [{ at, fail: { link: pick.link } }] : []) : events,
  };
  return {
    ...source,
    document: { ...source.document, ...picked },
    notices: [...source.notices, pick.notice],
    picked: pick.notice,
  };
}

/** Nodes and SRLGs come into being by being named, so a slip of letter case makes a new one. */
function caseTwins({ topology: { nodes, links } }: Setting): string[] {
  const names = { nodes: nodes.map(({ name }) => name), SRLGs: links.flatMap(({ srlgs }) => srlgs) };
  return Object.entries(names).flatMap(([kind, all]) => {
    const byLowerCase = new Map<string, string>();
    for (const name of new Set(all)) {
      const twin = byLowerCase.get(name.toLowerCase());
      if (twin !== undefined) return [`"${twin}" and "${name}" differ only in letter case. They are two ${kind}.`];
      byLowerCase.set(name.toLowerCase(), name);
    }
    return [];
  });
}

function endOf(events: readonly ScenarioEvent[]): number {
  return events.reduce((last, event) => Math.max(last, event.atNs + (event.kind === 'leave' ? event.drainNs : 0)), 0);
}

/** How long a run with no `duration` goes on after its last event. */
function recoveryAllowanceNs({ detection, controllerDelayNs, controllerSpreadNs, reconvergeNs = 0 }: Setting): number {
  const { multiplier, intervalNs, waitToRestoreNs } = detection;
  const controllerNs = controllerDelayNs + reconvergeNs + controllerSpreadNs;
  return Math.max(500 * MS, 2 * ((multiplier + 1) * intervalNs + controllerNs + waitToRestoreNs));
}

/** Files are named by absolute paths, so that the document means the same from any folder. */
function selfContained(source: Source, name: string): Document {
  const { $schema, nodes, ...rest } = withFilesRenamed(source.document, (file, path) =>
    resolveFile(source, path, file),
  );
  return { version: SCENARIO_VERSION, name, ...(Array.isArray(nodes) && { nodes }), ...rest };
}
