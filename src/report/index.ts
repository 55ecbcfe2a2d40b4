// The reports of any result, for the library and for `switchover report`.
import type { BenchResult } from '../results/bench.js';
import type { Comparison } from '../results/comparison.js';
import type { ComparedResult } from '../results/run.js';
import type { SweepResult } from '../results/sweep.js';
import { writeBenchReports, writeBenchResult } from './bench-files.js';
import { comparisonText, writeComparison, writeComparisonReports } from './comparison.js';
import { writeReports, writeResult } from './files.js';
import { writeSweepReports, writeSweepResult } from './sweep-files.js';
import { benchText } from './text/bench.js';
import { emulateText } from './text/emulate.js';
import { sweepText } from './text/sweep.js';

export type AnyResult = ComparedResult | BenchResult | SweepResult | Comparison;

/** What the command prints for a result of `emulate`, `bench`, `sweep` or `compare`. */
export function resultText(result: AnyResult): string {
  if (!('kind' in result)) return emulateText(result, result.compared);
  if (result.kind === 'compare') return comparisonText(result);
  return result.kind === 'bench' ? benchText(result) : sweepText(result);
}

/** Writes what `--out` does, but for captures: the result as JSON, an HTML page and CSV tables. */
export function writeReport(folder: string, result: AnyResult): void {
  if (!('kind' in result)) writeResult(folder, result);
  else if (result.kind === 'bench') writeBenchResult(folder, result);
  else if (result.kind === 'compare') writeComparison(folder, result);
  else writeSweepResult(folder, result);
}

export function writePageAndTables(folder: string, result: AnyResult): void {
  if (!('kind' in result)) writeReports(folder, result);
  else if (result.kind === 'bench') writeBenchReports(folder, result);
  else if (result.kind === 'compare') writeComparisonReports(folder, result);
  else writeSweepReports(folder, result);
}
