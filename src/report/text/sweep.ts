import colours from 'picocolors';
import { printable } from '../../common/errors.js';
import { OUTCOMES, type Counts, type FailureResult, type SweepResult } from '../../harness/sweep/result.js';
import { plural, settingsPhrase, targetPhrase } from '../phrases.js';
import { table } from '../table.js';

/** The terminal shows this much; the JSON has every failure. */
const MOST = { failures: 20, examples: 8 };
const HEADING = [
  'failure',
  'unaffected',
  'recovered',
  'cut off',
  'dropped',
  'looping',
  'worst stretch',
  'worst outage',
];

/** A sweep, for the terminal. */
export function sweepText(result: SweepResult): string {
  const { name, failures, pairs, protection, shard, planned } = result;
  const share = shard ? ` (shard ${shard.index} of ${shard.count})` : failures.length < planned ? ` of ${planned}` : '';
  const sections = [
    [
      `${colours.bold(printable(name))}: ${plural(failures.length, 'failure')}${share}, ${plural(pairs, 'pair')}, protection ${printable(protection)}`,
      colours.dim(printable(`${targetPhrase(result)}; ${settingsPhrase(result)}`)),
    ],
    failureLines(result).map((line) => `  ${line}`),
    exampleLines(failures).map((line) => `  ${line}`),
    [...result.notices, ...remarks(result)].map((notice) => `${colours.yellow('note:')} ${printable(notice)}`),
    verdict(result),
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

/** Every failure of a small sweep, in order, or else the worst. */
function failureLines(result: SweepResult): string[] {
  const { failures, totals } = result;
  const harm = ({ brokenPromises, looping, dropped, worstOutageMs }: FailureResult): number[] => [
    brokenPromises,
    looping,
    dropped,
    worstOutageMs ?? 0,
  ];
  const worstFirst = (a: FailureResult, b: FailureResult): number =>
    harm(b)
      .map((value, place) => value - harm(a)[place])
      .find(Boolean) ?? 0;
  const shown = failures.length <= MOST.failures ? failures : failures.toSorted(worstFirst).slice(0, MOST.failures);
  const rows = [
    HEADING.map(colours.dim),
    ...shown.map((failure) => row(printable(failure.label), failure, failure)),
    ...(shown.length < failures.length ? [[colours.dim(`and ${failures.length - shown.length} more, no worse`)]] : []),
    row('all', totals, result).map(colours.bold),
  ];
  return table(
    rows,
    HEADING.map((_, column) => (column === 0 ? 'left' : 'right')),
  );
}

function row(
  label: string,
  counts: Counts,
  { stretch, worstOutageMs }: Pick<FailureResult, 'stretch' | 'worstOutageMs'>,
): string[] {
  const outcomes = OUTCOMES.map((outcome) => String(counts[outcome]));
  return [
    counts.brokenPromises > 0 ? colours.red(label) : label,
    ...outcomes,
    stretch?.max.toFixed(2) ?? '-',
    worstOutageMs === null ? '-' : `${worstOutageMs} ms`,
  ];
}

function exampleLines(failures: readonly FailureResult[]): string[] {
  const examples = failures.flatMap(({ label, examples }) =>
    examples.slice(0, 1).map((example) => ({ label, ...example })),
  );
  const telling = examples.filter(({ promised, outcome }) => promised || outcome === 'looping');
  return telling
    .toSorted((a, b) => Number(b.promised) - Number(a.promised))
    .slice(0, MOST.examples)
    .map(({ label, from, to, outcome, promised, path }) => {
      const fate = `${outcome === 'looping' ? 'loops' : 'is dropped'}${promised ? ', though protected' : ''}`;
      return printable(`Without ${label}, ${from} to ${to} ${fate}${path.length > 1 ? `: ${path.join(' > ')}` : ''}`);
    });
}

function remarks({ totals, settings }: SweepResult): string[] {
  return [
    totals.cutOffLooping > 0 &&
      `Of the pairs cut off, ${totals.cutOffLooping} had their probe loop before it was dropped.`,
    settings.pairs === 'affected' &&
      'Pairs whose path a failure does not cut were counted as unaffected without a probe.',
  ].filter((remark) => remark !== false);
}

function verdict({ totals, stretch, worstOutageMs, clock }: SweepResult): string[] {
  const { recovered, dropped, looping, brokenPromises } = totals;
  const facts = [
    `${recovered} of ${plural(recovered + dropped + looping, 'pair')} that could recover did`,
    stretch && `mean stretch ${stretch.mean.toFixed(2)}`,
    worstOutageMs !== null && `worst outage ${worstOutageMs} ms, to within 1 ms, in ${clock} time`,
  ];
  const headline =
    brokenPromises > 0
      ? colours.red(`${plural(brokenPromises, 'pair')} that the plan calls protected did not recover`)
      : dropped + looping > 0
        ? colours.yellow(`${plural(dropped + looping, 'pair')} did not recover; the plan calls none of them protected`)
        : colours.green('No loop, and no drop between switches still connected');
  return [colours.bold(headline), colours.dim(facts.filter(Boolean).join('; '))];
}
