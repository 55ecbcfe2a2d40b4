import colours from 'picocolors';
import { printable } from '../../common/errors.js';
import type { SweepResult } from '../../results/sweep.js';
import { loadRows, matrixSentences } from '../load-phrases.js';
import { settingsPhrase, targetPhrase } from '../phrases.js';
import { exampleLines, failuresToShow, figuresOf, HEADING, remarks, scopePhrase, verdict } from '../sweep-phrases.js';
import { table } from '../../common/wording/table.js';

/** The terminal shows this many; the JSON has every failure. */
const MAX_FAILURES = 20;
const TONES = { good: colours.green, plain: colours.yellow, bad: colours.red };

/** A sweep, for the terminal. */
export function sweepText(result: SweepResult): string {
  const { text, detail, tone } = verdict(result);
  const sections = [
    [
      `${colours.bold(printable(result.name))}: ${printable(scopePhrase(result))}`,
      colours.dim(printable(`${targetPhrase(result)}; ${settingsPhrase(result)}`)),
    ],
    failureLines(result).map((line) => `  ${line}`),
    table(
      loadRows(result, MAX_FAILURES).map((row, index) => row.map(index === 0 ? colours.dim : printable)),
      ['left', 'left', 'right', 'right', 'right', 'right'],
    ).map((line) => `  ${line}`),
    matrixSentences(result).map((line) => `  ${line}`),
    exampleLines(result.failures).map((line) => `  ${printable(line)}`),
    [...result.notices, ...remarks(result)].map((notice) => `${colours.yellow('note:')} ${printable(notice)}`),
    [colours.bold(TONES[tone](text)), colours.dim(detail)],
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

function failureLines(result: SweepResult): string[] {
  const { failures, totals } = result;
  const shown = failuresToShow(result, MAX_FAILURES);
  const labelled = (label: string, brokenPromises: number): string => (brokenPromises > 0 ? colours.red(label) : label);
  const rows = [
    HEADING.map(colours.dim),
    ...shown.map((failure) => [
      labelled(printable(failure.label), failure.brokenPromises),
      ...figuresOf(failure, failure),
    ]),
    ...(shown.length < failures.length ? [[colours.dim(`and ${failures.length - shown.length} more, no worse`)]] : []),
    [labelled('all', totals.brokenPromises), ...figuresOf(totals, result)].map(colours.bold),
  ];
  return table(
    rows,
    HEADING.map((_, column) => (column === 0 ? 'left' : 'right')),
  );
}
