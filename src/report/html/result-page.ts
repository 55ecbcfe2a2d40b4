import type { FlowResult, Result } from '../../results/run.js';
import { comparisonRows, networkPhrase, provenance, settingsPhrase, targetPhrase } from '../phrases.js';
import { failureSentences, headline } from '../headline.js';
import { causeColumns, causeSentences, traceHint } from '../loss-causes.js';
import { barChart } from './chart.js';
import { plots } from './flow-plots.js';
import { html, type Markup } from './markup.js';
import { flowLabel, networkView } from './network-view.js';
import { figure, grid, page, paragraphs, section } from './page.js';

/** The page shows this much; the JSON and CSV have everything. */
const MOST = { flowsDrawn: 6, flowRows: 500, entries: 1000, bars: 16 };

/** One run, with any runs of other schemes beside it. */
export function resultPage(result: Result, others: readonly Result[] = []): string {
  const { text, detail, tone } = headline(result);
  const drawn = drawnFlows(result);
  const ownFirst = result.flows.some(({ demand }) => demand) ? ", the scenario's own before the matrix's" : '';
  const header = html`<p class="quiet">${networkPhrase(result)}; ${settingsPhrase(result)}</p>
    <p class="headline ${tone}">${text}</p><p>${detail}</p>`;
  const missed = result.expectations.filter(({ met }) => !met);
  const notes = [
    ...missed.map(
      ({ flow, measure, actual, limit }) =>
        `Expectation not met: ${flow} has ${measure} ${actual}, and the limit is ${limit}.`,
    ),
    ...failureSentences(result),
    ...causeSentences(result),
    ...traceHint(result),
    ...result.findings,
    ...result.notices,
    ...(drawn.length < result.flows.length
      ? [`The plots show the ${drawn.length} flows that lost most${ownFirst}.`]
      : []),
    provenance(result),
  ];
  return page(result.name, header, [
    figure('network', 'Paths of delivered packets', networkView(result, drawn)),
    section('Timeline', timelineTable(result)),
    plots(result, drawn),
    result.links.length > 0 && figure('link-loads', 'Busiest links', linkLoads([result, ...others])),
    others.length > 0 && section('Schemes compared', grid(comparisonRows([result, ...others]))),
    section('Flows', flowTable(result), 'wide'),
    section('Notes', paragraphs(notes), 'wide'),
  ]);
}

/** The flows that lost most, in the scenario's order. Its own come before a matrix's, since they give the headline. */
export function drawnFlows({ flows }: Result): FlowResult[] {
  const ranked = flows.toSorted((a, b) => Number(!!a.demand) - Number(!!b.demand) || b.lost - a.lost);
  const worst = new Set(ranked.slice(0, MOST.flowsDrawn));
  return flows.filter((flow) => worst.has(flow));
}

function timelineTable({ timeline }: Result): Markup {
  const rows = timeline
    .slice(0, MOST.entries)
    .map(
      ({ atMs, kind, text }) =>
        html`<tr data-at="${atMs}" data-kind="${kind}"><td>${atMs.toFixed(3)} ms</td><td>${kind}</td><td>${text}</td></tr>`,
    );
  return html`<table>${rows}</table>`;
}

function flowTable({ flows }: Result): Markup {
  const causes = causeColumns(flows);
  const hasPlayout = flows.some(({ late }) => late !== undefined);
  const rows = flows
    .slice(0, MOST.flowRows)
    .map((flow) => [
      flowLabel(flow),
      ...[
        flow.sent,
        flow.lost,
        ...causes.map(({ cell }) => cell(flow)),
        flow.duplicated,
        flow.reordered,
        flow.outageMs,
      ],
      ...(hasPlayout ? [flow.late ?? '-'] : []),
      ...[flow.maxGapMs, flow.maxJitterMs, flow.latencyMs.before, flow.latencyMs.after].map((time) => time ?? '-'),
      flow.refused ??
        flow.paths
          .flatMap((path, index) =>
            flow.pathUse[index].role === 'loop' ? [] : `${path.join(' ')} (${flow.pathUse[index].role})`,
          )
          .join('\n'),
    ]);
  return grid([
    [
      'flow',
      'sent',
      'lost',
      ...causes.map(({ heading }) => heading),
      'duplicated',
      'reordered',
      'outage (ms)',
      ...(hasPlayout ? ['late'] : []),
      'max gap (ms)',
      'max jitter (ms)',
      'latency before (ms)',
      'after (ms)',
      'paths',
    ],
    ...rows,
  ]);
}

export function linkLoads(results: readonly Result[]): Markup {
  const bars = new Map<string, { label: string; values: number[] }>();
  results.forEach(({ links, durationMs }, index) => {
    for (const { link, from, to, bytes, spanMs = durationMs } of links) {
      const key = JSON.stringify([link, from]);
      const bar = bars.get(key) ?? {
        label: `${from} → ${to}${/#\d+$/.exec(link)?.[0] ?? ''}`,
        values: results.map(() => 0),
      };
      bar.values[index] = (8 * bytes) / spanMs / 1000;
      bars.set(key, bar);
    }
  });
  const busiest = [...bars.values()].sort((a, b) => Math.max(...b.values) - Math.max(...a.values)).slice(0, MOST.bars);
  return barChart(
    `Mean load of probes: ${targetPhrase(results[0])}`,
    'Mbit/s',
    results.map(({ protection }) => protection),
    busiest,
  );
}
