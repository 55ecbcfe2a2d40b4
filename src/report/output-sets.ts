// What each command writes in its `--out` folder. The names are checked before the work starts.
import type { Shard } from '../results/sweep.js';
import type { Scenario } from '../scenario/types.js';
import { captureFileName } from '../targets/pcap.js';
import { OutputFolder } from './output-folder.js';

const EMULATE_FILES = ['result.json', 'scenario.json', 'report.html', 'flows.csv', 'links.csv', 'timeline.csv'];
const BENCH_FILES = ['bench.json', 'bench.html', 'series.csv', 'trials.csv'];
const SWEEP_EXTENSIONS = ['json', 'html', 'csv'];

export function reserveEmulate(folder: string, { document }: Scenario): void {
  new OutputFolder(folder, 'emulate').reserve(EMULATE_FILES, { 'scenario.json': scenarioText(document) });
}

export function reserveBench(folder: string): void {
  new OutputFolder(folder, 'bench').reserve(BENCH_FILES);
}

export function reserveSweep(folder: string, shard: Shard | undefined): void {
  const stem = sweepStem(shard);
  new OutputFolder(folder, stem).reserve(SWEEP_EXTENSIONS.map((extension) => `${stem}.${extension}`));
}

/** A shard's files have names of their own, so that shards can share a folder. */
export function sweepStem(shard: Shard | undefined): string {
  return shard ? `shard-${shard.index}of${shard.count}` : 'sweep';
}

export function scenarioText(document: unknown): string {
  return `${JSON.stringify(document, undefined, 2)}\n`;
}

/** Does work that captures each link in a folder, if one is given. Afterwards no earlier run's captures are left. */
export function withCaptures<T>(
  folder: string | undefined,
  { topology }: Scenario,
  work: () => Promise<T>,
): Promise<T> {
  if (folder === undefined) return work();
  return new OutputFolder(folder, 'captures').during(topology.links.map(captureFileName), work);
}
