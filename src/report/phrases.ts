// The sentences that the terminal and the HTML page share.
import { plural } from '../common/wording/words.js';
import { probeFlows } from '../harness/measure/resolution.js';
import type { FlowResult, Result } from '../results/run.js';
import { causeRows } from './loss-causes.js';
import { COMPARED, FLOW_METRICS } from '../results/flow-metrics.js';

type Timed = Pick<Result, 'clock' | 'timeScale'>;

/** What ran, and on which clock. */
export function targetPhrase(result: Pick<Result, 'target' | 'arch'> & Timed): string {
  return `${result.target} target (${result.arch}), ${clockPhrase(result)}`;
}

export function clockPhrase({ clock, timeScale = 1 }: Timed): string {
  return timeScale > 1 ? `${clock} time slowed ${timeScale} times` : `${clock} time`;
}

function detectorPhrase({ mode, intervalMs, multiplier }: Result['detection']): string {
  return mode === 'hello' ? `hellos every ${intervalMs} ms x ${multiplier}` : 'port-down events';
}

export function settingsPhrase({
  detection,
  seed,
  p4,
  standalone,
}: Pick<Result, 'detection' | 'seed' | 'p4' | 'standalone'>): string {
  // A program of the user's own has no detector of ours.
  return [p4.file, ...(standalone ? [] : [detectorPhrase(detection)]), `seed ${seed}`].join(', ');
}

export function networkPhrase({ topology, protection }: Result): string {
  return `${plural(topology.nodes.length, 'switch', 'switches')}, ${plural(topology.links.length, 'link')}, protection ${protection}`;
}

/** What it takes to know that another run used the same code. */
export function provenance({ versions, p4 }: Pick<Result, 'versions' | 'p4'>): string {
  const named = Object.entries(versions).map(([name, version]) => `${name} ${version}`);
  return `Versions: ${named.join(', ')}. SHA-256 of ${p4.file}: ${p4.sha256}.`;
}

/** The figures that set schemes apart, as rows of a label and a value for each result. */
export function comparisonRows(results: readonly Result[]): string[][] {
  const total =
    (pick: (flow: FlowResult) => number | null) =>
    (result: Result): string =>
      result.flows.some((flow) => pick(flow) === null)
        ? '-'
        : String(result.flows.reduce((sum, flow) => sum + (pick(flow) ?? 0), 0));
  const most = (values: (number | null)[], unit = ''): string => {
    const known = values.filter((value) => value !== null);
    return known.length === 0 ? '-' : `${known.reduce((a, b) => Math.max(a, b))}${unit}`;
  };
  const percent = (share: number | null): number | null => (share === null ? null : Math.round(100 * share));
  type Measure = [string, (result: Result) => string];
  const measures: Measure[] = [
    ['', (result) => result.protection],
    ['switchover', (result) => most([result.switchoverMs], ' ms')],
    [
      'longest silence',
      (result) =>
        most(
          probeFlows(result.flows).map((flow) => flow.maxGapMs ?? null),
          ' ms',
        ),
    ],
    ...COMPARED.map((key): Measure => [FLOW_METRICS[key].compared, total((flow) => flow[key] ?? null)]),
    [
      'bytes on all links',
      (result) => (result.links.length === 0 ? '-' : String(result.links.reduce((sum, link) => sum + link.bytes, 0))),
    ],
    [
      'busiest link, mean load',
      (result) =>
        most(
          result.links.map((link) => percent(link.utilisation)),
          '%',
        ),
    ],
    ['worst path stretch', (result) => most(result.flows.map((flow) => flow.stretch))],
    [
      'worst mean latency after',
      (result) =>
        most(
          result.flows.map((flow) => flow.latencyMs.after),
          ' ms',
        ),
    ],
  ];
  return [...measures.map(([label, value]) => [label, ...results.map(value)]), ...causeRows(results)];
}
