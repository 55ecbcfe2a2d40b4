// The meaning of node and edge attributes, which GML, GraphML, JSON and CSV all name in the same loose ways.
import { InputError, printable } from '../../common/errors.js';
import { parseBandwidth, parseDuration } from '../../common/units.js';
import type { GraphEdge, GraphNode, Input, Where } from './graph.js';

const NAMES = {
  source: ['source', 'src', 'from', 'a', 'u', 'node1', 'nodea', 'sourcenode', 'fromnode', 'start'],
  target: [
    'target',
    'dst',
    'dest',
    'destination',
    'to',
    'b',
    'z',
    'v',
    'node2',
    'nodeb',
    'targetnode',
    'tonode',
    'end',
  ],
  id: ['id'],
  label: ['label', 'name'],
  longitude: ['longitude', 'lon', 'long', 'lng'],
  latitude: ['latitude', 'lat'],
  position: ['pos'],
  metric: ['metric', 'igpmetric', 'weight', 'cost'],
  delay: ['delay', 'latency'],
  distance: ['dist', 'distance', 'length', 'km'],
  bandwidth: ['bandwidth', 'bw', 'capacity', 'speed'],
  circuitSpeed: ['linkspeedraw'],
  srlg: ['srlg', 'srlgs'],
} as const;
export type Meaning = keyof typeof NAMES;

const MEANINGS = new Map(
  Object.entries(NAMES).flatMap(([meaning, names]) => names.map((name) => [name as string, meaning as Meaning])),
);
const KM_PER_UNIT = new Map([
  ['km', 1],
  ['m', 0.001],
  ['mi', 1.609344],
  ['miles', 1.609344],
]);
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const NO_VALUE = /^(|-|n\/?a|nan|none|null)$/i;

/** "Delay (ms)" and "delay_ms" are a delay, in milliseconds. */
export function meaningOf(written: string): { meaning: Meaning; unit?: string } | undefined {
  const name = written.normalize('NFKC');
  const lookUp = (words: string): Meaning | undefined => MEANINGS.get(words.toLowerCase().replace(/[\s_-]/g, ''));
  const plain = lookUp(name);
  if (plain) return { meaning: plain };
  const [, words = '', unit] = /^([a-z]+)[\s_-]*[\s_([-]([^\s_)\]]+)[)\]]?$/i.exec(name.trim().slice(0, 80)) ?? [];
  const meaning = lookUp(words);
  const isUnit =
    (meaning === 'delay' && parseDuration(`1${unit}`)) ||
    (meaning === 'bandwidth' && parseBandwidth(`1${unit}`)) ||
    (meaning === 'distance' && KM_PER_UNIT.has(unit.toLowerCase()));
  return isUnit ? { meaning: meaning!, unit } : undefined;
}

/** One node's or edge's attributes. Those with no meaning here are ignored. */
export class Attributes {
  private readonly known = new Map<Meaning, { name: string; value: unknown; unit?: string }>();

  constructor(
    entries: Iterable<readonly [string, unknown]>,
    private readonly where: Where,
    private readonly input: Input,
  ) {
    for (const [name, value] of entries) {
      const { meaning, unit } = meaningOf(name) ?? {};
      if (!meaning || value === null || value === undefined || value === '') continue;
      const earlier = this.known.get(meaning);
      if (!earlier || rankOf(meaning, name) < rankOf(meaning, earlier.name))
        this.known.set(meaning, { name, value, unit });
    }
  }

  node(id = this.required('id', 'node')): GraphNode {
    const position = this.known.get('position')?.value;
    const [x, y] = Array.isArray(position) ? position.map((part) => this.number('position', `${part}`.trim())) : [];
    const [longitude = x, latitude = y] = [this.number('longitude'), this.number('latitude')];
    return { id, label: this.text('label'), longitude, latitude, where: this.where };
  }

  edge(source = this.required('source', 'edge'), target = this.required('target', 'edge')): GraphEdge {
    const srlg = this.known.get('srlg')?.value;
    return {
      source,
      target,
      metric: this.amount('metric'),
      delayNs: this.quantity('delay', parseDuration, 'ms'),
      km: this.quantity('distance', parseDistance, 'km'),
      bandwidthBps: this.quantity('bandwidth', parseBandwidth, 'Mbps') || undefined,
      capacityBps: this.amount('circuitSpeed') || undefined,
      srlgs: Array.isArray(srlg)
        ? srlg.map(String)
        : this.text('srlg')
            ?.split(/[\s,;|]+/)
            .filter(Boolean),
      where: this.where,
    };
  }

  private text(meaning: Meaning): string | undefined {
    const value = this.known.get(meaning)?.value;
    // NetworkX writes a node that is a tuple, as in its grids, as a list.
    if (Array.isArray(value)) return value.map((part) => JSON.stringify(part).replaceAll('"', '')).join('_');
    return value === undefined || typeof value === 'object' ? undefined : String(value).trim();
  }

  private required(meaning: Meaning, owner: string): string {
    const text = this.text(meaning);
    if (!text) throw new InputError(`this ${owner} has no "${meaning}".`, this.where());
    return text;
  }

  private number(meaning: Meaning, text = this.text(meaning) ?? ''): number | undefined {
    if (NO_VALUE.test(text)) return undefined;
    return NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : this.refuse(meaning, 'a number', text);
  }

  private amount(meaning: Meaning): number | undefined {
    const number = this.number(meaning);
    return number !== undefined && number < 0 ? this.refuse(meaning, '0 or more') : number;
  }

  /** The unit comes from the value, or else the attribute's name, or else custom. */
  private quantity(meaning: Meaning, parse: (text: string) => number | undefined, usual: string): number | undefined {
    const text = this.text(meaning) ?? '';
    if (NO_VALUE.test(text)) return undefined;
    const { name, unit } = this.known.get(meaning)!;
    const isBare = NUMBER.test(text);
    if (isBare && !unit && meaning !== 'distance' && Number(text) !== 0) {
      this.input.notice(`"${printable(name)}" has no unit, so it was read as ${usual}.`);
    }
    return parse(isBare ? `${text}${unit ?? usual}` : text) ?? this.refuse(meaning, `a ${meaning}, such as 10${usual}`);
  }

  private refuse(meaning: Meaning, expected: string, text = this.text(meaning)): never {
    const shown = JSON.stringify(text?.slice(0, 80));
    throw new InputError(
      printable(`"${this.known.get(meaning)!.name}" must be ${expected}, not ${shown}.`),
      this.where(),
    );
  }
}

/** Where two attributes mean the same, the name that is listed first wins. */
function rankOf(meaning: Meaning, name: string): number {
  return (NAMES[meaning] as readonly string[]).indexOf(name.toLowerCase());
}

function parseDistance(text: string): number | undefined {
  const [, amount, unit = ''] = /^([\d.e+-]+)\s*([a-z]+)$/i.exec(text) ?? [];
  const km = Number(amount) * (KM_PER_UNIT.get(unit.toLowerCase()) ?? NaN);
  return km >= 0 && km < Infinity ? km : undefined;
}
