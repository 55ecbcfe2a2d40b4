// From the text of a table to rows of cells. The separator is worked out from the rows themselves.
import { InputError, messageOf, printable } from '../../../common/errors.js';
import { platform } from '../../../common/platform/platform.js';
import type { Input, Separator, Where } from '../graph.js';
import { meaningOf } from '../attribute-names.js';
import { isQuantity } from '../quantities.js';
import { cellsIn, sharedNames, widthOf } from './cells.js';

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

/** On a tie the earlier wins. The comma comes late, since it may be a decimal comma. */
const DELIMITERS = { tab: '\t', bar: '|', semicolon: ';', comma: ',', aligned: '\t', blank: ' ' } as const;
const SAMPLE_LINES = 2000;
const COMMENT = /^\s*(#|%|\/\/)+/;
/** The line under the header of a Markdown table, or of a database's output; and a Markdown code fence. */
const RULE = /^[-=+:|\s]*--[-=+:|\s]*$|^```\w*\s*$/;

export function tableOf(input: Input): Table {
  const declared = /^"?sep=(.)/i.exec(input.text)?.[1];
  const lines = input.text
    .replace(/^"?sep=.*/i, '')
    .split('\n')
    .map((line) => (RULE.test(line.slice(0, 500)) ? '' : line));
  const names = Object.keys(DELIMITERS) as Table['separator'][];
  const separator =
    input.layout?.separator ??
    names.find((name) => DELIMITERS[name] === declared) ??
    likeliest(names, lines.filter((line) => line.trim() !== '' && !COMMENT.test(line)).slice(0, SAMPLE_LINES));
  const first = lines.findIndex((line) => line.trim() !== '' && !COMMENT.test(line));
  const comments = lines.slice(0, Math.max(0, first)).map((line) => line.replace(COMMENT, '').replaceAll('"', ''));
  const body = lines.map((line) => (COMMENT.test(line) ? '' : line));
  return { separator, rows: split(body, separator, input.file), comments: split(comments, separator, input.file) };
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

function likeliest(separators: readonly Table['separator'][], sample: readonly string[]): Table['separator'] {
  let [best, bestScore] = [separators[separators.length - 1], 0];
  for (const separator of separators) {
    if (
      separator !== 'blank' &&
      separator !== 'aligned' &&
      !sample.some((line) => line.includes(DELIMITERS[separator]))
    )
      continue;
    // The sample may end inside a quoted value, and a stray quotation mark is for the whole file's reading to report.
    const score = scoreOf(split(sample.map(withClosedQuotes), separator, ''), separator);
    if (score > bestScore) [best, bestScore] = [separator, score];
  }
  return best;
}

function withClosedQuotes(line: string): string {
  return line.split('"').length % 2 === 0 ? line.replaceAll('"', '') : line;
}

/** How much like an edge list the rows look. Above all, the names in one column recur in another. */
function scoreOf(rows: readonly Row[], separator: Table['separator']): number {
  const parted = rows.filter(({ cells }) => cells.filter(Boolean).length > 1);
  if (parted.length === 0) return 0;
  const cutAtPunctuation = parted.filter(({ cells }) => cells.some((cell) => /^[,;|]|[,;|]$/.test(cell)));
  if ((separator === 'blank' || separator === 'aligned') && 2 * cutAtPunctuation.length > parted.length) return 0;
  const columns = Array.from({ length: Math.min(widthOf(parted), 12) }, (_, column) => cellsIn(parted, column));
  const namesRecur = columns.some((a, index) => columns.slice(0, index).some((b) => sharedNames(a, b) > 0));
  const hasHeader = parted.slice(0, 10).some(({ cells }) => {
    const meanings = cells.filter((cell) => cell.length > 1).map((cell) => meaningOf(cell)?.meaning);
    return meanings.includes('source') && meanings.includes('target') && cells.length <= widthOf(parted) + 1;
  });
  const [a, b] = parted[parted.length - 1].cells.filter(Boolean);
  const endsAreAlike = namesRecur || hasHeader || isQuantity(a) === isQuantity(b);
  const isUsual = separator !== 'blank';
  // A title or a total is not parted, so a few such rows count for little.
  const coverage = Math.min(1, (parted.length + 1) / rows.length);
  return (
    coverage * (4 + 4 * +namesRecur + 4 * +hasHeader + +endsAreAlike) + 0.5 * +isUsual * (parted.length / rows.length)
  );
}

function split(lines: readonly string[], separator: Table['separator'], file: string): Row[] {
  const spaced = (line: string): string => {
    if (separator === 'aligned') return line.trim().replace(/\s{2,}/g, '\t');
    return separator === 'blank' ? line.replace(/\s+/g, ' ').trim() : line;
  };
  const rows = recordsOf(lines.map(spaced).join('\n'), DELIMITERS[separator], file);
  if (separator === 'blank') return rows.map((row) => ({ ...row, cells: withUnitsJoined(row.cells) }));
  return separator === 'tab' && isPadded(rows)
    ? rows.map((row) => ({ ...row, cells: row.cells.filter(Boolean) }))
    : rows;
}

/** Between blanks, "delay (ms)" is still one cell. */
function withUnitsJoined(cells: readonly string[]): string[] {
  const isUnit = (cell = ''): boolean => /^[([]\D*[)\]]$/.test(cell);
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

function recordsOf(text: string, delimiter: string, file: string): Row[] {
  const options = { delimiter, info: true, relax_column_count: true, relax_quotes: true, trim: delimiter !== ' ' };
  try {
    const records = platform.csv().parse(text, options) as unknown as { record: string[]; info: { lines: number } }[];
    return records
      .map(({ record, info }) => ({
        cells: record.map((cell) => cell.trim()),
        where: () => ({ file, line: info.lines }),
      }))
      .filter(({ cells }) => cells.some(Boolean));
  } catch (error) {
    // Under the wrong separator, quotation marks may not pair up.
    if (file === '') return [];
    const { lines: line } = error as { lines?: number };
    throw new InputError(`not valid CSV: ${printable(messageOf(error))}`, { file, line });
  }
}
