// From the text of a table to rows of cells. The separator is worked out from the rows themselves.
import { InputError, messageOf, printable, type Place } from '../../../common/errors.js';
import { platform } from '../../../common/platform/platform.js';
import { MAX_NODES } from '../../topology.js';
import { notRead } from '../formats.js';
import type { Input, Separator, Where } from '../graph.js';
import { refuseExcess } from '../limits.js';
import { filledLines } from '../lines.js';
import { meaningOf } from '../attribute-names.js';
import { isQuantity } from '../quantities.js';
import { cellsIn, overlap, widthOf } from './cells.js';

export interface Row {
  readonly cells: readonly string[];
  readonly where: Where;
}

export interface Table {
  readonly separator: Separator | 'aligned';
  readonly rows: readonly Row[];
  /** The comment lines above the first row, without their mark. One of them may be the header. */
  readonly comments: readonly Row[];
}

type Line = readonly [text: string, number: number];

/** On a tie the earlier wins. The comma comes late, since it may be a decimal comma. */
const DELIMITERS = { tab: '\t', bar: '|', semicolon: ';', comma: ',', aligned: '\t', blank: ' ', mixed: ' ' } as const;
/** `mixed` would part the words of names, so only the user may choose it. */
const GUESSED = ['tab', 'bar', 'semicolon', 'comma', 'aligned', 'blank'] as const;
const SAMPLE_LINES = 2000;
const SAMPLE_CHARACTERS = 2 ** 17;
const MAX_COMMENTS = 100;
/** For titles and headers, which are not told from the rest until the rows are parted. */
const SPARE_ROWS = 20;
/** A square matrix has a column for each node. */
const MAX_CELLS = 2 * MAX_NODES;
/** A row with more values than this is one of a matrix. */
const WIDE = 32;
const MAX_LINK_VALUES = 200;
const COMMENT = /^\s*(#|%|\/\/)+/;
/** The line under the header of a Markdown table, or of a database's output; and a Markdown code fence. */
const RULE = /^[-=+:|\s]*--[-=+:|\s]*$|^```\w*\s*$/;
const NO_CELL = /^[\s,;|]*$/;

/** `holds` is what each row is, for the limit on them. */
export function tableOf(input: Input, holds: 'links' | 'demands'): Table {
  const declared = /^"?sep=(.)/i.exec(input.text)?.[1];
  const [comments, body]: Line[][] = [[], []];
  let count = -SPARE_ROWS;
  for (const [text, number] of filledLines(input.text)) {
    if (COMMENT.test(text)) {
      if (body.length === 0 && comments.push([text.replace(COMMENT, '').replaceAll('"', ''), number]) > MAX_COMMENTS)
        comments.shift();
    } else if (!(declared && number === 1) && !NO_CELL.test(text) && !RULE.test(text.slice(0, 500))) {
      const values = text.length > 2 * WIDE ? valuesIn(text, { file: input.file, line: number }) : 1;
      if (holds === 'links' && values > MAX_LINK_VALUES) throw notRead('an adjacency matrix', input.file);
      count += holds === 'demands' && values > WIDE ? values - 2 : 1;
      refuseExcess(count, holds, input, number);
      body.push([text, number]);
    }
  }
  const separator =
    input.layout?.separator ?? GUESSED.find((name) => DELIMITERS[name] === declared) ?? likeliest(sampleOf(body));
  const short = comments.filter(([text]) => text.length < SAMPLE_CHARACTERS);
  return { separator, rows: split(body, separator, input.file), comments: split(short, separator, input.file) };
}

/** How many of a line's cells start with a digit, whatever parts them. */
function valuesIn(text: string, place: Place): number {
  const cell = text.includes(';') ? /;[ "]*(\d)?/g : /[,|\t ][ "]*(\d)?/g;
  let [cells, values] = [0, 0];
  for (const [, digit] of text.matchAll(cell)) {
    if (digit) values++;
    if (++cells > 2 * MAX_CELLS) throw new InputError(`this row has more cells than the limit of ${MAX_CELLS}.`, place);
  }
  return values;
}

function sampleOf(lines: readonly Line[]): Line[] {
  let characters = 0;
  return lines
    .slice(0, SAMPLE_LINES)
    .filter(([text], row) => (characters += text.length) < SAMPLE_CHARACTERS || row < 3);
}

/** Semicolons come from countries that write 1,5 and 1.000, so there a group of three digits may be either. */
export function withDecimalPoint(cell: string, separator: Table['separator'], where: Where): string {
  const grouped = separator === 'semicolon' ? /^[1-9]\d{0,2}[.,]\d{3}(?!\d)/ : /^[1-9]\d{0,2},\d{3}(?!\d)/;
  if (grouped.test(cell)) {
    const reason = `${JSON.stringify(cell)} may be a decimal or have a thousands separator.`;
    throw new InputError(printable(`${reason} Leave the separator out, or add a 0 after the decimals.`), where());
  }
  return cell.replace(/^(\d+),(\d+)/, '$1.$2');
}

function likeliest(sample: readonly Line[]): Table['separator'] {
  let [best, bestScore]: [Table['separator'], number] = ['blank', 0];
  for (const separator of GUESSED) {
    const isSpace = separator === 'blank' || separator === 'aligned';
    if (!isSpace && !sample.some(([text]) => text.includes(DELIMITERS[separator]))) continue;
    // The sample may end inside a quoted value, and a stray quotation mark is for the whole file's reading to report.
    const score = scoreOf(split(sample.map(withClosedQuotes), separator, ''), separator);
    if (score > bestScore) [best, bestScore] = [separator, score];
  }
  return best;
}

function withClosedQuotes([text, number]: Line): Line {
  return [text.split('"').length % 2 === 0 ? text.replaceAll('"', '') : text, number];
}

/** How much like an edge list the rows look. Above all, the names in one column recur in another. */
function scoreOf(rows: readonly Row[], separator: Table['separator']): number {
  const parted = rows.filter(({ cells }) => cells.filter(Boolean).length > 1);
  if (parted.length === 0) return 0;
  const cutAtPunctuation = parted.filter(({ cells }) => cells.some((cell) => /^[,;|]|[,;|]$/.test(cell)));
  if ((separator === 'blank' || separator === 'aligned') && 2 * cutAtPunctuation.length > parted.length) return 0;
  const columns = Array.from({ length: Math.min(widthOf(parted), 12) }, (_, column) => cellsIn(parted, column));
  // A wrong separator may cut a few names so that they recur. Under the right one, most do.
  const recurrence = Math.max(0, ...columns.flatMap((a, index) => columns.slice(0, index).map((b) => overlap(a, b))));
  const namesRecur = recurrence > 0;
  // A header has rows under it. Blanks would part only the corner of a matrix, as in "source \ target".
  const hasHeader = parted.slice(0, rows.length > 1 ? Math.min(10, parted.length - 1) : 1).some(({ cells }) => {
    const meanings = cells.filter((cell) => cell.length > 1).map((cell) => meaningOf(cell)?.meaning);
    return meanings.includes('source') && meanings.includes('target') && cells.length <= widthOf(parted) + 1;
  });
  const [a, b] = parted[parted.length - 1].cells.filter(Boolean);
  const endsAreAlike = namesRecur || hasHeader || isQuantity(a) === isQuantity(b);
  const isUsual = separator !== 'blank';
  // A title or a total is not parted, so a few such rows count for little beside several that are.
  const coverage = Math.min(1, (parted.length + +(parted.length > 1)) / rows.length);
  const likeness = 4 + 4 * +namesRecur + 2 * recurrence + 4 * +hasHeader + +endsAreAlike;
  return coverage * likeness + 0.5 * +isUsual * (parted.length / rows.length);
}

function split(lines: readonly Line[], separator: Table['separator'], file: string): Row[] {
  const spaced = (line: string): string => {
    if (separator === 'aligned') return line.trim().replace(/\s{2,}/g, '\t');
    if (separator === 'mixed') return line.replace(/[\s,;|]+/g, ' ').trim();
    return separator === 'blank' ? line.replace(/\s+/g, ' ').trim() : line;
  };
  const rows = recordsOf(
    lines.map(([text, number]) => [spaced(text), number]),
    DELIMITERS[separator],
    file,
  ).filter(({ cells }) => cells.some(Boolean));
  if (separator === 'blank') return rows.map((row) => ({ ...row, cells: withUnitsJoined(row.cells) }));
  return separator === 'tab' && isPadded(rows)
    ? rows.map((row) => ({ ...row, cells: row.cells.filter(Boolean) }))
    : rows;
}

/** Between blanks, "delay (ms)" is still one cell. */
function withUnitsJoined(cells: readonly string[]): readonly string[] {
  const isUnit = (cell = ''): boolean => /^[([]\D*[)\]]$/.test(cell);
  if (!cells.some(isUnit)) return cells;
  return cells.flatMap((cell, index) => {
    if (index > 0 && isUnit(cell)) return [];
    return isUnit(cells[index + 1]) ? `${cell} ${cells[index + 1]}` : cell;
  });
}

/** Whether runs of tabs line the columns up, and are not empty cells. */
function isPadded(rows: readonly Row[]): boolean {
  const parted = rows.map(({ cells }) => cells).filter((cells) => cells.filter(Boolean).length > 1);
  const patterns = new Set(parted.map((cells) => cells.flatMap((cell, index) => (cell ? [index] : [])).join()));
  const counts = new Set(parted.map((cells) => cells.filter(Boolean).length));
  const [first = []] = parted;
  const hasGap = (index: number): boolean => index > 0 && !first[index] && first.slice(index).some(Boolean);
  const fillsGap =
    !first.some(isQuantity) && parted.some((cells) => cells.some((cell, index) => cell && hasGap(index)));
  return patterns.size > 1 && (counts.size === 1 || fillsGap);
}

/** Only quotation marks need the parser, which takes ten times as long. */
function recordsOf(lines: readonly Line[], delimiter: string, file: string): Row[] {
  const rowOf = (cells: readonly string[], line: number): Row => ({
    cells: cells.map((cell) => cell.trim()),
    where: () => ({ file, line }),
  });
  if (!lines.some(([text]) => text.includes('"')))
    return lines.map(([text, line]) => rowOf(text.split(delimiter), line));
  const options = { delimiter, relax_column_count: true, relax_quotes: true, trim: delimiter !== ' ' };
  const numberOf = (index: number): number => lines[Math.min(index, lines.length - 1)][1];
  try {
    let next = 0;
    const records: string[][] = platform.csv().parse(lines.map(([text]) => text).join('\n'), options);
    return records.map((record) => {
      next += record.join().split('\n').length;
      return rowOf(record, numberOf(next - 1));
    });
  } catch (error) {
    // Under the wrong separator, quotation marks may not pair up.
    if (file === '') return [];
    const line = numberOf(((error as { lines?: number }).lines ?? 1) - 1);
    const reason = messageOf(error).replace(/ at line \d+/, '');
    throw new InputError(`not valid CSV: ${printable(reason)}`, { file, line });
  }
}
