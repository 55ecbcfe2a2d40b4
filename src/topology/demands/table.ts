// A traffic matrix as a spreadsheet saves it: a row for each demand, or a square with a row for each source.
import { InputError, printable } from '../../common/errors.js';
import { parseBandwidth } from '../../common/units.js';
import { meaningOf } from '../import/attribute-names.js';
import { cellsIn, lengthOf } from '../import/edge-list/cells.js';
import { tableOf, type Row } from '../import/edge-list/rows.js';
import { quoted, type Input } from '../import/graph.js';
import { refuseExcess } from '../import/limits.js';
import { isQuantity, NO_VALUE } from '../import/quantities.js';
import { fold, repeatIn, rowsAreTargets } from './axes.js';
import type { FileDemand } from './file-demand.js';
import { bpsOf, Rates, unitIn, unitMentioned, withShortUnits } from './rates.js';

/** How far down a header may be, under titles and notes. */
const MAX_TITLE_ROWS = 10;
const RATE_HEADING =
  /^(?:demand|rate|traffic|volume|value|load|bandwidth|bw)?[\s_([-]*(?:in\s+)?([^\s_()[\]]*)[)\]]?$/i;
const UNIT_HEADING = /^(demand|rate|traffic|volume|value|load|bandwidth|bw)?[\s_-]*(units?|uom)$/i;
const NOTE_HEADING = /^(notes?|remarks?|comments?|description)$/i;

interface Square {
  /** Each column's heading. That of the sources is the corner. */
  readonly headings: readonly string[];
  readonly sources: number;
  /** The columns of units and remarks, which are no switch's. */
  readonly notes: readonly number[];
}

export function readDemandTable(input: Input): FileDemand[] {
  const { separator, rows, comments } = tableOf(input, 'demands');
  const ratesBelow = (row: number): Rates => new Rates(separator, [...comments, ...rows.slice(0, row)], input);
  const top = rows.slice(0, MAX_TITLE_ROWS);

  const firstOfData = top.findIndex(({ cells }) => cells.filter(Boolean).length > 2 && cells.some(isQuantity));

  for (const [index, row] of top.entries()) {
    const below = rows.slice(index + 1);
    if (isListHeader(row)) return readList(row, below, ratesBelow(index));
    const square = firstOfData < 0 || index <= firstOfData ? squareUnder(row, below) : undefined;
    if (square) return readSquare(square, row, below, ratesBelow(index), input);
  }
  const first = Math.max(
    0,
    top.findIndex(({ cells }) => cells.filter(Boolean).length > 1),
  );
  const [body, rates] = [rows.slice(first), ratesBelow(first)];
  const header = comments.findLast(
    (row) =>
      body.length > 0 && isListHeader(row) && rateColumns(row).length === 1 && lengthOf(row) === lengthOf(body[0]),
  );
  if (header) return readList(header, body, rates);
  refuseExcess(body.length, 'demands', input);
  refuseMissingUnit(body, 3, [2]);
  return body.map((row) => {
    const unit = row.cells[3];
    if ((unit && !bpsOf(unit)) || row.cells.slice(4).some(Boolean)) {
      throw new InputError('this row has more than 3 values. Add a header row: source, target, rate.', row.where());
    }
    return { ...endsIn(row, [0, 1]), bps: rates.read(row.cells[2], row.where, unitIn(unit, row.where)) };
  });
}

/** "A" and "B" may be switches, so a heading has more than one letter. */
function endColumns({ cells }: Row): number[] {
  const meanings = cells.map((cell) =>
    /^origin$/i.test(cell) ? 'source' : cell.length > 1 && meaningOf(cell)?.meaning,
  );
  return [meanings.indexOf('source'), meanings.indexOf('target')];
}

function isListHeader(row: Row): boolean {
  return endColumns(row).every((column) => column >= 0);
}

/** Those headed like "rate", "demand (Mbps)" or "kbps". */
function rateColumns({ cells }: Row): number[] {
  return [...cells.keys()].filter((column) => {
    const unit = RATE_HEADING.exec(withShortUnits(cells[column]))?.[1];
    return cells[column] !== '' && unit !== undefined && (unit === '' || parseBandwidth(`1${unit}`) !== undefined);
  });
}

function readList(header: Row, rows: readonly Row[], rates: Rates): FileDemand[] {
  const ends = endColumns(header);
  const headings = header.cells.map(withShortUnits);
  const units = headings.findIndex((heading) => UNIT_HEADING.test(heading));
  const found = rateColumns(header);
  if (found.length !== 1) {
    const reason = 'the header needs exactly one column of demands, named like "rate", "demand (Mbps)" or "kbps".';
    throw new InputError(reason, header.where());
  }
  const [column] = found;
  const records = rows.filter(({ cells }) => cells.join() !== header.cells.join());
  refuseExcess(records.length, 'demands', header.where());
  const headed = bpsOf(RATE_HEADING.exec(headings[column])![1]);
  // A column of units shows by its cells what it is, whatever its heading.
  const holdsUnits = (other: number): boolean =>
    ![...ends, column].includes(other) &&
    records.every(({ cells }) => /ps$|\/s/i.test(withShortUnits(cells[other] ?? '')) && bpsOf(cells[other]));
  const unitColumn = units >= 0 ? units : [...headings.keys()].find(holdsUnits);
  if (unitColumn !== undefined && !headed) refuseMissingUnit(records, unitColumn, [column]);
  return records.map((row) => {
    const { cells, where } = row;
    if (cells.slice(headings.length).some(Boolean))
      throw new InputError('this row has more values than the header. Is a comma in a value not quoted?', where());
    const own = unitIn(cells[unitColumn ?? -1], where);
    if (own && headed && own !== headed)
      throw new InputError(
        `this row is in ${quoted(cells[unitColumn!])}, but the header says ${quoted(headings[column])}.`,
        where(),
      );
    return { ...endsIn(row, ends), bps: rates.read(cells[column], where, own, headed) };
  });
}

/** Where other rows have a unit, a bare number with none is more likely a slip than Mbit/s. */
function refuseMissingUnit(rows: readonly Row[], units: number, rates: readonly number[]): void {
  const lacking = rows.find(({ cells }) => !cells[units] && rates.some((column) => Number(cells[column]) > 0));
  if (lacking && rows.some(({ cells }) => bpsOf(cells[units] ?? '')))
    throw new InputError('this row has no unit, though others do.', lacking.where());
}

function endsIn({ cells, where }: Row, columns: readonly number[]): Omit<FileDemand, 'bps'> {
  const [from, to] = columns.map((column) => cells[column]);
  if (!from || !to) {
    throw new InputError('this row needs a source and a target. Start a row of totals or notes with #.', where());
  }
  return { from: [from], to: [to], where };
}

/**
 * A row heads a square if one column below has its names, in any order or letter case. So does a row of names over
 * rows of a name and numbers, since a matrix need not have a row and a column for every switch.
 */
function squareUnder(header: Row, rows: readonly Row[]): Square | undefined {
  if (rows.length === 0 || header.cells.filter(Boolean).length < 2) return undefined;
  // R and pandas may leave the corner out, and between blanks an empty one does not show.
  const lacksCorner = header.cells[0] !== '' && rows[0].cells.length === header.cells.length + 1;
  const headings = lacksCorner ? ['', ...header.cells] : header.cells;
  const isName = (cell = ''): boolean => !NO_VALUE.test(cell) && !isQuantity(cell);
  const notes = [...headings.keys()].filter(
    (column) =>
      UNIT_HEADING.test(headings[column]) ||
      (NOTE_HEADING.test(headings[column]) && rows.every(({ cells }) => !isQuantity(cells[column] ?? ''))),
  );
  const targetsBeside = (corner: number): string[] =>
    headings.filter((heading, column) => heading !== '' && column !== corner && !notes.includes(column));
  const namesTargets = (column: number): boolean => {
    const [targets, names] = [targetsBeside(column), new Set(rows.map(({ cells }) => fold(cells[column])))];
    return targets.length === rows.length && targets.every((target) => names.has(fold(target)));
  };
  const mayBeSquare = Math.abs(rows.length - headings.length) <= 2;
  const sources = [0, rows[0].cells.findIndex(isName)].find(
    (column) => mayBeSquare && column >= 0 && namesTargets(column),
  );
  if (sources !== undefined) return { headings, sources, notes };
  const isRowOfRates = ({ cells }: Row): boolean =>
    isName(cells[0]) && cells.every((cell, column) => column === 0 || !isName(cell) || notes.includes(column));
  const headsRates = targetsBeside(0).every(isName) && rows.every(isRowOfRates);
  return header.cells[0] === '' || headsRates ? { headings, sources: 0, notes } : undefined;
}

/** A name that comes twice is most likely a slip for another, so its demands are not added up. */
function refuseRepeats(across: readonly string[], down: readonly string[], header: Row, rows: readonly Row[]): void {
  const [column, row] = [repeatIn(across, down), repeatIn(down, across)];
  if (column >= 0) throw new InputError(printable(`two columns are headed ${quoted(across[column])}.`), header.where());
  if (row >= 0) throw new InputError(printable(`two rows are headed ${quoted(down[row])}.`), rows[row].where());
}

function readSquare(
  { headings, sources, notes }: Square,
  header: Row,
  rows: readonly Row[],
  rates: Rates,
  input: Input,
): FileDemand[] {
  const corner = unitMentioned(headings[sources], header.where);
  const units = headings.findIndex((heading, column) => column !== sources && UNIT_HEADING.test(heading));
  if (units >= 0 && !corner)
    refuseMissingUnit(
      rows,
      units,
      [...headings.keys()].filter((column) => column !== sources),
    );
  const isTurned = rowsAreTargets(headings[sources], header.where);
  const across = headings.filter((_, column) => column !== sources && !notes.includes(column));
  refuseRepeats(across, cellsIn(rows, sources), header, rows);
  const demands: FileDemand[] = [];
  for (const { cells, where } of rows) {
    const [source, own] = [cells[sources], unitIn(cells[units], where)];
    for (const [column, rate] of cells.entries()) {
      if (column === sources || notes.includes(column) || NO_VALUE.test(rate)) continue;
      const target = headings[column];
      if (!source || !target)
        throw new InputError(`${quoted(rate)} has no switch at the head of its row and column.`, where());
      const [from, to] = isTurned ? [target, source] : [source, target];
      const count = demands.push({ from: [from], to: [to], bps: rates.read(rate, where, own, corner), where });
      refuseExcess(count, 'demands', input);
    }
  }
  return demands;
}
