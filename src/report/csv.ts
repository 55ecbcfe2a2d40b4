import { stringify } from 'csv-stringify/sync';
import type { Result } from '../results/run.js';
import { byKey, METRIC_KEYS } from '../results/flow-metrics.js';
import { LOSS_CAUSES, type LossCause } from '../results/terms.js';

const causeColumn = (cause: LossCause): string => `lostBy${cause[0].toUpperCase()}${cause.slice(1)}`;

export type CsvRow = Readonly<Record<string, string | number | boolean | null | undefined>>;

/** RFC 4180, with a header row. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function toCsv(rows: readonly CsvRow[], columns = Object.keys(rows[0] ?? {})): string {
  const cast = {
    boolean: String,
    // Only text is guarded: a negative number is not a formula.
    string: (text: string): string => (/^[=+\-@\t\r\uFF1D\uFF0B\uFF0D\uFF20]/.test(text) ? `'${text}` : text),
  };
  return stringify([...rows], { header: true, columns, cast, quoted_match: /[;\t]/ });
}

/** A result's tables, by file name. Each row says which target and clock it came from. */
export function resultCsvs(result: Result): Record<string, string> {
  const run = {
    scenario: result.name,
    protection: result.protection,
    target: result.target,
    clock: result.clock,
    seed: result.seed,
    timeScale: result.timeScale,
  };
  const csv = (rows: readonly CsvRow[], columns: string[]): string =>
    toCsv(
      rows.map((row) => ({ ...run, ...row })),
      [...columns, ...Object.keys(run)],
    );

  const columns = ['name', 'from', 'to', ...METRIC_KEYS] as const;
  const flows = result.flows.map((flow) => ({
    ...byKey(columns, (key) => flow[key]),
    latencyBeforeMs: flow.latencyMs.before,
    latencyAfterMs: flow.latencyMs.after,
    paths: flow.paths.map((path) => path.join(' > ')).join(' | '),
    spoiled: result.noise?.spoiled ?? false,
    ...Object.fromEntries(LOSS_CAUSES.map((cause) => [causeColumn(cause), flow.lostBy && (flow.lostBy[cause] ?? 0)])),
  }));
  const timeline = result.timeline.map(({ atMs, kind, flow, text }) => ({ atMs, kind, flow, text }));
  return {
    'flows.csv': csv(flows, [
      ...columns,
      'latencyBeforeMs',
      'latencyAfterMs',
      'paths',
      'spoiled',
      ...LOSS_CAUSES.map(causeColumn),
    ]),
    'links.csv': csv(
      result.links.map((load) => ({ ...load })),
      ['link', 'from', 'to', 'packets', 'bytes', 'queueDrops', 'utilisation', 'lossDrops', 'mtuDrops'],
    ),
    'timeline.csv': csv(timeline, ['atMs', 'kind', 'flow', 'text']),
  };
}
