import colours from 'picocolors';
import { printable } from '../../common/errors.js';
import type { FlowResult, Result } from '../../results/run.js';
import { comparisonRows, networkPhrase, settingsPhrase, targetPhrase } from '../phrases.js';
import { failureSentences, headline } from '../headline.js';
import { causeColumns, causeSentences, traceHint } from '../loss-causes.js';
import { plural } from '../../common/wording/words.js';
import { table } from '../../common/wording/table.js';
import { ringPicture } from './ring-picture.js';

/** The terminal shows this much; the JSON has everything. */
const MOST = { entries: 24, flows: 24, demands: 4, paths: 5, hops: 24 };

/** A silence is shown when it is this many times as long as the lost packets explain. */
const LONG_GAP = 2;

/** One run, for the terminal, with any runs of other schemes beside it. */
export function emulateText(result: Result, others: readonly Result[] = []): string {
  const sections = [
    [
      `${colours.bold(printable(result.name))}: ${printable(networkPhrase(result))}`,
      colours.dim(`${targetPhrase(result)}; ${printable(settingsPhrase(result))}`),
    ],
    indent(ringPicture(result)),
    indent(timelineLines(result)),
    indent(flowLines(result)),
    indent(
      [...failureSentences(result), ...causeSentences(result), ...traceHint(result), ...result.findings].map(printable),
    ),
    indent(
      others.length > 0
        ? table(
            comparisonRows([result, ...others]).map((row) => row.map(printable)),
            ['left', 'right', ...others.map(() => 'right' as const)],
          )
        : [],
    ),
    noteLines(result),
    [...headlineLines(result), ...expectationLines(result)],
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function more(total: number, shown: number, what: string): string[] {
  return total > shown ? [colours.dim(`... and ${total - shown} more ${what} (see --json)`)] : [];
}

function timelineLines({ timeline }: Result): string[] {
  const paint = (kind: string, text: string): string =>
    kind === 'failed' ? colours.red(text) : kind === 'restored' ? colours.green(text) : text;
  const rows = timeline
    .slice(0, MOST.entries)
    .map(({ atMs, kind, text }) => [`${atMs.toFixed(3)} ms`, paint(kind, printable(kind)), printable(text)]);
  return [...table(rows, ['right']), ...more(timeline.length, MOST.entries, 'events')];
}

function flowLines({ flows }: Result): string[] {
  if (flows.length === 0) return [];
  const worst = (some: readonly FlowResult[], most: number): readonly FlowResult[] =>
    some.length > most ? some.toSorted((a, b) => b.lost - a.lost).slice(0, most) : some;
  const [own, demands] = [flows.filter(({ demand }) => !demand), flows.filter(({ demand }) => demand)];
  const shown = [...worst(own, MOST.flows), ...worst(demands, MOST.demands)];
  // A column of zeros says nothing.
  const extras = (['duplicated', 'reordered', 'late'] as const).filter((key) => flows.some((flow) => flow[key]));
  const causes = causeColumns(flows);
  const showsGaps = shown.some(
    ({ maxGapMs, outageMs, intervalMs }) => (maxGapMs ?? 0) > LONG_GAP * (outageMs + intervalMs),
  );
  const heading = [
    'flow',
    'from',
    'to',
    'sent',
    'lost',
    ...causes.map(({ heading }) => heading),
    ...extras,
    'outage',
    ...(showsGaps ? ['max gap'] : []),
    'latency (ms)',
    'paths',
  ];
  const rows = shown.flatMap((flow) => {
    const [first = '', ...rest] = pathLines(flow);
    const names = [flow.name, flow.from, flow.to].map(printable);
    const counts = [
      flow.sent,
      flow.lost,
      ...causes.map(({ cell }) => cell(flow)),
      ...extras.map((key) => flow[key] ?? '-'),
    ].map(String);
    const blanks = heading.slice(1).map(() => '');
    return [
      [...names, ...counts, outage(flow), ...(showsGaps ? [gap(flow)] : []), latency(flow), first],
      ...rest.map((path) => [...blanks, path]),
    ];
  });
  const alignments = heading.map((_, column) => (column >= 3 && column < heading.length - 2 ? 'right' : 'left'));
  return [...table([heading.map(colours.dim), ...rows], alignments), ...more(flows.length, shown.length, 'flows')];
}

function outage({ outageMs, recovered, sent }: FlowResult): string {
  if (outageMs === 0) return sent === 0 ? '-' : colours.green('none');
  return recovered ? colours.yellow(`${outageMs} ms`) : colours.red(`${outageMs} ms+`);
}

function gap({ maxGapMs = null }: FlowResult): string {
  return maxGapMs === null ? '-' : `${Number(maxGapMs.toFixed(1))} ms`;
}

function latency({ latencyMs: { before, after } }: FlowResult): string {
  const figures = [before, after].filter((value) => value !== null).map((value) => value.toFixed(2));
  return [...new Set(figures)].join(' → ') || '-';
}

function pathLines({ paths, pathUse, refused }: FlowResult): string[] {
  if (refused !== undefined) return [colours.red(`refused: ${printable(refused)}`)];
  const chosen = [...paths.keys()].filter((index) => pathUse[index].role !== 'loop');
  const lines = chosen.slice(0, MOST.paths).map((index) => {
    const path = paths[index];
    const hops =
      path.length > MOST.hops
        ? [...path.slice(0, MOST.hops - 4), `(${path.length - MOST.hops + 1} more)`, ...path.slice(-3)]
        : path;
    const role = paths.length > 1 ? colours.dim(` (${printable(pathUse[index].role)})`) : '';
    return printable(hops.join(' ')) + role;
  });
  const looping =
    chosen.length < paths.length
      ? [colours.dim(`and ${plural(paths.length - chosen.length, 'path')} with a loop`)]
      : [];
  return [...lines, ...more(chosen.length, MOST.paths, 'paths'), ...looping];
}

function noteLines({ notices, noise }: Result): string[] {
  const notes = notices.map((notice) => `note: ${printable(notice)}`);
  if (!noise) return notes;
  const measured = [
    `${noise.lostBeforeFailure} lost before the failure`,
    plural(noise.falseDetections, 'false detection'),
    `${plural(noise.lateTicks, 'late tick')} and ${plural(noise.lateSends, 'late send')} (worst ${noise.worstLatenessMs} ms)`,
    plural(noise.socketDrops, 'socket drop'),
  ];
  return [...notes, `host noise: ${measured.join(', ')}`];
}

function headlineLines(result: Result): string[] {
  const { text, detail, tone } = headline(result);
  const paint = { good: colours.green, bad: colours.red, plain: colours.yellow }[tone];
  return [colours.bold(paint(text)), printable(detail)];
}

function expectationLines({ expectations }: Result): string[] {
  const missed = expectations.filter(({ met }) => !met);
  if (missed.length === 0) return expectations.length > 0 ? [`${plural(expectations.length, 'expectation')} met`] : [];
  return missed.map(({ flow, measure, actual, limit }) =>
    colours.red(`expectation not met: ${printable(flow)} has ${measure} ${actual}, and the limit is ${limit}`),
  );
}
