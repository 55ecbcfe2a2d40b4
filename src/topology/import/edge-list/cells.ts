// What the cells of a column look like.
import { isQuantity, NO_VALUE } from '../quantities.js';

interface Cells {
  readonly cells: readonly string[];
}

const INTERFACE =
  /^((gi?g?|ge|te|fa|fo|hu|xe|et|se|po|lo|ae|\w*ethernet|\w*gige|serial)[ -]?\d+([/:.]\d+)+|(eth|ethernet|swp|ens|eno|enp\d+s|port|if)[ -]?\d+([/:.]\d+)*|e?\d+([/-]\d+)+(\/\d+)*|(gi|ge|te|fa|xe|et)\d+)$/i;

export function cellsIn(rows: readonly Cells[], column: number): string[] {
  return rows.map(({ cells }) => cells[column] ?? '');
}

/** Up to the last cell that is filled. */
export function lengthOf({ cells }: Cells): number {
  return cells.findLastIndex(Boolean) + 1;
}

/** The length that most rows have. On a tie, the greater. */
export function widthOf(rows: readonly Cells[]): number {
  const counts = new Map<number, number>();
  for (const length of rows.map(lengthOf)) counts.set(length, (counts.get(length) ?? 0) + 1);
  return [...counts].sort(([a, many], [b, more]) => more - many || b - a)[0]?.[0] ?? 0;
}

/** How many names are in both columns, in different rows. In a network, some switch is at both ends of its links. */
export function sharedNames(a: readonly string[], b: readonly string[]): number {
  const differing = (own: readonly string[], other: readonly string[]): string[] =>
    own.filter((cell, row) => cell !== '' && cell !== other[row]);
  const inA = new Set(differing(a, b));
  return new Set(differing(b, a).filter((cell) => inA.has(cell))).size;
}

/** The share of two columns' names that are in both. */
export function overlap(a: readonly string[], b: readonly string[]): number {
  const shared = sharedNames(a, b);
  return shared && shared / new Set([...a, ...b].filter(Boolean)).size;
}

export function holdsQuantities(cells: readonly string[]): boolean {
  return mostly(cells, isQuantity);
}

/** "Gi0/1", "xe-0/0/3", "eth2". */
export function holdsInterfaces(cells: readonly string[]): boolean {
  return mostly(cells, isInterface);
}

export function isInterface(cell: string): boolean {
  return cell.length < 60 && INTERFACE.test(cell);
}

/** 0, 1, 2 or 1, 2, 3: the numbers of the rows. */
export function countsRows(cells: readonly string[]): boolean {
  return cells.length > 1 && ['0', '1'].includes(cells[0]) && cells.every((cell, row) => cell === `${+cells[0] + row}`);
}

function mostly(cells: readonly string[], test: (cell: string) => boolean): boolean {
  const filled = cells.filter((cell) => !NO_VALUE.test(cell));
  return 2 * filled.filter(test).length > filled.length;
}
