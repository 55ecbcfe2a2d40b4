// What each receiver got, plotted over time.
import { resolutionOf } from '../../harness/measure/resolution.js';
import type { FlowResult, Result } from '../../results/run.js';
import { targetPhrase } from '../phrases.js';
import { chart, colourOf, type Point, type Series } from './chart.js';
import type { Content } from './markup.js';
import { flowLabel } from './network-view.js';
import { figure } from './page.js';

const PROBES_AFTER_OUTAGE = 25;

/** A probe that arrived, and how many had been received up to it. */
interface Arrival {
  readonly sentMs: number;
  readonly latencyMs: number;
  readonly received: number;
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
  const span = aroundOutages(flows);
  const inSpan = new Map(flows.map((flow) => [flow, within(arrivalsOf(flow), span)]));
  const delivered = (flow: FlowResult): Point[] =>
    inSpan.get(flow)!.map(({ sentMs, latencyMs }) => [sentMs, latencyMs]);
  const arrivals = (flow: FlowResult): Point[] => {
    const shown = inSpan.get(flow)!;
    // Packets may overtake each other, so the nth to arrive need not be the nth that was sent.
    const times = shown.map(({ sentMs, latencyMs }) => sentMs + latencyMs).sort((a, b) => a - b);
    const points = shown.map(({ received }, index): Point => [times[index], received - shown[0].received + 1]);
    // The line stays level through an outage, and through one that never ends.
    const level = points.flatMap((point, index): Point[] =>
      point[1] - 1 === points[index - 1]?.[1] ? [[point[0], point[1] - 1], point] : [point],
    );
    const endMs = Math.min(span[1], result.durationMs);
    const last = points.at(-1) ?? [Math.max(0, span[0]), 0];
    return flow.recovered || endMs <= last[0] ? level : [...level, last, [endMs, last[1]]];
  };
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
        style: 'line',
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

/** The outline of the whole run, with every probe where the result has them all. In order of sending. */
function arrivalsOf({ outline, samples }: FlowResult): Arrival[] {
  const sparse = (outline?.sentMs ?? []).map((sentMs, index): Arrival => {
    return { sentMs, latencyMs: outline!.latencyMs[index], received: outline!.received[index] };
  });
  const dense = samples.sentMs.flatMap((sentMs, index) => {
    const latencyMs = samples.latencyMs[index];
    return latencyMs === null ? [] : [{ sentMs, latencyMs }];
  });
  // The samples are counted from a probe that both have. Without one, they would add nothing to the outline.
  const byTime = new Map(sparse.map((arrival) => [arrival.sentMs, arrival]));
  const shared = dense.findIndex(({ sentMs }) => byTime.has(sentMs));
  if (outline && shared < 0) return sparse;
  const firstReceived = outline ? byTime.get(dense[shared].sentMs)!.received - shared : 1;
  dense.forEach((arrival, index) => byTime.set(arrival.sentMs, { ...arrival, received: firstReceived + index }));
  return [...byTime.values()].sort((a, b) => a.sentMs - b.sentMs);
}

/** Sending times: from a little before the first outage to a little after the last, or else the whole run. */
function aroundOutages(flows: readonly FlowResult[]): [number, number] {
  const spans = flows.flatMap(({ outages, impacts = [], intervalMs }) => [
    ...outages.filter(({ absent }) => !absent).map(({ startMs, lost }) => [startMs, startMs + lost * intervalMs]),
    ...impacts.map(({ startMs, outageMs }) => [startMs, startMs + outageMs]),
  ]);
  if (spans.length === 0) return [0, Infinity];
  const margin = PROBES_AFTER_OUTAGE * resolutionOf(flows, ({ lost }) => lost > 0);
  return [
    spans.reduce((least, [start]) => Math.min(least, start), Infinity) - margin / 2,
    spans.reduce((most, [, end]) => Math.max(most, end), 0) + margin,
  ];
}

/** Those in a span of time, and the next on each side, so that a line reaches its edges. */
function within(arrivals: readonly Arrival[], [from, to]: readonly [number, number]): Arrival[] {
  return arrivals.filter(
    (_, index) =>
      (arrivals[index + 1] ?? arrivals[index]).sentMs >= from && (arrivals[index - 1] ?? arrivals[index]).sentMs <= to,
  );
}
