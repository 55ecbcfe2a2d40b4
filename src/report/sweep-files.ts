import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SweepResult } from '../results/sweep.js';
import { COUNTS } from '../results/terms.js';
import { toCsv } from './csv.js';
import { sweepPage } from './html/sweep-page.js';

export function writeSweepResult(folder: string, result: SweepResult): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${stemIn(folder, result)}.json`, `${JSON.stringify(result)}\n`);
}

/** What can be made from a result: the HTML page, and a table with a row for each failure. */
export function writeSweepReports(folder: string, result: SweepResult): void {
  const { name: scenario, protection, target, clock, seed } = result;
  const run = { scenario, protection, target, clock, seed };
  const rows = result.failures.map((failure) => ({
    ...Object.fromEntries(COUNTS.map((count) => [count, failure[count]])),
    failure: failure.label,
    meanStretch: failure.stretch?.mean,
    worstStretch: failure.stretch?.max,
    worstOutageMs: failure.worstOutageMs,
    ...run,
  }));
  const columns = ['failure', ...COUNTS, 'meanStretch', 'worstStretch', 'worstOutageMs', ...Object.keys(run)];
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${stemIn(folder, result)}.html`, sweepPage(result));
  writeFileSync(`${stemIn(folder, result)}.csv`, toCsv(rows, columns));
}

/** A shard's files have names of their own, so that shards can share a folder. */
function stemIn(folder: string, { shard }: SweepResult): string {
  return join(folder, shard ? `shard-${shard.index}of${shard.count}` : 'sweep');
}
