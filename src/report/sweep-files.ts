import type { SweepResult } from '../results/sweep.js';
import { COUNTS } from '../results/terms.js';
import { toCsv } from './csv.js';
import { sweepPage } from './html/sweep-page.js';
import { LOAD_COLUMNS, loadCells } from './load-phrases.js';
import { OutputFolder, type OutputFiles } from './output-folder.js';
import { sweepStem } from './output-sets.js';

/** The result itself, and its reports. */
export function writeSweepResult(folder: string, result: SweepResult): void {
  const stem = sweepStem(result.shard);
  new OutputFolder(folder, stem).write({ [`${stem}.json`]: `${JSON.stringify(result)}\n`, ...reportsOf(result) });
}

export function writeSweepReports(folder: string, result: SweepResult): void {
  new OutputFolder(folder, sweepStem(result.shard)).add(reportsOf(result));
}

/** What can be made from a result: the HTML page, and a table with a row for each failure. */
function reportsOf(result: SweepResult): OutputFiles {
  const { name: scenario, protection, target, clock, seed } = result;
  const run = { scenario, protection, target, clock, seed };
  const rows = result.failures.map((failure) => ({
    ...Object.fromEntries(COUNTS.map((count) => [count, failure[count]])),
    failure: failure.label,
    meanStretch: failure.stretch?.mean,
    worstStretch: failure.stretch?.max,
    worstOutageMs: failure.worstOutageMs,
    timedPairs: failure.timedPairs,
    ...loadCells(result, failure),
    ...run,
    timeScale: failure.timeScale,
  }));
  const columns = [
    'failure',
    ...COUNTS,
    'meanStretch',
    'worstStretch',
    'worstOutageMs',
    ...Object.keys(run),
    'timeScale',
    'timedPairs',
    ...(result.matrix ? LOAD_COLUMNS : []),
  ];
  const stem = sweepStem(result.shard);
  return { [`${stem}.html`]: sweepPage(result), [`${stem}.csv`]: toCsv(rows, columns) };
}
