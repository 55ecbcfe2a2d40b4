// Which two columns of a table name the switches at a link's ends.
import { LINK_VALUES, meaningOf, soundsLikeMeasure, wordsOf } from '../attribute-names.js';
import { cellsIn, countsRows, holdsInterfaces, holdsQuantities, sharedNames, widthOf } from './cells.js';
import type { Row } from './rows.js';

export type Pair = readonly [number, number];

const MAX_COLUMNS = 64;
/** Enough for some name to recur in a network within the limit of nodes. */
const MAX_ROWS = 10_000;
const SIDES =
  'a:b a:z 1:2 0:1 i:j x:y u:v from:to src:dst src:dest source:target source:dest source:destination local:remote local:peer local:neighbor local:neighbour near:far left:right start:end head:tail origin:destination parent:child leaf:spine hub:spoke'
    .split(' ')
    .map((pair) => pair.split(':'));
const SWITCH =
  /^(node|router|switch|device|host|hostname|system|neighbou?r|peer|site|city|pop|location|end|endpoint|vertex)$/;
const PORT = /^(port|interface|intf|iface|int|if|ifname|ifindex|slot)$/;
const NO_SWITCH =
  /^(link|edge|circuit|cable|row|index|no|#|ip|address|addr|mac|vlan|type|status|date|note|notes|comment|description)$/;

/** The readings that the evidence leaves, best first: one if the table is clear, and none if it has no two ends. */
export function pairsOfEnds(rows: readonly Row[], header: readonly string[], taken: readonly number[] = []): Pair[] {
  const records = rows.slice(0, MAX_ROWS);
  const width = Math.min(MAX_COLUMNS, Math.max(widthOf(records), header.length));
  const columns = Array.from({ length: width }, (_, column) => cellsIn(records, column));
  const nameOf = (column: number): string => header[column] ?? '';
  const usable = [...columns.keys()].filter((column) => {
    const isFilled = 2 * columns[column].filter(Boolean).length > records.length;
    return isFilled && !taken.includes(column) && !namesLinkValue(nameOf(column));
  });
  const withoutPorts = usable.filter((column) => !isPortColumn(nameOf(column), columns[column]));
  const candidates = withoutPorts.length >= 2 ? withoutPorts : usable;
  const isNumeric = columns.map(holdsQuantities);
  const all = candidates.flatMap((a) => candidates.filter((b) => b > a).map((b): Pair => [a, b]));
  const recurs = ([a, b]: Pair): boolean => sharedNames(columns[a], columns[b]) > 0;
  const isOpposite = ([a, b]: Pair): boolean => namesOppositeEnds(nameOf(a), nameOf(b));
  const isAboutLink = (column: number): boolean =>
    !namesSwitches(nameOf(column)) && wordsOf(nameOf(column)).some((word) => NO_SWITCH.test(word));
  const loops = ([a, b]: Pair): number => columns[a].filter((cell, row) => cell === columns[b][row]).length;
  const isRowLabel = (column: number): boolean =>
    (header.length > 0 && /^(id)?$/i.test(nameOf(column))) || (!isNumeric[column + 1] && countsRows(columns[column]));

  // Each test narrows the field, unless it would leave nothing.
  const tests: ((pair: Pair) => boolean)[] = [
    (pair) => !pair.some(isAboutLink) || (isOpposite(pair) && recurs(pair)),
    (pair) =>
      recurs(pair) || isOpposite(pair) || pair.every((column) => namesSwitches(nameOf(column))) || isCustomary(pair),
    (pair) => pair.every((column) => namesSwitches(nameOf(column))),
    (pair) => !pair.some(isRowLabel),
    (pair) => 4 * loops(pair) <= records.length,
    isOpposite,
    (pair) => !pair.some((column) => isNumeric[column]),
    recurs,
    isCustomary,
  ];
  function isCustomary([a, b]: Pair): boolean {
    const isFirstTwo = a === candidates[0] && b === candidates[1] && isNumeric[a] === isNumeric[b];
    const mayBeRowLabel = new Set(columns[a]).size === records.length && !recurs([a, b]);
    const [, , third, ...rest] = candidates;
    const hasRival = third !== undefined && mayBeRowLabel && recurs([b, third]);
    return isFirstTwo && !hasRival && [third, ...rest].every((column) => column === undefined || isNumeric[column]);
  }
  const pairs = tests.reduce((field, test) => (field.some(test) ? field.filter(test) : field), all);
  return pairs.map(([a, b]) => (sideOf(nameOf(b), nameOf(a)) ? [b, a] : [a, b]));
}

export function isPortColumn(name: string, cells: readonly string[]): boolean {
  if (wordsOf(name).some((word) => PORT.test(word))) return !soundsLikeMeasure(name);
  return !namesSwitches(name) && holdsInterfaces(cells);
}

/** "Router A" and "Router B"; "local device" and "remote device". */
export function namesOppositeEnds(a: string, b: string): boolean {
  return sideOf(a, b) || sideOf(b, a);
}

export function namesSwitches(name: string): boolean {
  const words = wordsOf(name);
  const isOther = (word: string): boolean => PORT.test(word) || NO_SWITCH.test(word);
  return words.some((word) => SWITCH.test(word)) && !words.some(isOther);
}

/** Whether the names differ only in that the first is of the near end, and the second of the far one. */
function sideOf(first: string, second: string): boolean {
  const [near, far] = [wordsOf(first), wordsOf(second)];
  const differing = [...near.keys()].filter((index) => near[index] !== far[index]);
  if (near.length !== far.length || differing.length !== 1) return false;
  return SIDES.some(([a, b]) => near[differing[0]] === a && far[differing[0]] === b);
}

function namesLinkValue(name: string): boolean {
  const meaning = meaningOf(name)?.meaning;
  return (meaning !== undefined && LINK_VALUES.includes(meaning)) || soundsLikeMeasure(name);
}
