import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ComparedResult } from '../results/run.js';
import { resultCsvs } from './csv.js';
import { resultPage } from './html/result-page.js';

/** What can be made from a result: the HTML page and the CSV tables. */
export function writeReports(folder: string, result: ComparedResult): void {
  mkdirSync(folder, { recursive: true });
  const files = { 'report.html': resultPage(result, result.compared), ...resultCsvs(result) };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
}

/** The result itself, and the scenario that runs it again. */
export function writeResult(folder: string, result: ComparedResult): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'result.json'), `${JSON.stringify(result)}\n`);
  writeFileSync(join(folder, 'scenario.json'), `${JSON.stringify(result.scenario, undefined, 2)}\n`);
}
