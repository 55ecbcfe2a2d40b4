// Tells the titles and the header of a table from its links.
import { InputError } from '../../../common/errors.js';
import type { Input } from '../graph.js';
import { LINK_VALUES, meaningOf } from '../attribute-names.js';
import { isQuantity, NO_VALUE } from '../quantities.js';
import { cellsIn, countsRows, holdsQuantities, lengthOf, widthOf } from './cells.js';
import { namesOppositeEnds, namesSwitches, pairsOfEnds } from './ends.js';
import { headerOrLink, isCounts, lacksCorner, numbersColumns } from './first-row.js';
import type { Row, Table } from './rows.js';

export interface Parts {
  readonly titles: readonly Row[];
  readonly header?: Row;
  readonly records: readonly Row[];
}

/** How far down a header may be, under titles and notes. */
const MAX_TITLE_ROWS = 10;
const UNDERLINED = /\S[ \t\r]*\n-{3,}\s*$/;

export function partsOf({ rows, comments, separator }: Table, input: Input): Parts {
  const wanted = input.layout?.header;
  const headedAt = (index: number): Parts => {
    const [header, records] = [rows[index], rows.slice(index + 1).filter((row) => !isSame(row, rows[index]))];
    const corner = lacksCorner(header, records, input.text) ? [''] : [];
    return { titles: rows.slice(0, index), header: { ...header, cells: [...corner, ...header.cells] }, records };
  };
  const start = rows.findIndex(({ cells }) => cells.filter(Boolean).length > 1);
  if (start < 0)
    throw new InputError('no row names two nodes. An edge list has rows such as "A,B,10".', { file: input.file });
  if (wanted === false) return { titles: rows.slice(0, start), records: rows.slice(start) };

  const [top, rest] = [rows[start], rows.slice(start + 1)];
  const numbered = numbersColumns(top, rest, separator);
  if (numbered === 'either' && !wanted) throw headerOrLink(top, 'a header that numbers the columns', top.cells);
  if (numbered !== 'no' || (wanted && countsRows(top.cells))) {
    // Such a header names nothing, and the index under its empty cell is no part of a link.
    const records = top.cells[0] ? rest : rest.map((row) => ({ ...row, cells: row.cells.with(0, '') }));
    return { titles: rows.slice(0, start + 1), records };
  }
  if (input.text.startsWith('"') && lacksCorner(top, rest, input.text)) return headedAt(start);

  const width = widthOf(rows.slice(start));
  // Between blanks, every word of a title is a cell.
  const fits = (row: Row): boolean => separator !== 'blank' || lengthOf(row) <= width || row.cells.every(meaningOf);
  const chosen = Object.values(input.layout?.columns ?? {}).map((column) => `${column}`.toLowerCase());
  const isChosen = ({ cells }: Row): boolean =>
    cells.some((cell) => !isQuantity(cell) && chosen.includes(cell.toLowerCase()));
  const known = rows.slice(0, MAX_TITLE_ROWS).findIndex((row) => isChosen(row) || (fits(row) && hasKnownWords(row)));
  if (known >= 0) return headedAt(known);

  let first = start;
  while (first < Math.min(MAX_TITLE_ROWS, rows.length - 1) && !isLink(rows[first], rows.slice(first + 1), wanted))
    first++;
  const [above, records] = [rows[first - 1], rows.slice(first)];
  const isHeading = (cell: string): boolean => namesSwitches(cell) && !/\d/.test(cell);
  if (rest.length === 0 && (top.cells.every(isHeading) || UNDERLINED.test(input.text.trimEnd().slice(-500))))
    return headedAt(start);
  const isHeader = first > start && lengthOf(above) === widthOf(records) && !above.cells.some(isQuantity);
  if (isHeader) return headedAt(first - 1);
  if (wanted && !(first > start && above.cells.every(isQuantity))) return headedAt(first > start ? first - 1 : start);
  const header = comments.findLast((row) => lengthOf(row) === widthOf(records) && hasKnownWords(row));
  return { titles: rows.slice(0, first), header, records };
}

function isSame(a: Row, b: Row): boolean {
  return a.cells[0] === b.cells[0] && a.cells.join() === b.cells.join();
}

/** "A,B" and "U,V" may be nodes, so one-letter names make a header only beside a longer one. */
function hasKnownWords({ cells }: Row): boolean {
  if (cells.some((cell) => isQuantity(cell))) return false;
  const meanings = cells.map((cell) => (cell.length > 1 ? meaningOf(cell)?.meaning : undefined));
  const namesEnds = meanings.includes('source') && meanings.includes('target');
  const namesValue = meanings.some((meaning) => meaning && LINK_VALUES.includes(meaning));
  return namesEnds || (namesValue && cells.filter(Boolean).length > 2);
}

/** Whether a row near the top is one more like those below it. Throws where that cannot be told. */
function isLink(row: Row, below: readonly Row[], isHeaderWanted: boolean | undefined): boolean {
  const body = below.filter((other) => !isSame(other, row) && other.cells.filter(Boolean).length > 1);
  if (row.cells.filter(Boolean).length < 2) return false;
  if (body.length === 0) return true;
  // Lower down, there are no more titles to mislead.
  const sample = body.length > 4 ? body.slice(Math.min(MAX_TITLE_ROWS, body.length >> 2)) : body;
  const [ends = [0, 1]] = pairsOfEnds(sample, []);
  const own = ends.map((column) => row.cells[column] ?? '');
  const names = new Set(ends.flatMap((column) => cellsIn(body, column)));
  const counts = isCounts(row, body, names);
  if (counts === 'either' && !isHeaderWanted)
    throw headerOrLink(row, 'a header that counts the nodes and links', row.cells);
  if (counts !== 'no') return false;
  if (own.some((name) => name !== '' && names.has(name))) return true;

  const width = widthOf(body);
  const isText = (cell = ''): boolean => !NO_VALUE.test(cell) && !isQuantity(cell);
  const numeric = Array.from({ length: width }, (_, column) => column).filter((column) =>
    holdsQuantities(cellsIn(body, column)),
  );
  if (own.includes('') || numeric.some((column) => isText(row.cells[column]))) return false;
  if (lengthOf(row) >= width && numeric.some((column) => isQuantity(row.cells[column] ?? ''))) return true;

  // It shares no node with the rest, and so is an island or no link at all.
  const hasKin = (likeness: (name: string) => string): boolean => {
    const kinds = new Set(
      ends.flatMap((column) => cellsIn(sample.slice(sample.length > 2 ? 1 : 0), column)).map(likeness),
    );
    return own.every((name) => kinds.has(likeness(name)));
  };
  if (isHeaderWanted) return false;
  if (hasKin(family)) return true;
  const soundsLikeHeader = namesOppositeEnds(own[0], own[1]) || own.some(namesSwitches);
  if (soundsLikeHeader || lengthOf(row) !== width || !hasKin(shape)) return false;
  throw headerOrLink(row, 'a header', own, ' that touches no other');
}

/** R7 is of the family of R1, and X of that of A. */
function family(name: string): string {
  return name.length === 1 ? shape(name) : name.replace(/\d+/g, '0');
}

/** Oslo has the shape of Bern, and not that of R1. */
function shape(name: string): string {
  return name
    .replace(/\p{Ll}+/gu, 'a')
    .replace(/\p{Lu}+/gu, 'A')
    .replace(/\d+/g, '0');
}
