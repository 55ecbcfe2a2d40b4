import type { FailureResult, SweepResult } from '../../results/sweep.js';
import { loadRows, matrixSentences } from '../load-phrases.js';
import { provenance, settingsPhrase, targetPhrase } from '../phrases.js';
import { exampleLines, failuresToShow, figuresOf, HEADING, remarks, scopePhrase, verdict } from '../sweep-phrases.js';
import { chart, colourOf, type Point } from './chart.js';
import { loadPlots } from './load-plots.js';
import { html, type Content } from './markup.js';
import { figure, grid, page, paragraphs, section } from './page.js';

/** The page lists this many; the JSON and CSV have every failure. */
const MAX_ROWS = 500;

/** A sweep: how its failures' outages and stretches are distributed, and a row for each. */
export function sweepPage(result: SweepResult): string {
  const { text, detail, tone } = verdict(result);
  const header = html`<p class="quiet">${scopePhrase(result)}; ${targetPhrase(result)}; ${settingsPhrase(result)}</p>
    <p class="headline ${tone}">${text}</p><p>${detail}</p>`;
  const shown = failuresToShow(result, MAX_ROWS);
  const rows = [
    ['all', ...figuresOf(result.totals, result)],
    ...shown.map((failure) => [failure.label, ...figuresOf(failure, failure)]),
  ];
  const notes = [
    ...matrixSentences(result),
    ...exampleLines(result.failures),
    ...result.notices,
    ...remarks(result),
    provenance(result),
  ];
  return page(result.name, header, [
    distribution(result, 'outage', 'worst outage (ms)', ({ worstOutageMs }) => worstOutageMs),
    distribution(result, 'stretch', 'worst stretch', ({ stretch }) => stretch?.max),
    loadPlots([result]).map(({ id, title, svg }) => figure(id, title, svg)),
    result.matrix && section('Traffic matrix', grid(loadRows(result, MAX_ROWS)), 'wide'),
    section(
      shown.length < result.failures.length ? `The ${MAX_ROWS} worst failures` : 'Failures',
      grid([HEADING, ...rows]),
      'wide',
    ),
    section('Notes', paragraphs(notes), 'wide'),
  ]);
}

/** Over the failures that have the figure, which are those from which some pair recovered. */
function distribution(
  result: SweepResult,
  id: string,
  xLabel: string,
  valueOf: (failure: FailureResult) => number | null | undefined,
): Content {
  const values = result.failures.flatMap((failure) => valueOf(failure) ?? []).sort((a, b) => a - b);
  if (values.length === 0) return undefined;
  const steps = values.map((value, rank): Point => [value, (rank + 1) / values.length]);
  const points: Point[] = [[0, 0], ...steps, [1.05 * values[values.length - 1], 1]];
  const plot = chart({
    caption: `${result.name}: ${targetPhrase(result)}`,
    xLabel,
    yLabel: 'share of failures with a recovery',
    style: 'steps',
    series: [{ label: result.protection, colour: colourOf(0), points }],
  });
  return figure(id, `Distribution of the worst ${id}`, plot);
}
