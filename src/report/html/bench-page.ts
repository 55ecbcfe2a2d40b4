import type { BenchResult, Series, Trial } from '../../results/bench.js';
import { AGREEMENT_HEADING, AGREEMENT_RULE, agreementPhrase, agreementRow } from '../agreement.js';
import { clockPhrase, provenance, targetPhrase } from '../phrases.js';
import { benchCauseColumns } from '../loss-causes.js';
import { untimedSentences } from '../untimed.js';
import { plural } from '../../common/wording/words.js';
import { barChart, chart, colourOf, extent, type Point, type Series as Dots } from './chart.js';
import { html, type Content, type Markup } from './markup.js';
import { figure, grid, page, paragraphs, section } from './page.js';

/** Times that span more than this ratio get a logarithmic axis. */
const WIDEST_LINEAR_RATIO = 30;

/** Repeated trials: a distribution for each series, and the figures behind it. */
export function benchPage(result: BenchResult): string {
  const { series } = result;
  const caption = `${result.name}: ${[...new Set(series.map(targetPhrase))].join('; ')}`;
  const header = html`<p class="quiet">${plural(result.trials, 'trial')} for each series, from seed ${result.seed}${!result.complete && '; interrupted before the end'}</p>`;
  const bars = series.flatMap((one) => {
    const times = one.switchoverMs;
    return times ? [{ label: labelOf(one), values: [times.median, times.p95, times.max] }] : [];
  });
  const causes = benchCauseColumns(series);
  const origins = [...new Set(series.map(provenance))].map((origin) => {
    const labels = series.filter((one) => provenance(one) === origin).map(({ label }) => label);
    return `${origin} Used by: ${labels.join('; ')}.`;
  });
  return page(result.name, header, [
    figure('cdf', 'Distribution of switchover time', distribution(caption, series)),
    figure('percentiles', 'Switchover time', barChart(caption, 'ms', ['median', 'p95', 'maximum'], bars)),
    causes.length > 0 &&
      figure(
        'causes',
        'Losses and flaps',
        barChart(
          caption,
          'a trial',
          causes.map(({ heading }) => heading),
          series.map((one) => ({ label: one.label, values: causes.map(({ cell }) => Number(cell(one)) || 0) })),
        ),
      ),
    section(
      'Series (times in ms)',
      grid([
        [...HEADING, ...causes.map(({ heading }) => heading)],
        ...series.map((one) => [...row(one), ...causes.map(({ cell }) => cell(one))]),
      ]),
      'wide',
    ),
    ...series.filter(({ agreement }) => agreement).flatMap((one, index) => agreement(result.name, one, index)),
    section('Notes', paragraphs([...untimedSentences(series), ...result.notices, ...origins]), 'wide'),
  ]);
}

/** A scheme that is quick for some flows and loses others must not pass for quick, even in a downloaded plot. */
function labelOf({ label, unrecovered, trials, spoiled, switchoverMs }: Series): string {
  const [counted, timed] = [trials.length - spoiled, switchoverMs?.count ?? 0];
  if (unrecovered > 0) return `${label} (${unrecovered}/${counted} unrecovered)`;
  return timed < counted ? `${label} (${timed}/${counted} timed)` : label;
}

/** A trial in which traffic was not rerouted counts, but is never reached: that curve ends below 1. */
function distribution(caption: string, all: readonly Series[]): Markup {
  const timesOf = ({ trials }: Series): number[] =>
    trials.flatMap(({ switchoverMs }) => switchoverMs ?? []).sort((a, b) => a - b);
  const [least, most] = extent(all.flatMap(timesOf));
  const series = all.map((one, index) => {
    const counted = one.trials.length - one.spoiled;
    const steps = timesOf(one).map((time, rank): Point => [time, (rank + 1) / counted]);
    const points: Point[] = counted === 0 ? [] : [[0, 0], ...steps, [1.05 * most, steps.length / counted]];
    return { label: labelOf(one), colour: colourOf(index), points };
  });
  const logarithmic = most > WIDEST_LINEAR_RATIO * Math.max(1, least);
  return chart({
    caption,
    xLabel: 'switchover time (ms)',
    yLabel: 'share of trials',
    style: 'steps',
    series,
    logarithmic,
  });
}

/** Each trial's switchover time on both targets. Where they agree exactly, one dot sits inside the other. */
function agreement(name: string, series: Series, index: number): Markup[] {
  const dots = (label: string, colour: number, timeOf: (trial: Trial) => number | null | undefined): Dots => ({
    label,
    colour: colourOf(colour),
    points: series.trials.flatMap((trial, place): Point[] => {
      const time = timeOf(trial);
      return typeof time === 'number' ? [[place + 1, time]] : [];
    }),
  });
  const plot = chart({
    caption: `${name}: ${targetPhrase(series)}, beside the embedded target`,
    xLabel: 'trial',
    yLabel: 'switchover time (ms)',
    style: 'dots',
    series: [
      dots('embedded, virtual time', 0, (trial) => trial.agreement?.embeddedMs),
      dots(series.label, 1, (trial) => trial.switchoverMs),
    ],
  });
  const trials = grid([AGREEMENT_HEADING, ...series.trials.map(agreementRow)]);
  return [
    figure(`agreement-${index + 1}`, `Agreement of ${series.label}`, plot),
    section('Trial by trial', [paragraphs([agreementPhrase(series), AGREEMENT_RULE]), trials]),
  ];
}

const HEADING = [
  'series',
  'ran on',
  'trials',
  'timed',
  'spoiled',
  'unrecovered',
  'median',
  '95% interval',
  'p95',
  'p99',
  'maximum',
  'resolution',
  'mean lost',
  'stretch',
];

function row(series: Series): Content[] {
  const times = series.switchoverMs;
  const figures = [times?.median, times?.medianCi95?.join(' to '), times?.p95, times?.p99, times?.max];
  return [
    series.label,
    `${series.target}, ${clockPhrase(series)}`,
    series.trials.length,
    times?.count ?? 0,
    series.spoiled,
    series.unrecovered,
    ...figures.map((value) => value ?? '-'),
    series.resolutionMs,
    series.means?.lost.toFixed(1) ?? '-',
    series.worstStretch?.toFixed(2) ?? '-',
  ];
}
