import type { ComparedResult } from '../results/run.js';
import { resultCsvs } from './csv.js';
import { resultPage } from './html/result-page.js';
import { OutputFolder, type OutputFiles } from './output-folder.js';
import { scenarioText } from './output-sets.js';

/** The result itself, the scenario that runs it again, and its reports. */
export function writeResult(folder: string, result: ComparedResult): void {
  new OutputFolder(folder, 'emulate').write({
    'result.json': `${JSON.stringify(result)}\n`,
    'scenario.json': scenarioText(result.scenario),
    ...reportsOf(result),
  });
}

export function writeReports(folder: string, result: ComparedResult): void {
  new OutputFolder(folder, 'emulate').add(reportsOf(result));
}

/** What can be made from a result: the HTML page and the CSV tables. */
function reportsOf(result: ComparedResult): OutputFiles {
  return { 'report.html': resultPage(result, result.compared), ...resultCsvs(result) };
}
