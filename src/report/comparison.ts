// Schemes compared over all failures: for the terminal, as a page, as plots and as tables.
import colours from 'picocolors';
import { printable } from '../common/errors.js';
import { table } from '../common/wording/table.js';
import { plural } from '../common/wording/words.js';
import type { Comparison } from '../results/comparison.js';
import type { SweepResult } from '../results/sweep.js';
import { toCsv } from './csv.js';
import { loadPlots } from './html/load-plots.js';
import { html } from './html/markup.js';
import { figure, grid, page, paragraphs, section } from './html/page.js';
import { LOAD_COLUMNS, loadCells, loadsOf, matrixSentences, percent } from './load-phrases.js';
import { OutputFolder, type OutputFiles } from './output-folder.js';
import { provenance, targetPhrase } from './phrases.js';

const FILES = [
  ...['compare.json', 'compare.html', 'schemes.csv', 'failures.csv', 'stretches.csv'],
  ...['utilisation.svg', 'demand-stretch.svg', 'demand-lost.svg'],
];

const LEGEND = [
  "Utilisation is the busiest link's, over the failures. Overloads are the failures that take some link past 100%.",
  'All links is the load on them together, over that with nothing broken.',
  'That, dropped and over capacity are means over the failures. Stretch is the mean by rerouted demand.',
];

type Figures = Record<
  | 'meanUtilisation'
  | 'worstUtilisation'
  | 'overloads'
  | 'meanRelativeLoad'
  | 'meanDropped'
  | 'meanOverCapacity'
  | 'meanStretch'
  | 'worstStretch',
  number | null
>;

function figuresOf(sweep: SweepResult): Figures {
  const loads = loadsOf(sweep);
  const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
  const ratio = (part: number, whole: number): number | null =>
    whole > 0 ? Number((part / whole).toPrecision(6)) : null;
  const most = (values: readonly number[]): number | null =>
    values.length > 0 ? values.reduce((a, b) => Math.max(a, b)) : null;
  const utilisations = loads.flatMap(({ utilisation }) => utilisation ?? []);
  const stretches = loads.flatMap((load) => load.stretches);
  const offeredBps = loads.length * (sweep.matrix?.totalBps ?? 0);
  return {
    meanUtilisation: ratio(sum(utilisations), utilisations.length),
    worstUtilisation: most(utilisations),
    overloads: utilisations.filter((utilisation) => utilisation > 1).length,
    meanRelativeLoad: ratio(sum(loads.map(({ relativeLoad }) => relativeLoad)), loads.length),
    meanDropped: ratio(sum(loads.map(({ droppedBps }) => droppedBps)), offeredBps),
    meanOverCapacity: ratio(sum(loads.map(({ overCapacityBps }) => overCapacityBps)), offeredBps),
    meanStretch: ratio(sum(stretches.map(([stretch, bps]) => stretch * bps)), sum(stretches.map(([, bps]) => bps))),
    worstStretch: most(stretches.map(([stretch]) => stretch)),
  };
}

function schemeRows({ sweeps }: Comparison): string[][] {
  const rows = sweeps.map((sweep) => {
    const figures = figuresOf(sweep);
    return [
      sweep.protection,
      percent(figures.meanUtilisation),
      percent(figures.worstUtilisation),
      String(figures.overloads),
      percent(figures.meanRelativeLoad),
      percent(figures.meanDropped, 2),
      percent(figures.meanOverCapacity, 2),
      figures.meanStretch?.toFixed(2) ?? '-',
      figures.worstStretch?.toFixed(2) ?? '-',
    ];
  });
  return [
    ['scheme', 'mean utilisation', 'worst', 'overloads', 'all links', 'dropped', 'over capacity', 'stretch', 'worst'],
    ...rows,
  ];
}

function scopePhrase({ sweeps, seed }: Comparison): string {
  const scope = `${plural(sweeps.length, 'scheme')} under ${plural(sweeps[0].failures.length, 'failure')}`;
  return `${scope}; ${targetPhrase(sweeps[0])}; seed ${seed}`;
}

export function comparisonText(comparison: Comparison): string {
  const [heading, ...rows] = schemeRows(comparison).map((row) => row.map(printable));
  const alignments = heading.map((_, column) => (column === 0 ? 'left' : 'right'));
  const sections = [
    [`${colours.bold(printable(comparison.name))}: ${scopePhrase(comparison)}`],
    table([heading.map(colours.dim), ...rows], alignments).map((line) => `  ${line}`),
    [...matrixSentences(comparison.sweeps[0]), ...LEGEND].map(colours.dim),
    comparison.notices.map((notice) => `${colours.yellow('note:')} ${printable(notice)}`),
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

export function reserveComparison(folder: string): void {
  new OutputFolder(folder, 'compare').reserve(FILES);
}

/** The result itself, and its reports. */
export function writeComparison(folder: string, comparison: Comparison): void {
  const files = { 'compare.json': `${JSON.stringify(comparison)}\n`, ...reportsOf(comparison) };
  new OutputFolder(folder, 'compare').write(files);
}

export function writeComparisonReports(folder: string, comparison: Comparison): void {
  new OutputFolder(folder, 'compare').add(reportsOf(comparison));
}

function reportsOf(comparison: Comparison): OutputFiles {
  const { name, sweeps, notices } = comparison;
  const plots = loadPlots(sweeps);
  const notes = [...matrixSentences(sweeps[0]), ...LEGEND, ...notices, ...new Set(sweeps.map(provenance))];
  const runOf = ({ protection, target, clock, seed }: SweepResult): Record<string, string | number> => {
    return { protection, scenario: name, target, clock, seed };
  };
  const runColumns = Object.keys(runOf(sweeps[0]));
  const failures = sweeps.flatMap((sweep) => sweep.failures.map((failure) => ({ sweep, failure })));
  return {
    'compare.html': page(name, html`<p class="quiet">${scopePhrase(comparison)}</p>`, [
      section('Schemes', grid(schemeRows(comparison)), 'wide'),
      plots.map(({ id, title, svg }) => figure(id, title, svg)),
      section('Notes', paragraphs(notes), 'wide'),
    ]),
    ...Object.fromEntries(plots.map(({ id, svg }) => [`${id}.svg`, `${svg.text}\n`])),
    'schemes.csv': toCsv(sweeps.map((sweep) => ({ ...runOf(sweep), ...figuresOf(sweep) }))),
    'failures.csv': toCsv(
      failures.map(({ sweep, failure }) => ({ failure: failure.label, ...loadCells(sweep, failure), ...runOf(sweep) })),
      ['failure', ...LOAD_COLUMNS, ...runColumns],
    ),
    'stretches.csv': toCsv(
      failures.flatMap(({ sweep, failure: { label, load } }) =>
        (load?.stretches ?? []).map(([stretch, bps]) => ({ failure: label, stretch, bps, ...runOf(sweep) })),
      ),
      ['failure', 'stretch', 'bps', ...runColumns],
    ),
  };
}
