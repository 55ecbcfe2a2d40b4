import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { COUNTS, type SweepResult } from '../harness/sweep/result.js';
import { toCsv } from './csv.js';

/** The result, and a table with a row for each failure. A shard's have names of their own, to share a folder. */
export function writeSweep(folder: string, result: SweepResult): void {
  const { shard, name: scenario, protection, target, clock, seed } = result;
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
  const stem = join(folder, shard ? `shard-${shard.index}of${shard.count}` : 'sweep');
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${stem}.json`, `${JSON.stringify(result)}\n`);
  writeFileSync(`${stem}.csv`, toCsv(rows, columns));
}
