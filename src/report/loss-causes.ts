// What the terminal and the HTML pages say of grey failures, MTUs and loops. They say nothing where there were none.
import { plural } from '../common/wording/words.js';
import type { Series } from '../results/bench.js';
import type { FlowResult, Result } from '../results/run.js';
import { percent } from './load-phrases.js';

const HEADINGS = {
  linkLost: 'on links',
  mtuLost: 'too big',
  switchoverLost: 'in switchovers',
  looped: 'looped',
} as const;
type Key = keyof typeof HEADINGS;

type Counts = { readonly [Each in Key]?: number | null };

/** The counts that tell something of these flows or series. Loss in switchovers is all loss, unless links dropped some. */
function tellingKeys(all: readonly Counts[]): Key[] {
  const occurs = (key: Key): boolean => all.some((counts) => (counts[key] ?? 0) > 0);
  const byLinks = (['linkLost', 'mtuLost'] as const).filter(occurs);
  return [
    ...byLinks,
    ...(byLinks.length > 0 ? (['switchoverLost'] as const) : []),
    ...(['looped'] as const).filter(occurs),
  ];
}

export interface Column<Row> {
  readonly heading: string;
  cell(row: Row): string;
}

/** Columns to follow "lost" in a table of flows. */
export function causeColumns(flows: readonly FlowResult[]): Column<FlowResult>[] {
  return tellingKeys(flows).map((key) => ({ heading: HEADINGS[key], cell: (flow) => String(flow[key] ?? '-') }));
}

/** Columns to follow "lost" in a table of a bench's series. */
export function benchCauseColumns(all: readonly Series[]): Column<Series>[] {
  const means = all.flatMap((series) => series.means ?? []);
  const flaps = means.some(({ linkLost = 0, flaps = 0 }) => linkLost + flaps > 0);
  const columns: [string, Key | 'flaps'][] = tellingKeys(means).map((key) => [HEADINGS[key], key]);
  if (flaps) columns.push(['flaps', 'flaps']);
  return columns.map(([heading, key]) => ({ heading, cell: (series) => series.means?.[key]?.toFixed(1) ?? '-' }));
}

/** Rows for runs that are compared side by side. */
export function causeRows(results: readonly Result[]): string[][] {
  return tellingKeys(results.flatMap(({ flows }) => flows)).map((key) => [
    key === 'looped' ? 'packets that looped' : `lost ${key === 'mtuLost' ? 'as ' : ''}${HEADINGS[key]}`,
    ...results.map(({ flows }) => String(totalOf(flows, key))),
  ]);
}

export function causeSentences({ flows, detections, links }: Result): string[] {
  const [onLinks, tooBig, rest, looped] = (Object.keys(HEADINGS) as Key[]).map((key) => totalOf(flows, key));
  const congested = flows.reduce((sum, { congestionLost }) => sum + (congestionLost ?? 0), 0);
  const narrow = links.filter(({ mtuDrops }) => mtuDrops).map(({ from, to }) => `${from} to ${to}`);
  const causes = [
    onLinks > 0 && `${onLinks} at random on links`,
    tooBig > 0 &&
      `${tooBig} as too big for the MTU from ${narrow.slice(0, 3).join(', ')}${narrow.length > 3 ? ' and others' : ''}`,
    congested > 0 && `${congested} in full queues`,
    `${rest} in switchovers or on failed links`,
  ];
  const hasMatrix = flows.some(({ demand }) => demand);
  const { total = 0, flaps = 0 } = detections ?? {};
  return [
    hasMatrix && matrixSentence(flows, links),
    (onLinks + tooBig > 0 || (hasMatrix && congested > 0)) && `Packets lost: ${causes.filter(Boolean).join('; ')}.`,
    detections &&
      onLinks + flaps > 0 &&
      `Detectors fired ${plural(total, 'time')}${total > 0 ? `, ${flaps} of them on a link that was impaired but not cut` : ''}.`,
    looped > 0 && `${plural(looped, 'packet')} went round in a loop.`,
  ].filter((sentence) => typeof sentence === 'string');
}

function matrixSentence(flows: readonly FlowResult[], links: Result['links']): string {
  const carriers = flows.filter(({ demand }) => demand);
  const [sent, lost] = (['sent', 'lost'] as const).map((key) => carriers.reduce((sum, flow) => sum + flow[key], 0));
  const [busiest] = links.filter(({ utilisation }) => utilisation).sort((a, b) => b.utilisation! - a.utilisation!);
  const load = busiest
    ? ` Over the run, ${busiest.from} to ${busiest.to} was busiest, at ${percent(busiest.utilisation)}.`
    : '';
  return `The matrix's ${plural(carriers.length, 'flow')} lost ${lost} of ${plural(sent, 'packet')}.${load}`;
}

function totalOf(flows: readonly FlowResult[], key: Key): number {
  return flows.reduce((sum, flow) => sum + (flow[key] ?? 0), 0);
}
