// The links of a course's Mininet topology, and the port that each end gets.
import { InputError, printable } from '../../../common/errors.js';
import { isRecord } from '../../../common/reading/yaml.js';
import type { Input, Where } from '../graph.js';

export type Fields = Record<string, unknown>;

/** One end of a cable. */
export interface Plug {
  readonly name: string;
  port?: number;
  /** 1 or 2: p4-utils' options for this end finish with that digit. */
  readonly side: number;
}

export interface Cable {
  readonly plugs: readonly [Plug, Plug];
  readonly options: Fields;
  readonly where: Where;
}

/** [A, B, LATENCY, MBPS] in the tutorials, where an end may be "s1-p2"; [A, B, OPTIONS] in p4-utils. */
export function cableOf(link: unknown, defaults: Fields, isKnown: (name: string) => boolean, where: Where): Cable {
  if (!Array.isArray(link) || link.length < 2)
    throw new InputError('a link is a list, such as ["h1", "s1-p1"].', where());
  const options = {
    ...defaults,
    ...(isRecord(link[2]) ? link[2] : link.length > 2 && { delay: link[2], bw: link[3] }),
  } as Fields;
  const plugOf = (side: number): Plug => {
    const end = String(link[side - 1]);
    const [, name, port = options[`port${side}`]] = (isKnown(end) ? undefined : /^(.+)-p(\d+)$/i.exec(end)) ?? [
      end,
      end,
    ];
    if (!isKnown(name))
      throw new InputError(printable(`link names "${name}", which is neither a host nor a switch.`), where());
    return { name, side, ...(port !== undefined && port !== null && { port: Number(port) }) };
  };
  return { plugs: [plugOf(1), plugOf(2)], options, where };
}

export function withoutRepeats(cables: readonly Cable[], input: Input): Cable[] {
  const byEnds = new Map<string, Cable>();
  for (const cable of cables) {
    const ends = JSON.stringify(cable.plugs.map(({ name, port }) => `${port} ${name}`).sort());
    if (!byEnds.has(ends)) byEnds.set(ends, cable);
  }
  if (byEnds.size < cables.length)
    input.notice(`Kept the first of each link that is listed twice (${cables.length - byEnds.size}).`);
  return [...byEnds.values()];
}

/** p4-utils sorts links by their first end as written, and then by their second. */
export function inP4UtilsOrder(cables: readonly Cable[]): Cable[] {
  return cables.toSorted(
    ({ plugs: a }, { plugs: b }) => compareNaturally(a[0].name, b[0].name) || compareNaturally(a[1].name, b[1].name),
  );
}

/** The tutorials of 2018 took the hosts' links first, and sorted each kind as plain text, so h10 is before h2. */
export function inTutorialsOrder(cables: readonly Cable[], isHost: (name: string) => boolean): Cable[] {
  const keyOf = ({ plugs }: Cable): string => {
    const names = plugs.map(({ name }) => name).sort();
    return `${names.some(isHost) ? 0 : 1}${names.join('')}`;
  };
  return cables.toSorted((a, b) => compare(keyOf(a), keyOf(b)));
}

/** Each end without a port gets the lowest that is free, from 1. */
export function numberPorts(cables: readonly Cable[]): void {
  const plugs = cables.flatMap((cable) => cable.plugs);
  const taken = new Set(plugs.map(({ name, port }) => `${port} ${name}`));
  const last = new Map<string, number>();
  for (const plug of plugs.filter(({ port }) => port === undefined)) {
    plug.port = (last.get(plug.name) ?? 0) + 1;
    while (taken.has(`${plug.port} ${plug.name}`)) plug.port++;
    last.set(plug.name, plug.port);
  }
}

/** Mininet's order: runs of digits count as numbers, and the text between them by its character codes. */
export function compareNaturally(a: string, b: string): number {
  const [left, right] = [a.split(/(\d+)/), b.split(/(\d+)/)];
  const differences = left
    .slice(0, right.length)
    .map((part, index) => (index % 2 === 1 ? Number(part) - Number(right[index]) : compare(part, right[index])));
  return differences.find(Boolean) ?? left.length - right.length;
}

function compare(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
