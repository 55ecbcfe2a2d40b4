// What the name of an attribute or a column means. GML, GraphML, JSON, DOT and CSV all name things in the same loose ways.
import { isMeasure, isUnitOf } from './quantities.js';

/** Where two attributes mean the same, the name that is listed first wins. */
const NAMES = {
  source: 'source src from a u node1 nodea sourcenode fromnode start',
  target: 'target dst dest destination to b z v node2 nodeb targetnode tonode end',
  id: 'id',
  label: 'label name',
  longitude: 'longitude lon long lng',
  latitude: 'latitude lat',
  position: 'pos',
  metric: 'metric igpmetric weight cost',
  delay: 'delay latency',
  distance: 'dist distance length km',
  bandwidth: 'bandwidth bw capacity speed',
  circuitSpeed: 'linkspeedraw',
  loss: 'loss lossrate',
  mtu: 'mtu',
  srlg: 'srlg srlgs sharedriskgroup',
} as const;
export type Meaning = keyof typeof NAMES;

export interface Sense {
  readonly meaning: Meaning;
  readonly unit?: string;
  /** Lower is surer. A name with a qualifier, such as "OSPF cost", has `QUALIFIED`. */
  readonly rank: number;
}

export const QUALIFIED = 100;
/** The meanings that say something about a link, and not which link it is. */
export const LINK_VALUES: readonly Meaning[] = ['metric', 'delay', 'distance', 'bandwidth', 'loss', 'mtu', 'srlg'];

const SENSES = new Map<string, Sense>(
  Object.entries(NAMES).flatMap(([meaning, names]) =>
    names.split(' ').map((name, rank) => [name, { meaning: meaning as Meaning, rank }] as const),
  ),
);
/** Words that leave a link's value what it is. "Setup cost" and "used capacity" are something else. */
const QUALIFIERS = new Set(
  `igp ospf isis is link edge routing admin propagation prop one way oneway fibre fiber cable span geo physical line
  port interface max nominal avg average mean packet in value group groups id ids data properties attributes`.split(
    /\s+/,
  ),
);
const SOUNDS_LIKE_A_MEASURE =
  /cost|metric|weight|delay|latenc|rtt|jitter|bandw|\bbw\b|capac|\bcap\b|speed|rate\b|throughput|loss|\bdist|\blen(gth)?\b|srlg/;
const MAX_NAME_LENGTH = 80;
const MAX_REMEMBERED = 1000;

const remembered = new Map<string, Sense | undefined>();

/** "Delay (ms)", "link_delay_ms" and "delayMs" are a delay, in milliseconds. */
export function meaningOf(name: string): Sense | undefined {
  if (name.length > MAX_NAME_LENGTH) return undefined;
  if (remembered.size > MAX_REMEMBERED) remembered.clear();
  if (!remembered.has(name)) remembered.set(name, senseOf(name.normalize('NFKC').trim()));
  return remembered.get(name);
}

/** Whether `topology.columns` may have this key. */
export function isColumnKey(key: string): boolean {
  const meaning = meaningOf(key)?.meaning;
  return meaning !== undefined && [...LINK_VALUES, 'source', 'target'].includes(meaning);
}

/** In lower case: "LocalPort_2" is local, port and 2. */
export function wordsOf(name: string): string[] {
  const spaced = name.slice(0, MAX_NAME_LENGTH).replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  return spaced.toLowerCase().match(/\p{L}+|\d+|[%#]/gu) ?? [];
}

/** Whether a name with no meaning here could still be that of a cost, a delay, a capacity or a loss. */
export function soundsLikeMeasure(name: string): boolean {
  return SOUNDS_LIKE_A_MEASURE.test(wordsOf(name).join(' '));
}

/** For "distanceUnits", the distance. A plain "unit" is that of whichever measure it fits. */
export function unitHolder(name: string): Meaning | 'any' | undefined {
  const stem = /^(.*?)[\s_-]*units?$/i.exec(name.slice(0, MAX_NAME_LENGTH).trim())?.[1];
  return stem === undefined ? undefined : stem === '' ? 'any' : meaningOf(stem)?.meaning;
}

function senseOf(name: string): Sense | undefined {
  const plain = senseOfWords(name);
  if (plain) return plain;
  // The unit is the shortest ending that leaves a known name.
  const whole = name.replace(/[)\]]\s*$/, '');
  for (let at = whole.length - 1; at > 0; at--) {
    const [stem, unit] = [whole.slice(0, at), whole.slice(at)];
    const isBoundary = /[\s_([/,-]$/.test(stem) || (/[a-z]$/.test(stem) && /^[A-Z%]/.test(unit));
    const sense = isBoundary ? senseOfWords(stem) : undefined;
    if (isMeasure(sense?.meaning) && isUnitOf(sense.meaning, unit)) return { ...sense, unit };
  }
  // "Gbps" alone says what it holds.
  const measure = (['delay', 'bandwidth'] as const).find(
    (each) => /ps$|\/s$|^[mu]s$/i.test(name) && isUnitOf(each, name),
  );
  return measure && { meaning: measure, unit: name, rank: QUALIFIED };
}

function senseOfWords(name: string): Sense | undefined {
  const words = wordsOf(name);
  const exact = SENSES.get(words.join(''));
  if (exact) return words[0] === 'km' ? { ...exact, unit: 'km' } : exact;
  const core = SENSES.get(
    words
      .filter((word) => !QUALIFIERS.has(word))
      .join('')
      .replace(/^(igp|ospf|isis|link|edge)/, ''),
  );
  return core && LINK_VALUES.includes(core.meaning) ? { meaning: core.meaning, rank: QUALIFIED } : undefined;
}
