// What the terminal, the pages and the tables say of a sweep's traffic matrix.
import { formatBandwidth } from '../common/units.js';
import { plural } from '../common/wording/words.js';
import type { FailureLoad, FailureResult, SweepResult } from '../results/sweep.js';
import type { CsvRow } from './csv.js';

const LOAD_METHOD =
  'Loads are the demands weighted onto the paths that probes were seen to take. The full traffic was not sent.';

const LOAD_HEADING = ['busiest link', 'utilisation', 'dropped', 'over capacity', 'cut off'];

export const LOAD_COLUMNS = [
  'utilisation',
  'busiestLink',
  'busiestFrom',
  'relativeLoad',
  'droppedBps',
  'overCapacityBps',
  'cutOffBps',
  'demandBps',
];

export function percent(share: number | null | undefined, digits = 1): string {
  return share === null || share === undefined ? '-' : `${(100 * share).toFixed(digits)}%`;
}

export function loadsOf({ failures }: SweepResult): FailureLoad[] {
  return failures.flatMap(({ load }) => load ?? []);
}

/** A heading, and a row for each of the `most` failures that load a link most. Losses are shares of all demand. */
export function loadRows({ failures, matrix }: SweepResult, most: number): string[][] {
  if (!matrix) return [];
  const loaded = failures.flatMap(({ label, load }) => (load ? { label, ...load } : []));
  const rows = loaded
    .sort((a, b) => (b.utilisation ?? 0) - (a.utilisation ?? 0))
    .slice(0, most)
    .map(({ label, busiest, utilisation, droppedBps, overCapacityBps, cutOffBps }) => [
      label,
      busiest ? `${busiest.from} > ${busiest.to}` : '-',
      percent(utilisation),
      ...[droppedBps, overCapacityBps, cutOffBps].map((bps) => percent(bps / matrix.totalBps, 2)),
    ]);
  return [[rows.length < loaded.length ? `${rows.length} heaviest failures` : 'failure', ...LOAD_HEADING], ...rows];
}

export function matrixSentences(result: SweepResult): string[] {
  const { matrix } = result;
  if (!matrix) return [];
  const total = formatBandwidth(Number(matrix.totalBps.toPrecision(3)));
  const intact = loadsOf(result).at(0)?.intactUtilisation;
  const peak = intact ? ` With nothing broken, the busiest link is at ${percent(intact)}.` : '';
  return [`${plural(matrix.demands, 'demand')}, ${total} in all; losses are shares of that.${peak}`, LOAD_METHOD];
}

export function loadCells({ matrix }: SweepResult, { load }: FailureResult): CsvRow {
  if (!load) return {};
  const { utilisation, busiest, relativeLoad, droppedBps, overCapacityBps, cutOffBps } = load;
  const [busiestLink, busiestFrom, demandBps] = [busiest?.link, busiest?.from, matrix?.totalBps];
  return { utilisation, busiestLink, busiestFrom, relativeLoad, droppedBps, overCapacityBps, cutOffBps, demandBps };
}
