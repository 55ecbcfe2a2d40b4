import { resolutionOf } from '../../harness/measure/resolution.js';
import type { FlowResult, Result } from '../../results/run.js';
import { comparisonRows, headline, networkPhrase, provenance, settingsPhrase, targetPhrase } from '../phrases.js';
import { causeColumns, causeSentences } from '../loss-causes.js';
import { barChart, chart, colourOf, type Point, type Series } from './chart.js';
import { html, type Content, type Markup } from './markup.js';
import { flowLabel, networkView } from './network-view.js';
import { figure, grid, page, paragraphs, section } from './page.js';

/** The page shows this much; the JSON and CSV have everything. */
const MOST = { flowsDrawn: 6, flowRows: 500, entries: 1000, bars: 16 };
const PROBES_AFTER_OUTAGE = 25;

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
    ...causeSentences(result),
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
      ...[flow.latencyMs.before, flow.latencyMs.after].map((latency) => latency ?? '-'),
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
      'latency before (ms)',
      'after (ms)',
      'paths',
    ],
    ...rows,
  ]);
}

/** Each flow has the colour of its place in `flows`, unless `colours` gives them. */
export function plots(result: Result, flows: readonly FlowResult[], colours: readonly string[] = []): Content {
  const caption = `${result.name}, ${result.protection}: ${targetPhrase(result)}`;
  const marks = ['failed', 'impaired', 'detected'].flatMap((label) => {
    const first = result.timeline.find(({ kind }) => kind === label);
    return first ? [{ x: first.atMs, label }] : [];
  });
  const seriesOf = (points: (flow: FlowResult) => Point[]): Series[] =>
    flows.map((flow, index) => ({
      label: flowLabel(flow),
      colour: colours[index] ?? colourOf(index),
      points: points(flow),
    }));
  const [from, to] = aroundFailure(result, flows);
  const delivered = ({ samples }: FlowResult): Point[] =>
    samples.sentMs.flatMap((sentMs, index): Point[] => {
      const latency = samples.latencyMs[index];
      return latency === null || sentMs < from || sentMs > to ? [] : [[sentMs, latency]];
    });
  const arrivals = (flow: FlowResult): Point[] =>
    delivered(flow)
      .map(([sentMs, latency]) => sentMs + latency)
      .sort((a, b) => a - b)
      .map((atMs, index) => [atMs, index + 1]);
  const share = ({ series }: FlowResult): Point[] =>
    series.sent.flatMap((sent, step): Point[] =>
      sent > 0 ? [[step * series.stepMs, (100 * series.received[step]) / sent]] : [],
    );

  const common = { caption, marks };
  return [
    figure(
      'arrivals',
      'Arrivals around the failure',
      chart({
        ...common,
        xLabel: 'time of arrival (ms)',
        yLabel: 'packets arrived',
        style: 'steps',
        series: seriesOf(arrivals),
      }),
    ),
    figure(
      'latency',
      'Latency around the failure',
      chart({
        ...common,
        xLabel: 'time of sending (ms)',
        yLabel: 'latency (ms)',
        style: 'dots',
        series: seriesOf(delivered),
      }),
    ),
    figure(
      'delivery',
      'Delivery over the whole run',
      chart({
        ...common,
        xLabel: 'time of sending (ms)',
        yLabel: 'delivered (%)',
        style: 'steps',
        series: seriesOf(share),
      }),
    ),
  ];
}

/** Sending times: from a little before the first packet that the failure can catch, to after the longest outage. */
function aroundFailure({ timeline }: Result, flows: readonly FlowResult[]): [number, number] {
  const failure = timeline.find(({ kind }) => kind === 'failed');
  if (!failure || flows.length === 0) return [0, Infinity];
  const margin = PROBES_AFTER_OUTAGE * resolutionOf(flows, ({ lost }) => lost > 0);
  const inFlight = Math.max(...flows.map((flow) => flow.latencyMs.before ?? 0));
  return [
    failure.atMs - inFlight - margin / 2,
    failure.atMs + Math.max(...flows.map((flow) => flow.outageMs)) + margin,
  ];
}

export function linkLoads(results: readonly Result[]): Markup {
  const bars = new Map<string, { label: string; values: number[] }>();
  results.forEach(({ links, durationMs }, index) => {
    for (const { link, from, to, bytes } of links) {
      const key = JSON.stringify([link, from]);
      const bar = bars.get(key) ?? {
        label: `${from} → ${to}${/#\d+$/.exec(link)?.[0] ?? ''}`,
        values: results.map(() => 0),
      };
      bar.values[index] = (8 * bytes) / durationMs / 1000;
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
