// First rows that programs write, and that could pass for a link: counts, and the headers of pandas and R.
import { InputError, printable } from '../../../common/errors.js';
import { quoted } from '../graph.js';
import { isQuantity } from '../quantities.js';
import { cellsIn, countsRows, holdsQuantities, lengthOf, widthOf } from './cells.js';
import type { Row, Table } from './rows.js';

/** `either` is for the user to settle. */
export type Verdict = 'yes' | 'no' | 'either';

const COUNTED = /^(nodes|vertices|switches|routers|links|edges|arcs):?$/i;
const WHOLE = /^\d+$/;

export function headerOrLink(row: Row, header: string, [from, to]: readonly string[], remark = ''): InputError {
  const readings = `this row may be ${header}, or a link from ${quoted(from)} to ${quoted(to)}${remark}.`;
  const advice = 'Say which with --set topology.header=true or --set topology.header=false.';
  return new InputError(printable(`${readings} ${advice}`), row.where());
}

/** The numbers of nodes and of links, in one row or each after its word. `names` are the nodes of `body`. */
export function isCounts(row: Row, body: readonly Row[], names: ReadonlySet<string>): Verdict {
  const [first, second] = row.cells;
  if (lengthOf(row) !== 2 || !WHOLE.test(second)) return 'no';
  if (!WHOLE.test(first)) return COUNTED.test(first) && !names.has(first) ? 'yes' : 'no';

  const highest = [...names].reduce((most, name) => Math.max(most, Number(name)), 0);
  const ends = [first, second];
  const mayBeLink =
    widthOf(body) === 2 &&
    first !== second &&
    ends.some((end) => names.has(end)) &&
    ends.every((end) => names.has(end) || Number(end) === highest + 1);
  // Links may be listed in each direction, and counted once.
  const fits = (nodes: string, links: string): boolean =>
    Number(nodes) === names.size && [body.length, body.length / 2].includes(Number(links));
  if (!mayBeLink && (fits(first, second) || fits(second, first))) return 'yes';

  // Nodes with no link are counted too.
  const mayBeCounts = Number(second) === body.length && Number(first) >= Math.max(names.size, highest);
  const isWayBack = body.some(({ cells }) => cells[0] === second && cells[1] === first);
  return mayBeCounts && !isWayBack ? 'either' : 'no';
}

/** pandas numbers the columns that have no names, and leaves the cell above its index empty. */
export function numbersColumns(row: Row, body: readonly Row[], separator: Table['separator']): Verdict {
  const cells = row.cells.slice(0, lengthOf(row));
  if (body.length === 0 || cells.length !== widthOf(body)) return 'no';
  if (cells[0] === '') return countsRows(cells.slice(1)) ? 'yes' : 'no';
  if (!countsRows(cells)) return 'no';
  const names = new Set([...cellsIn(body, 0), ...cellsIn(body, 1)]);
  if (![...names].some(isQuantity)) return 'yes';
  if (cells[0] !== '0' || separator === 'blank') return 'no';
  // Among numbered nodes it is a link, unless it would be the only island or the only link that is listed twice.
  const pairs = new Set(body.map((other) => other.cells.slice(0, 2).join()));
  const isOdd = (!names.has('0') && !names.has('1')) || (pairs.has('0,1') && pairs.size === body.length);
  return isOdd ? 'either' : 'no';
}

/** R's write.table starts each row with its number, in quotation marks, and gives that column no heading. */
export function lacksCorner(header: Row, body: readonly Row[], text: string): boolean {
  const labels = cellsIn(body, 0);
  return (
    widthOf(body) === lengthOf(header) + 1 &&
    labels.every((label) => WHOLE.test(label)) &&
    new Set(labels).size === body.length &&
    (!holdsQuantities(cellsIn(body, 1)) || /^"\d+"[ \t,;]\d/m.test(text))
  );
}
