// Repeats a scenario with the failure at a random phase, and compares schemes as distributions.
import { InputError, RunError } from '../../common/errors.js';
import { schemeOf, withScheme } from '../../controller/scheme.js';
import type { Scenario } from '../../scenario/types.js';
import { announce, memoryOf, refuseIfTooLarge, runSeconds } from '../pacing/cost-estimate.js';
import { disturbs } from '../measure/measure.js';
import { architectureOf, type RunOptions } from '../options.js';
import type { Result } from '../../results/run.js';
import { RESULT_VERSION } from '../../results/terms.js';
import type { BenchResult, Trial } from '../../results/bench.js';
import { timeScaleOf } from '../pacing/time-scale.js';
import { agreementOf } from './agreement.js';
import { seriesOf } from './series.js';
import { drawsOf, shiftOf, trialOf, trialScenario } from './trials.js';
import { variantsOf, type Choices, type Variant } from './variants.js';

export type { Variation } from './variants.js';

const DEFAULT_TRIALS = 30;
/** What even the smallest trial takes, to load its scenario and build its result. */
const TRIAL_SECONDS = 0.02;

export interface BenchOptions
  extends
    Choices,
    Pick<RunOptions, 'scheme' | 'arch' | 'transport' | 'inventory' | 'timeScale' | 'signal' | 'progress'> {
  /** In each series. */
  readonly trials?: number;
  /** Called at the start and after each trial. */
  readonly onProgress?: (done: number, total: number, resultSoFar: () => BenchResult) => void;
  /** Gets the trials that had finished, if the bench is interrupted or a trial cannot be run. */
  readonly onIncomplete?: (result: BenchResult) => void;
}

/** A series under way. */
interface Run {
  readonly variant: Variant;
  readonly trials: Trial[];
  /** It says what ran. */
  first?: Result;
  latest?: Result;
  /** The flows that a failure has touched in a trial that was not spoiled. */
  readonly losers: Set<string>;
}

type Emulate = (scenario: Scenario, options: RunOptions) => Promise<Result>;

export async function bench(given: Scenario, options: BenchOptions, emulate: Emulate): Promise<BenchResult> {
  const scenario = withScheme(given, options.scheme);
  const { trials = DEFAULT_TRIALS } = options;
  if (scenario.flows.length === 0) throw new InputError('bench needs a flow to measure.', scenario.locate('flows'));
  const runs = variantsOf(scenario, options).map((variant): Run => ({ variant, trials: [], losers: new Set() }));
  if (!scenario.events.some(disturbs) && runs.every(({ variant }) => variant.scenario.impairments.size === 0))
    throw new InputError('bench needs a failure among the events.', scenario.locate('events'));
  for (const { variant } of runs) refuseIfTooLarge(variant.scenario);
  const embedded = runs.flatMap(({ variant }) => (variant.target === 'embedded' ? [variant.scenario] : []));
  const roundSeconds = embedded.reduce((sum, each) => sum + runSeconds(each) + TRIAL_SECONDS, 0);
  announce(trials * roundSeconds, Math.max(...embedded.map((each) => memoryOf(each).bytes)), options.progress);
  for (const { variant } of runs) checkVariant(variant, scenario, options);

  const notices = new Set([...scenario.notices, ...runs.flatMap(({ variant }) => variant.notices)]);
  const resultSoFar = (): BenchResult => ({
    version: RESULT_VERSION,
    kind: 'bench',
    name: scenario.name,
    seed: scenario.seed,
    trials,
    complete: runs.every((run) => run.trials.length === trials),
    series: runs.flatMap((run) => (run.first ? [seriesOf(run.variant, run.trials, run.first, run.losers)] : [])),
    notices: [...notices],
    scenario: scenario.document,
  });
  let done = 0;
  options.onProgress?.(done, trials * runs.length, resultSoFar);
  try {
    // The series take turns, so that a noisy minute on the host falls on all alike.
    for (const draw of drawsOf(scenario.seed, trials)) {
      for (const run of runs) {
        const shiftNs = shiftOf(run.variant.scenario, draw);
        const result = await runTrial(run, draw.seed, shiftNs, options, emulate);
        run.first ??= result;
        run.latest = result;
        run.trials.push(trialOf(result, shiftNs));
        for (const { name, impacts } of result.flows)
          if (impacts?.length && !result.noise?.spoiled) run.losers.add(name);
        for (const notice of result.notices) notices.add(notice);
        options.onProgress?.(++done, trials * runs.length, resultSoFar);
      }
      for (const run of runs) compareWithEmbedded(run, runs);
    }
  } catch (error) {
    if (done > 0) options.onIncomplete?.(resultSoFar());
    throw error;
  }
  return resultSoFar();
}

/** A scheme that cannot run the scenario is refused at once, and at its place in the user's own file. */
function checkVariant({ scenario, target }: Variant, base: Scenario, options: BenchOptions): void {
  const { arch, timeScale, signal } = options;
  timeScaleOf({ target, timeScale });
  signal?.throwIfAborted();
  schemeOf(scenario).plan({ ...scenario, locate: base.locate }, architectureOf({ arch, target }));
}

/** Adds to a real-time series' latest trial how it agrees with its twin, if the bench has one. */
function compareWithEmbedded({ variant, trials, latest }: Run, runs: readonly Run[]): void {
  const twin = runs.find((other) => other.variant.scenario === variant.scenario && other.variant.target === 'embedded');
  const agreement = latest?.clock === 'real' && twin?.latest && agreementOf(latest, twin.latest);
  if (agreement) trials.push({ ...trials.pop()!, agreement });
}

async function runTrial(
  { variant, trials }: Run,
  seed: number,
  shiftNs: number,
  options: BenchOptions,
  emulate: Emulate,
): Promise<Result> {
  const { arch, transport = 'in-process', inventory, timeScale, signal } = options;
  const { target } = variant;
  // The first trial says how long each will take.
  const real = { timeScale, progress: trials.length === 0 ? options.progress : undefined };
  const particular = target === 'embedded' ? { transport } : real;
  try {
    signal?.throwIfAborted();
    return await emulate(trialScenario(variant.scenario, seed, shiftNs), {
      target,
      arch,
      inventory,
      signal,
      ...particular,
    });
  } catch (error) {
    throw error instanceof RunError
      ? new RunError(`trial ${trials.length + 1} of ${variant.label}: ${error.message}`)
      : error;
  }
}
