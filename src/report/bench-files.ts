import type { BenchResult, Series } from '../results/bench.js';
import { toCsv, type CsvRow } from './csv.js';
import { benchPage } from './html/bench-page.js';
import { OutputFolder, type OutputFiles } from './output-folder.js';
import { TROUBLES } from '../results/terms.js';
import { AVERAGED, TOTALLED } from '../results/flow-metrics.js';

const TRIAL_COLUMNS = [
  'seed',
  'shiftMs',
  'switchoverMs',
  'outageMs',
  ...TOTALLED,
  ...TROUBLES,
  'stretch',
  'unrecoveredFlows',
  'spoiled',
] as const;

/** The result itself, and its reports. */
export function writeBenchResult(folder: string, result: BenchResult): void {
  new OutputFolder(folder, 'bench').write({ 'bench.json': `${JSON.stringify(result)}\n`, ...reportsOf(result) });
}

export function writeBenchReports(folder: string, result: BenchResult): void {
  new OutputFolder(folder, 'bench').add(reportsOf(result));
}

/** What can be made from a result: the HTML page, a table of series and a table of trials. */
function reportsOf(result: BenchResult): OutputFiles {
  const trials = result.series.flatMap((series) =>
    series.trials.map((trial, index) => ({
      ...naming(result, series),
      trial: index + 1,
      ...Object.fromEntries(TRIAL_COLUMNS.map((key) => [key, trial[key]])),
      reasons: trial.reasons.join('; '),
      missedExpectations: trial.missed.length,
      timeScale: trial.timeScale,
      attempts: trial.attempts?.length,
      embeddedMs: trial.agreement?.embeddedMs,
      outageApartProbes: trial.agreement?.outageProbes,
      latencyApartMs: trial.agreement?.latencyMs,
      agrees: trial.agreement?.agrees,
      untimed: trial.untimed,
      maxGapMs: trial.maxGapMs,
    })),
  );
  return {
    'bench.html': benchPage(result),
    'series.csv': toCsv(result.series.map((series) => seriesRow(result, series))),
    'trials.csv': toCsv(trials),
  };
}

/** Each row says which target and clock it came from. */
function naming({ name }: BenchResult, { label, protection, target, clock, detection }: Series): CsvRow {
  const { mode, intervalMs, multiplier } = detection;
  return { scenario: name, series: label, protection, target, clock, detection: mode, helloMs: intervalMs, multiplier };
}

function seriesRow(result: BenchResult, series: Series): CsvRow {
  const { switchoverMs: times, means } = series;
  return {
    ...naming(result, series),
    trials: series.trials.length,
    spoiled: series.spoiled,
    unrecovered: series.unrecovered,
    resolutionMs: series.resolutionMs,
    minMs: times?.min,
    medianMs: times?.median,
    medianLowMs: times?.medianCi95?.[0],
    medianHighMs: times?.medianCi95?.[1],
    meanMs: times?.mean,
    p95Ms: times?.p95,
    p99Ms: times?.p99,
    maxMs: times?.max,
    ...Object.fromEntries(
      [...AVERAGED, ...TROUBLES].map((key) => [`mean${key[0].toUpperCase()}${key.slice(1)}`, means?.[key]]),
    ),
    worstStretch: series.worstStretch,
    missedExpectations: series.missedExpectations,
    seed: result.seed,
    p4Sha256: series.p4.sha256,
    timeScale: series.timeScale,
    compared: series.agreement?.compared,
    agreed: series.agreement?.agreed,
    timed: times?.count ?? 0,
  };
}
