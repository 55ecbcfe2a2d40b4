// Edge lists, as spreadsheets and scripts save them: a row for each link, with or without a header.
import { InputError } from '../../../common/errors.js';
import { MAX_LINKS } from '../../topology.js';
import { Attributes, type Attribute } from '../attributes.js';
import { notRead } from '../formats.js';
import { counted, quoted, type Graph, type GraphEdge, type Input } from '../graph.js';
import { tooMany } from '../limits.js';
import { isQuantity, NO_VALUE } from '../quantities.js';
import { cellsIn, isInterface, lengthOf } from './cells.js';
import { columnsOf, type Columns } from './columns.js';
import { refuseDoubtful } from './doubts.js';
import { partsOf, type Parts } from './header.js';
import { tableOf, withDecimalPoint, type Row, type Table } from './rows.js';

const SEPARATOR_WORDS = {
  tab: 'tabs',
  bar: 'bars',
  semicolon: 'semicolons',
  comma: 'commas',
  blank: 'blanks',
  aligned: 'runs of blanks',
  mixed: 'mixed separators',
};

/** Lists of measured links have this for whatever lies outside the network. */
const OUTSIDE = '*';

export function readEdgeList(input: Input): Graph {
  const table = tableOf(input, 'links');
  if (!input.layout?.columns && isMatrix(table.rows)) throw notRead('an adjacency matrix', input.file);
  const parts = partsOf(table, input);
  if (parts.records.length === 0) throw new InputError('no row follows the header.', parts.header?.where());
  if (parts.titles.length > 0)
    input.notice(`Skipped ${counted(parts.titles.length, 'title row')}: ${parts.titles.map(textOf).join(', ')}.`);
  refuseShortHeader(parts);
  const columns = columnsOf(parts, input);
  refuseTooManyPairs(parts.records, columns);
  refuseShiftedRow(parts.records, columns);
  // The columns have been chosen, so no attribute is to be chosen again.
  const chosen = { ...input, layout: undefined };
  const inside = parts.records.filter(({ cells }) => !columns.ends.some((end) => cells[end] === OUTSIDE));
  if (inside.length < parts.records.length)
    input.notice(`Left out ${counted(parts.records.length - inside.length, 'row')} with "${OUTSIDE}" for an end.`);
  const listed = inside.map((row) => edgeOf(row, columns, table, parts, chosen));
  const edges = columns.ports ? listed : withPortsSplitOff(listed, input);
  refuseDoubtful(edges, table, parts, columns, input);
  return { edges, repeats: 'reverse', reading: readingOf(table, parts, columns) };
}

function refuseShortHeader({ header, records }: Parts): void {
  if (header && records.length > 1 && records.every((row) => lengthOf(row) === lengthOf(header) + 1)) {
    const reason = `the header has ${lengthOf(header)} names, and every row has one value more.`;
    throw new InputError(`${reason} Add a name: first if the rows start with a label, or else last.`, header.where());
  }
}

/** A pair's rows may be one link, but no two pairs' are. */
function refuseTooManyPairs(records: readonly Row[], { ends: [a, b] }: Columns): void {
  if (records.length <= MAX_LINKS) return;
  const pairs = new Set<string>();
  for (const { cells, where } of records) {
    if (cells[a] !== cells[b] && pairs.add([cells[a], cells[b]].sort().join('\n')).size > MAX_LINKS)
      throw tooMany('links', where());
  }
}

/** Where a name is missing, the number after it would pass for a node. */
function refuseShiftedRow(records: readonly Row[], { names, ends }: Columns): void {
  const last = Math.max(...ends);
  const isShifted = (row: Row): boolean => lengthOf(row) === last + 1 && isQuantity(row.cells[last]);
  const shifted = names.length > last + 1 ? records.find(isShifted) : undefined;
  const others = records.filter((row) => !isShifted(row));
  if (shifted && others.length > 0 && !others.some(({ cells }) => ends.some((end) => isQuantity(cells[end] ?? ''))))
    throw new InputError(
      `this row has the number ${quoted(shifted.cells[last])} where the others name a node.`,
      shifted.where(),
    );
}

function textOf({ cells }: Row): string {
  return quoted(cells.filter(Boolean).join(' '));
}

/** As many columns as rows, with numbers in them and nothing on the diagonal. */
function isMatrix(rows: readonly Row[]): boolean {
  return [0, 1].some((top) =>
    [0, 1].some((left) => {
      const body = rows.slice(top).map(({ cells }) => cells.slice(left));
      const isRow = (cells: readonly string[], index: number): boolean =>
        lengthOf({ cells }) <= body.length &&
        cells.length >= body.length &&
        (NO_VALUE.test(cells[index]) || Number(cells[index]) === 0) &&
        cells.every((cell) => NO_VALUE.test(cell) || isQuantity(cell) || /^inf/i.test(cell));
      return body.length >= 3 && body.every(isRow);
    }),
  );
}

function edgeOf(
  { cells, where }: Row,
  columns: Columns,
  { separator }: Table,
  { header }: Parts,
  input: Input,
): GraphEdge {
  const { names, ends, ports, values, units } = columns;
  if (cells.slice(names.length).some(Boolean)) {
    const advice = header ? 'Is a separator in a value not quoted?' : 'Add a header row that names them.';
    throw new InputError(`this row has more than ${names.length} values. ${advice}`, where());
  }
  const lacking = ends.find((column) => !cells[column]);
  if (lacking !== undefined) {
    throw new InputError(
      `this row has no ${quoted(names[lacking])}. Start a row of units, totals or notes with #.`,
      where(),
    );
  }
  const attributes = [...values].map(([column, sense]): Attribute => {
    const cell = cells[column] ?? '';
    return [
      names[column],
      sense.meaning === 'srlg' ? cell : withDecimalPoint(cell, separator, where),
      { ...sense, rank: 0 },
    ];
  });
  for (const column of units) attributes.push([names[column], cells[column]]);
  const edge = new Attributes(attributes, where, input).edge(cells[ends[0]], cells[ends[1]]);
  return ports?.every((column) => cells[column]) ? { ...edge, interfaces: [cells[ports[0]], cells[ports[1]]] } : edge;
}

/** Where every end is written as "R1:Gi0/1" or "s1-eth2", the switch is the first part. */
function withPortsSplitOff(edges: readonly GraphEdge[], input: Input): readonly GraphEdge[] {
  const split = (end: string): string[] | undefined => {
    const cuts = [...end.slice(0, 200).matchAll(/[\s:._-]+/g)].filter(({ index }) => index > 0);
    const isPort = (rest: string, cut: string): boolean =>
      /^\D/.test(rest) ? isInterface(rest) : cut === ':' && /^[\d/]+$/.test(rest);
    const cut = cuts.find(({ 0: text, index }) => isPort(end.slice(index + text.length), text));
    return cut && [end.slice(0, cut.index), end.slice(cut.index + cut[0].length)];
  };
  const ends = edges.flatMap(({ source, target }) => [source, target]);
  if (ends.length === 0 || !ends.every(split)) return edges;
  // A port has one cable, which may be listed in each direction.
  const cables = new Set(edges.map(({ source, target }) => JSON.stringify([source, target].sort())));
  if (new Set(ends).size < 2 * cables.size) return edges;
  input.notice(`Ends such as ${quoted(ends[0])} were read as a switch and its port.`);
  return edges.map((edge) => {
    const [[source, near], [target, far]] = [split(edge.source)!, split(edge.target)!];
    return { ...edge, source, target, interfaces: [near, far] };
  });
}

function readingOf({ separator }: Table, { header, records }: Parts, { names, ends, values, units }: Columns): string {
  const label = (column: number): string => (header?.cells[column] ? quoted(names[column]) : names[column]);
  const used = [...ends, ...values.keys(), ...units];
  const ignored = [...names.keys()].filter(
    (column) => !used.includes(column) && cellsIn(records, column).some(Boolean),
  );
  return [
    `an edge list with ${SEPARATOR_WORDS[separator]}${header ? '' : ' and no header'}: links from ${label(ends[0])} to ${label(ends[1])}`,
    ...[...values].map(([column, { meaning }]) => `${meaning} from ${label(column)}`),
    ...(ignored.length > 0 ? [`ignoring ${ignored.slice(0, 40).map(label).join(' and ')}`] : []),
  ].join(', ');
}
