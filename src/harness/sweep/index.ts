// Fails every link or switch in turn, with packets through the P4 program, and holds the plan to its promises.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError } from '../../common/errors.js';
import { packageVersion } from '../../common/files/package.js';
import { detectorWarnings } from '../../controller/detector-warnings.js';
import { schemeOf } from '../../controller/scheme.js';
import { withFilesRenamed } from '../../scenario/files.js';
import type { Scenario } from '../../scenario/types.js';
import { programHash } from '../../targets/program.js';
import { announce, failureSeconds, refuseIfTooLarge, setupCost, sweepMemoryOf } from '../pacing/cost-estimate.js';
import { programOf } from '../lab/lab.js';
import { architectureOf, type RunOptions } from '../options.js';
import { RESULT_VERSION } from '../../results/terms.js';
import { summariseDetection } from '../measure/summaries.js';
import { timeScaleOf } from '../pacing/time-scale.js';
import { Checkpoint } from './checkpoint.js';
import { failuresOf } from './failures.js';
import { runnerHere, sweptScenario, type Job } from './job.js';
import { summariseMatrix } from './loads.js';
import { multicastFlows } from './multicast.js';
import { defaultJobs, runAll, runnerInThread, type ThreadSource } from './pool.js';
import type { FailureResult, Shard, SweepHeader, SweepResult, SweepSettings } from '../../results/sweep.js';
import { FAILURE_KINDS } from '../../results/terms.js';
import { indexesOf, summarise, WHOLE } from './summary.js';
import { unicastPairs } from './unicast.js';
import { reactsLocally } from './waits.js';

export { mergeSweeps } from './summary.js';

const DEFAULT_TIMED = 16;
const UNIMPAIRED = "A sweep judges each path by one probe, so the links' loss and jitter were turned off.";

export interface SweepOptions extends Partial<SweepSettings>, Omit<RunOptions, 'captureDir' | 'observePaths'> {
  readonly shard?: Shard;
  /** Worker threads. By default one for each core. */
  readonly jobs?: number;
  /** Where finished failures are kept, and taken from by the next run of the same sweep. */
  readonly folder?: string;
  /** Whether to remove them from there once the sweep is complete. */
  readonly discard?: boolean;
  /** Called at the start and after each failure. */
  readonly onProgress?: (done: number, total: number) => void;
}

/** Without a source for threads, it all goes to one runner, which by default is in this thread. */
export async function sweep(
  scenario: Scenario,
  options: SweepOptions,
  threads?: ThreadSource,
  runnerOf = runnerHere,
): Promise<SweepResult> {
  const { shard = WHOLE, folder, target, arch, transport, inventory, timeScale, signal } = options;
  const memory = sweepMemoryOf(sweptScenario(scenario));
  refuseIfTooLarge(sweptScenario(scenario), memory);
  signal?.throwIfAborted();
  const header = headerOf(scenario, options);
  const checkpoint = folder === undefined ? undefined : new Checkpoint(folder, header, shard);
  const finished: FailureResult[] = [...summarise(header, checkpoint?.finished() ?? [], shard).failures];
  const wanted = indexesOf(header.planned, shard);
  const done = new Set(finished.map(({ index }) => index));
  const pending = wanted.filter((index) => !done.has(index));
  if (done.size > 0) options.progress?.(`Resuming: ${done.size} of ${wanted.length} failures are done already`);

  // Real switches need the cores themselves.
  const isParallel = header.clock === 'virtual' && threads !== undefined;
  const jobs = Math.min(
    pending.length,
    isParallel ? (options.jobs ?? defaultJobs(header.pairs, pending.length, memory.bytes)) : 1,
  );
  if (header.clock === 'virtual' && jobs > 0) {
    const renewing = reactsLocally(scenario) ? 0 : setupCost(scenario).seconds;
    const probing = (pending.length * (renewing + failureSeconds(scenario, header.pairs, header.settings.pairs))) / jobs;
    announce(setupCost(scenario).seconds + probing, jobs * memory.bytes, options.progress);
  }
  options.onProgress?.(done.size, wanted.length);
  const job: Job = {
    settings: header.settings,
    options: { target, arch, transport, inventory, timeScale },
  };
  signal?.throwIfAborted();
  const runners = Array.from({ length: jobs }, () =>
    threads && jobs > 1 ? runnerInThread(threads, job, scenario, signal) : runnerOf(scenario, job, signal),
  );
  await runAll(runners, pending, (failure) => {
    checkpoint?.add(failure);
    finished.push(failure);
    options.onProgress?.(finished.length, wanted.length);
  });
  if (options.discard) checkpoint?.remove();
  return summarise(header, finished, shard);
}

function settingsOf({ protect, topology }: Scenario, options: SweepOptions): SweepSettings {
  const asked = options.fail ?? ['link', protect];
  if (options.fail?.includes('srlg') && topology.links.every(({ srlgs }) => srlgs.length === 0)) {
    throw new InputError('no link has an "srlg", so there is no SRLG to fail.');
  }
  const { doubles = 0, pairs = 'all', timed = DEFAULT_TIMED } = options;
  return { fail: FAILURE_KINDS.filter((kind) => asked.includes(kind)), doubles, pairs, timed };
}

/** It plans too, so that a scenario which cannot run is refused before any thread starts. */
function headerOf(scenario: Scenario, options: SweepOptions): SweepHeader {
  const { target = 'embedded' } = options;
  const [arch, settings] = [architectureOf(options), settingsOf(scenario, options)];
  const timeScale = timeScaleOf(options);
  const scheme = schemeOf(scenario);
  const { warnings = [] } = scheme.plan(sweptScenario(scenario), arch);
  const program = programOf(scenario, scheme, arch);
  const run = { protection: scheme.name, target, arch, settings };
  const [version, sha256] = [packageVersion(), programHash(program)];
  return {
    version: RESULT_VERSION,
    kind: 'sweep',
    name: scenario.name,
    ...run,
    ...(scheme.standalone && { standalone: true }),
    clock: target === 'embedded' ? 'virtual' : 'real',
    detection: summariseDetection(scenario.detection),
    seed: scenario.seed,
    fingerprint: fingerprintOf(scenario, [
      run,
      version,
      sha256,
      ...(timeScale === 1 ? [] : [timeScale]),
      ...(scheme.files ?? []).map((file) => readFileSync(file, 'latin1')),
    ]),
    planned: failuresOf(scenario, settings).length,
    pairs: pairCount(scenario),
    ...(scenario.matrix && { matrix: summariseMatrix(scenario.matrix) }),
    notices: [
      ...scenario.notices.filter((notice) => notice !== scenario.picked || scenario.scheme.traffic === 'multicast'),
      ...detectorWarnings(sweptScenario(scenario), arch),
      ...warnings,
      ...(scenario.impairments.size > 0 ? [UNIMPAIRED] : []),
    ],
    scenario: scenario.document,
    versions: { 'p4-switchover': version, node: process.versions.node },
    p4: { file: basename(program.path), sha256 },
  };
}

/** Files count by their contents, so that shards agree wherever their copies lie. */
function fingerprintOf(
  { document: { p4, nodes, ...document }, nodeOptions, topology }: Scenario,
  more: unknown,
): string {
  const switches = nodeOptions.map(({ entriesFile, moreEntriesFiles = [], p4: _, ...options }, id) => [
    topology.name(id),
    options,
    entriesFile && readFileSync(entriesFile, 'latin1'),
    ...[...moreEntriesFiles, nodeOptions[id].p4 ?? []].flat().map((file) => readFileSync(file, 'latin1')),
  ]);
  return createHash('sha256')
    .update(JSON.stringify([withFilesRenamed(document, (file) => readFileSync(file, 'latin1')), switches, more]))
    .digest('hex')
    .slice(0, 16);
}

function pairCount(scenario: Scenario): number {
  const isMulticast = scenario.scheme.traffic === 'multicast';
  const count = isMulticast
    ? multicastFlows(scenario).flatMap(({ to }) => to).length
    : unicastPairs(scenario.topology).length;
  if (count > 0) return count;
  const reason = isMulticast
    ? `a sweep of ${scenario.scheme.name} needs a multicast flow.`
    : 'no two switches with hosts are connected, so there is nothing to sweep.';
  throw new InputError(reason, scenario.locate(isMulticast ? 'flows' : 'links'));
}
