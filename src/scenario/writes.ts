// What a scenario writes to its switches while it runs: at a time, or when a port goes down or comes up.
/* eslint-disable @typescript-eslint/explicit-function-return-type -- the schemas are the types */
import * as z from 'zod';
import type { Path } from '../common/reading/yaml.js';
import type { AllFields } from './names.js';
import { existingFile } from './network.js';
import { refuse, type Source } from './source.js';
import type { PortWrite, Scenario, WriteContent } from './types.js';
import { duration } from './values.js';

const MAX_PORT_WRITES = 10_000;

const texts = (error: string) => z.union([z.array(z.string().min(1)).min(1), z.string().min(1)], { error }).optional();
const contentKeys = {
  entries: texts('must be a file or a list of files').describe('Files of entries or of simple_switch_CLI commands.'),
  commands: texts('must be a command or a list of commands').describe('Commands of simple_switch_CLI, written here.'),
};

export function writeEventKey(fields: AllFields) {
  return z.strictObject({ node: fields.node, ...contentKeys }).describe('Applies entries or commands to a switch.');
}

export function portWriteKeys(fields: AllFields) {
  const rule = z.strictObject({
    ...contentKeys,
    delay: duration.optional().describe("From the port's change to the write. Default controller.delay."),
    node: fields.node.optional().describe("Only for this switch's ports."),
    link: fields.namedLinks.optional().describe('Only for the ports of this link.'),
    writeTo: fields.node.optional().describe("The switch that is written to. Default the port's own."),
  });
  const rules = z
    .union([z.array(rule).max(MAX_PORT_WRITES), rule], {
      error: 'must be a mapping with "entries" or "commands", or a list of them',
    })
    .optional();
  return {
    onPortDown: rules.describe("What to write when a port loses its signal. $port stands for the port's number."),
    onPortUp: rules.describe('What to write when it has its signal again.'),
  };
}

type ContentInput = z.output<z.ZodObject<typeof contentKeys>>;
type PortWritesInput = z.output<z.ZodObject<ReturnType<typeof portWriteKeys>>>;

export function contentOf({ entries = [], commands = [] }: ContentInput, path: Path, source: Source): WriteContent {
  const files = [entries].flat().map((name) => existingFile(source, [...path, 'entries'], name));
  const lines = [commands]
    .flat()
    .map((text, at) => ({ text, path: [...path, 'commands', ...(Array.isArray(commands) ? [at] : [])] }));
  if (files.length + lines.length === 0)
    refuse(source, path, 'there is nothing to write. Give "entries", which names a file, or "commands".');
  return { files, commands: lines };
}

export function portWritesOf(
  input: PortWritesInput,
  { topology, controllerDelayNs }: Pick<Scenario, 'topology' | 'controllerDelayNs'>,
  source: Source,
): PortWrite[] {
  return (['onPortDown', 'onPortUp'] as const).flatMap((key) =>
    [input[key] ?? []].flat().map(({ node, link, writeTo, delay = controllerDelayNs, ...content }, at) => {
      const path = Array.isArray(input[key]) ? [key, at] : [key];
      if (link && node !== undefined && !topology.links[link.links[0]].ends.includes(node))
        refuse(source, [...path, 'node'], `${topology.name(node)} is not an end of ${link.label}.`);
      return {
        up: key === 'onPortUp',
        node,
        links: link?.links,
        writeTo,
        delayNs: delay,
        content: contentOf(content, path, source),
      };
    }),
  );
}

/** Writes go with the switches' own entries, so a scheme that leaves those out for its own leaves out both. */
export function takesWrites({ scheme, nodeOptions }: Pick<Scenario, 'scheme' | 'nodeOptions'>): boolean {
  return scheme.userEntries === true || nodeOptions.every(({ entriesFile, p4 }) => (entriesFile ?? p4) === undefined);
}

/** For what only a loss of signal sets off. Without events, failures are of the kind that the detector sees. */
export function silenceWarnings({ events, detection }: Pick<Scenario, 'events' | 'detection'>, what: string): string[] {
  const failures = events.filter((event) => event.kind === 'fail');
  const isSilent = failures.length > 0 ? failures.some(({ portDown }) => !portDown) : detection.mode !== 'port-down';
  return isSilent
    ? [
        `A silent failure takes no port down, so ${what} does not see it. Under "detection: { mode: port-down }" ports lose their signal.`,
      ]
    : [];
}

export function writeNotices(
  scenario: Pick<Scenario, 'scheme' | 'nodeOptions' | 'events' | 'detection' | 'portWrites'>,
): string[] {
  const { scheme, events, portWrites } = scenario;
  if (takesWrites(scenario)) return portWrites.length > 0 ? silenceWarnings(scenario, '"onPortDown"') : [];
  const hasWrites = portWrites.length > 0 || events.some(({ kind }) => kind === 'write');
  return hasWrites ? [`Under ${scheme.name}, the switches' own entries and the scenario's writes are left out.`] : [];
}
