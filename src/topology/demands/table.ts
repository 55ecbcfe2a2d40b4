// A traffic matrix as a spreadsheet saves it: a row for each demand, or a square with a row for each source.
import { InputError, printable } from '../../common/errors.js';
import { parseBandwidth } from '../../common/units.js';
import { tableOf, withDecimalPoint, type Row } from '../import/edge-list/rows.js';
import type { Input, Where } from '../import/graph.js';
import { meaningOf } from '../import/attribute-names.js';
import { amountIn, MBPS, type FileDemand } from './file-demand.js';

/** How far down a header may be, under titles and notes. */
const MAX_TITLE_ROWS = 10;
const RATE_HEADING = /^(?:demand|rate|traffic|volume|value|load|bandwidth|bw)?[\s_([-]*([^\s_()[\]]*)[)\]]?$/i;
const NO_VALUE = /^(|-|n\/?a)$/i;

/** Reads one cell, in bits a second. */
type RateReader = (cell: string | undefined, where: Where, unitBps?: number) => number;

export function readDemandTable(input: Input): FileDemand[] {
  const { separator, rows } = tableOf(input);
  const rateIn: RateReader = (cell = '', where, unitBps) => {
    const text = withDecimalPoint(cell.normalize('NFKC'), separator, where);
    const withUnit = parseBandwidth(text);
    if (withUnit !== undefined) return withUnit;
    const amount = amountIn(text, where);
    if (!unitBps && amount > 0) input.notice('The demands have no unit, so they were read as Mbit/s.');
    return amount * (unitBps ?? MBPS);
  };

  const top = rows.slice(0, MAX_TITLE_ROWS);
  const header = top.findIndex((row) => endColumns(row).every((column) => column >= 0));
  if (header >= 0) return readList(rows[header], rows.slice(header + 1), rateIn);
  const first = top.findIndex(({ cells }) => cells.filter(Boolean).length > 1);
  const body = rows.slice(Math.max(0, first));
  if (body.length === 0 || isSquare(body)) return readSquare(body, rateIn);
  return body.map((row) => {
    if (row.cells.slice(3).some(Boolean)) {
      throw new InputError('this row has more than 3 values. Add a header row: source, target, rate.', row.where());
    }
    return demandIn(row, [0, 1, 2], rateIn);
  });
}

/** "A" and "B" may be switches, so a heading has more than one letter. */
function endColumns({ cells }: Row): number[] {
  const meanings = cells.map((cell) =>
    /^origin$/i.test(cell) ? 'source' : cell.length > 1 && meaningOf(cell)?.meaning,
  );
  return [meanings.indexOf('source'), meanings.indexOf('target')];
}

function readList(header: Row, rows: readonly Row[], rateIn: RateReader): FileDemand[] {
  const ends = endColumns(header);
  const others = [...header.cells.keys()].filter((column) => !ends.includes(column) && header.cells[column] !== '');
  const unitOf = (column: number): string | undefined => RATE_HEADING.exec(header.cells[column].normalize('NFKC'))?.[1];
  const unitBpsOf = (column: number): number | undefined => parseBandwidth(`1${unitOf(column)}`);
  const rates = others.filter((column) => unitOf(column) === '' || unitBpsOf(column));
  if (rates.length !== 1) {
    const reason = 'the header needs exactly one column of demands, named like "rate", "demand (Mbps)" or "kbps".';
    throw new InputError(reason, header.where());
  }
  const inUnit: RateReader = (cell, where) => rateIn(cell, where, unitBpsOf(rates[0]));
  return rows
    .filter(({ cells }) => cells.join() !== header.cells.join())
    .map((row) => {
      if (row.cells.slice(header.cells.length).some(Boolean)) {
        throw new InputError(
          'this row has more values than the header. Is a comma in a value not quoted?',
          row.where(),
        );
      }
      return demandIn(row, [...ends, rates[0]], inUnit);
    });
}

function demandIn({ cells, where }: Row, columns: readonly number[], rateIn: RateReader): FileDemand {
  const [from, to, rate] = columns.map((column) => cells[column]);
  if (!from || !to) {
    throw new InputError('this row needs a source and a target. Start a row of totals or notes with #.', where());
  }
  return { from: [from], to: [to], bps: rateIn(rate, where), where };
}

/** Its corner is empty, or else its first row and its first column name the same switches. */
function isSquare([header, ...rows]: readonly Row[]): boolean {
  const sources = new Set(rows.map(({ cells }) => cells[0]));
  const targets = header.cells.slice(1).filter(Boolean);
  const namesSame = targets.length === rows.length && targets.every((target) => sources.has(target));
  return header.cells[0] === '' || namesSame;
}

function readSquare([header, ...rows]: readonly Row[], rateIn: RateReader): FileDemand[] {
  return rows.flatMap(({ cells: [source, ...rates], where }) =>
    rates.flatMap((rate, column) => {
      if (NO_VALUE.test(rate)) return [];
      const target = header.cells[column + 1];
      if (!source || !target) {
        throw new InputError(
          printable(`${JSON.stringify(rate)} has no switch at the head of its row and column.`),
          where(),
        );
      }
      return { from: [source], to: [target], bps: rateIn(rate, where), where };
    }),
  );
}
