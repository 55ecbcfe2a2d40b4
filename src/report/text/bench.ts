import colours from 'picocolors';
import { printable } from '../../common/errors.js';
import type { BenchResult, Series } from '../../results/bench.js';
import { AGREEMENT_HEADING, AGREEMENT_RULE, agreementPhrase, agreementRow } from '../agreement.js';
import { benchCauseColumns } from '../loss-causes.js';
import { targetPhrase } from '../phrases.js';
import { timedCell, untimedSentences } from '../untimed.js';
import { plural } from '../../common/wording/words.js';
import { table } from '../../common/wording/table.js';

const HEADING = [
  'series',
  'timed',
  'median',
  '95% CI',
  'p95',
  'p99',
  'max',
  'lost',
  'reordered',
  'stretch',
  'unrecovered',
];
const AFTER_LOST = HEADING.indexOf('lost') + 1;
/** With fewer trials, the 99th percentile is simply the maximum. */
const TRIALS_FOR_P99 = 100;
/** The terminal compares this many trials; the JSON and the CSV have all. */
const MAX_TRIALS_SHOWN = 30;

/** A bench, for the terminal. */
export function benchText(result: BenchResult): string {
  const { name, trials, seed, series } = result;
  const isRealTime = series.some(({ clock }) => clock === 'real');
  const causes = benchCauseColumns(series);
  const heading = [...HEADING, ...(isRealTime ? ['spoiled'] : [])].toSpliced(
    AFTER_LOST,
    0,
    ...causes.map((cause) => cause.heading),
  );
  const cells = (one: Series): string[] => row(one).toSpliced(AFTER_LOST, 0, ...causes.map(({ cell }) => cell(one)));
  const rows = [heading.map(colours.dim), ...series.map((one) => cells(one).slice(0, heading.length))];
  const sections = [
    [
      `${colours.bold(printable(name))}: switchover time in ms, ${plural(trials, 'trial')} a series, seed ${seed}`,
      colours.dim([...new Set(series.map(targetPhrase))].join('; ')),
    ],
    table(
      rows,
      heading.map((_, column) => (column === 0 ? 'left' : 'right')),
    ).map((line) => `  ${line}`),
    untimedSentences(series).map((sentence) => `  ${printable(sentence)}`),
    legend(result).map(colours.dim),
    ...series.filter(({ agreement }) => agreement).map(agreementLines),
    [...result.notices, ...series.flatMap(spoilage)].map((notice) => `${colours.yellow('note:')} ${printable(notice)}`),
    series.flatMap(expectationLine),
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

function row(series: Series): string[] {
  const { label, switchoverMs: times, means, worstStretch, unrecovered, spoiled, trials } = series;
  const figures = [
    timedCell(series),
    times?.median,
    times?.medianCi95?.join(' to '),
    times?.p95,
    times?.p99,
    times?.max,
    means?.lost.toFixed(1),
    means?.reordered.toFixed(1),
    worstStretch?.toFixed(2),
    `${unrecovered}/${trials.length - spoiled}`,
    `${spoiled}/${trials.length}`,
  ];
  return [printable(label), ...figures.map((figure) => String(figure ?? '-'))];
}

function legend({ series, trials }: BenchResult): string[] {
  const resolutionMs = Math.max(...series.map((one) => one.resolutionMs));
  const few = trials < TRIALS_FOR_P99 ? ` With fewer than ${TRIALS_FOR_P99} trials, p99 is the maximum.` : '';
  return [
    `Times are right to within ${resolutionMs} ms, the time between probes. The interval is the median's.${few}`,
    'Lost and reordered are mean packets a trial. Unrecovered counts trials in which some flow never came back.',
    ...(benchCauseColumns(series).some(({ heading }) => heading === 'flaps')
      ? ['Flaps are the times in a trial that a switch found a link down that was only impaired.']
      : []),
  ];
}

function agreementLines(series: Series): string[] {
  const rows = [AGREEMENT_HEADING.map(colours.dim), ...series.trials.slice(0, MAX_TRIALS_SHOWN).map(agreementRow)];
  const hidden = series.trials.length - MAX_TRIALS_SHOWN;
  return [
    colours.bold(printable(agreementPhrase(series))),
    ...table(
      rows,
      AGREEMENT_HEADING.map(() => 'right'),
    ).map((line) => `  ${line}`),
    ...(hidden > 0 ? [colours.dim(`  ... and ${plural(hidden, 'more trial')} (see --json)`)] : []),
    colours.dim(AGREEMENT_RULE),
  ];
}

function spoilage({ label, spoiled, trials }: Series): string[] {
  const first = trials.find((trial) => trial.spoiled);
  if (!first) return [];
  const left = spoiled === trials.length ? 'so it has no figures' : 'which are left out of its figures';
  return [
    `The host spoiled ${spoiled} of ${plural(trials.length, 'trial')} of ${label}, ${left}. In the first, ${first.reasons.join('; ')}.`,
  ];
}

function expectationLine({ label, missedExpectations, trials, spoiled }: Series): string[] {
  const judged = trials.length - spoiled;
  if (missedExpectations === null || judged === 0) return [];
  if (missedExpectations === 0)
    return [colours.green(printable(`${label} met its expectations in ${plural(judged, 'trial')} of ${judged}.`))];
  const [{ flow, measure, actual, limit }] = trials.find((trial) => !trial.spoiled && trial.missed.length > 0)!.missed;
  const example = `In the first, flow ${flow} had ${measure} ${actual}, over the limit of ${limit}.`;
  return [
    colours.red(
      printable(`${label} missed its expectations in ${plural(missedExpectations, 'trial')} of ${judged}. ${example}`),
    ),
  ];
}
