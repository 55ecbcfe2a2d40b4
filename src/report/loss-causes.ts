// What the terminal and the HTML pages say of why packets were lost. They say nothing where a failure took them all.
import { plural } from '../common/wording/words.js';
import type { Series } from '../results/bench.js';
import type { FlowResult, Loss, Result } from '../results/run.js';
import { percent } from './load-phrases.js';

const MAX_PLACES_SHOWN = 5;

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

export function causeSentences(result: Result): string[] {
  const { flows, detections, links } = result;
  const [onLinks, looped] = [totalOf(flows, 'linkLost'), totalOf(flows, 'looped')];
  const { total = 0, flaps = 0 } = detections ?? {};
  return [
    flows.some(({ demand }) => demand) && matrixSentence(flows, links),
    hasOtherLoss(result) && lossSentence(flows),
    detections &&
      onLinks + flaps > 0 &&
      `Detectors fired ${plural(total, 'time')}${total > 0 ? `, ${flaps} of them on a link that was impaired but not cut` : ''}.`,
    looped > 0 && `${plural(looped, 'packet')} went round in a loop.`,
  ].filter((sentence) => typeof sentence === 'string');
}

/** For a reader who has the command. */
export function traceHint(result: Result): string[] {
  const isTraceable = result.flows.some(({ lostBy }) =>
    Object.keys(lostBy ?? {}).some((cause) => cause !== 'failure' && cause !== 'absent'),
  );
  return isTraceable ? ['`switchover trace` follows one packet through the P4 program, and shows where it ends.'] : [];
}

/** What became of some lost packets: "h1 discarded 1000 for a wrong MAC address". */
export function lossPhrase({ cause, place, reason }: Omit<Loss, 'packets'>, packets: number | 'it'): string {
  switch (cause) {
    case 'failure':
      return `the failure of ${place} took ${packets}`;
    case 'program':
      return `the P4 program of ${place} dropped ${packets}`;
    case 'loop':
      return `a loop through ${place} took ${packets}`;
    case 'queue':
      return `the full queue from ${place} dropped ${packets}`;
    case 'random':
      return `the link from ${place} lost ${packets} at random`;
    case 'mtu':
      return `the link from ${place} dropped ${packets} as too big for its MTU`;
    case 'host':
      return `${place} discarded ${packets} for ${reason}`;
    case 'absent':
      return `${place} was absent for ${packets}`;
    case 'unknown':
      return `this target cannot tell what took ${packets}`;
  }
}

function hasOtherLoss({ flows }: Result): boolean {
  return flows.some(({ lost, lostBy }) => lostBy && lost > (lostBy.failure ?? 0));
}

/** The places that took most, over all flows. */
function lossSentence(flows: readonly FlowResult[]): string {
  const totals = new Map<string, Loss>();
  for (const { packets, ...where } of flows.flatMap(({ losses = [] }) => losses)) {
    const key = JSON.stringify(where);
    totals.set(key, { ...where, packets: packets + (totals.get(key)?.packets ?? 0) });
  }
  const shown = [...totals.values()].sort((a, b) => b.packets - a.packets).slice(0, MAX_PLACES_SHOWN);
  const rest = flows.reduce((sum, { lost }) => sum + lost, 0) - shown.reduce((sum, { packets }) => sum + packets, 0);
  const phrases = shown.map((loss) => lossPhrase(loss, loss.packets));
  return `Packets lost: ${[...phrases, ...(rest > 0 ? [`other places took ${rest}`] : [])].join('; ')}.`;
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
