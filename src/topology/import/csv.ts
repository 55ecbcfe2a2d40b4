// Edge lists, as spreadsheets save them: a row for each link, with or without a header.
import type * as Library from 'csv-parse/sync';
import { InputError, messageOf, printable } from '../../common/errors.js';
import { platform } from '../../common/platform.js';
import { Attributes, meaningOf } from './attributes.js';
import { counted, type Graph, type GraphEdge, type Input, type Where } from './graph.js';

export interface Row {
  readonly cells: readonly string[];
  readonly where: Where;
}

const DELIMITERS = [',', ';', '\t', '|'];
const HEADERLESS_COLUMNS = ['source', 'target', 'metric'];
/** How far down a header may be, under titles and notes. */
const MAX_TITLE_ROWS = 10;

export function readEdgeList(input: Input): Graph {
  const delimiter = delimiterOf(input.text);
  const rows = rowsOf(input, delimiter);
  const headerIndex = rows.slice(0, MAX_TITLE_ROWS).findIndex(isHeader);
  const firstIndex = headerIndex >= 0 ? headerIndex : rows.findIndex(({ cells }) => cells.filter(Boolean).length > 1);
  if (firstIndex < 0)
    throw new InputError('no row names two nodes. An edge list has rows such as "A,B,10".', { file: input.file });
  if (firstIndex > 0) input.notice(`Skipped ${counted(firstIndex, 'title row')}.`);

  const columns = headerIndex >= 0 ? columnsOf(rows[headerIndex], input) : HEADERLESS_COLUMNS;
  if (headerIndex < 0) input.notice('There is no header row, so the columns were read as source, target and metric.');
  const records = rows
    .slice(headerIndex >= 0 ? headerIndex + 1 : firstIndex)
    .filter((row) => !repeatsHeader(row, rows[headerIndex]));
  return { edges: records.map((row) => edgeOf(row, columns, delimiter, input)), repeats: 'reverse' };
}

/** Excel's "sep=" line, or else the delimiter that is on the most lines. Failing all, blanks. */
export function delimiterOf(text: string): string {
  const declared = /^"?sep=(.)/i.exec(text)?.[1];
  if (declared) return declared;
  const lines = text.split('\n', 200).filter((line) => line.trim() !== '' && !line.startsWith('#'));
  const unquoted = lines.map((line) => line.replace(/"[^"]*"/g, ''));
  const linesWith = (delimiter: string): number => unquoted.filter((line) => line.includes(delimiter)).length;
  // On a tie the comma loses, since it may be a decimal comma.
  const best = DELIMITERS.reduce((leader, other) => (linesWith(other) >= linesWith(leader) ? other : leader));
  return linesWith(best) > 0 ? best : ' ';
}

export function rowsOf({ file, text }: Input, delimiter: string): Row[] {
  const { parse } = platform.csv();
  const options = {
    delimiter,
    info: true,
    relax_column_count: true,
    relax_quotes: true,
    trim: true,
    comment: '#',
    comment_no_infix: true,
  };
  try {
    const records = parse(text.replace(/^"?sep=.*/i, ''), options) as unknown as {
      record: string[];
      info: Library.Info;
    }[];
    return records
      .map(({ record, info }) => ({
        cells: record.map((cell) => cell.trim()).filter((cell) => cell !== '' || delimiter !== ' '),
        where: () => ({ file, line: info.lines }),
      }))
      .filter(({ cells }) => cells.some(Boolean));
  } catch (error) {
    throw new InputError(`not valid CSV: ${printable(messageOf(error))}`, {
      file,
      line: (error as { lines?: number }).lines,
    });
  }
}

/** "A,B" and "U,V" may be nodes, so one-letter names make a header only beside a longer one. */
function isHeader({ cells }: Row): boolean {
  const meanings = cells.filter((cell) => cell.length > 1).map((cell) => meaningOf(cell)?.meaning);
  const namesEnds = meanings.includes('source') && meanings.includes('target');
  return namesEnds || cells.slice(2).some((cell) => cell.length > 1 && meaningOf(cell));
}

function repeatsHeader(row: Row, header: Row | undefined): boolean {
  return header !== undefined && row.cells.join() === header.cells.join();
}

/** Where the header's words for the two ends are unknown, the first two columns are the ends. */
function columnsOf({ cells, where }: Row, input: Input): string[] {
  const meanings = cells.map((cell) => meaningOf(cell)?.meaning);
  const ends = meanings.filter((meaning) => meaning === 'source' || meaning === 'target');
  const twice = cells.find(
    (cell, index) => meanings[index] && cells.findIndex((other) => other.toLowerCase() === cell.toLowerCase()) < index,
  );
  if (twice) throw new InputError(`the header has two columns named "${twice}".`, where());
  const namesEnds = ends.includes('source') && ends.includes('target');
  if (!namesEnds && meanings.slice(0, 2).some((meaning) => meaning && !ends.includes(meaning as 'source'))) {
    throw new InputError('the header needs a "source" column and a "target" column.', where());
  }
  const columns = namesEnds ? [...cells] : ['source', 'target', ...cells.slice(2)];
  const ignored = columns.filter((name) => name !== '' && !meaningOf(name));
  if (ignored.length > 0) input.notice(printable(`Ignored these columns: ${ignored.join(', ')}.`));
  return columns;
}

function edgeOf({ cells, where }: Row, columns: readonly string[], delimiter: string, input: Input): GraphEdge {
  if (cells.slice(columns.length).some(Boolean)) {
    const advice =
      columns === HEADERLESS_COLUMNS ? 'Add a header row that names them.' : 'Is a comma in a value not quoted?';
    throw new InputError(`this row has more than ${columns.length} values. ${advice}`, where());
  }
  const entries = columns.map((name, index) => {
    const isNumeric = ['metric', 'delay', 'distance', 'bandwidth'].includes(meaningOf(name)?.meaning ?? '');
    return [name, isNumeric ? withDecimalPoint(cells[index] ?? '', delimiter, where) : cells[index]] as const;
  });
  const lacking = columns.find(
    (name, index) => !cells[index] && ['source', 'target'].includes(meaningOf(name)?.meaning ?? ''),
  );
  if (lacking) {
    throw new InputError(`this row has no "${lacking}". Start a row of units, totals or notes with #.`, where());
  }
  return new Attributes(entries, where, input).edge();
}

/** Semicolons come from countries that write 1,5 and 1.000, so there a group of three digits may be either. */
export function withDecimalPoint(cell: string, delimiter: string, where: Where): string {
  const grouped = delimiter === ';' ? /^[1-9]\d{0,2}[.,]\d{3}(?!\d)/ : /^[1-9]\d{0,2},\d{3}(?!\d)/;
  if (grouped.test(cell)) {
    const reason = `${JSON.stringify(cell)} may be a decimal or have a thousands separator.`;
    throw new InputError(printable(`${reason} Leave the separator out, or add a 0 after the decimals.`), where());
  }
  return cell.replace(/^(\d+),(\d+)/, '$1.$2');
}
