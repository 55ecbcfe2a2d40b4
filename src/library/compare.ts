import { InputError } from '../common/errors.js';
import { schemeOf } from '../controller/scheme.js';
import { architectureOf } from '../harness/options.js';
import type { SweepOptions } from '../harness/sweep/index.js';
import { sweptScenario } from '../harness/sweep/job.js';
import type { Comparison } from '../results/comparison.js';
import type { SweepResult } from '../results/sweep.js';
import { RESULT_VERSION } from '../results/terms.js';
import { amendScenario } from '../scenario/resolve.js';
import type { Scenario } from '../scenario/types.js';
import { sweep } from './sweep.js';

export interface CompareOptions extends Omit<SweepOptions, 'scheme' | 'shard' | 'timed' | 'pairs'> {
  readonly protections: readonly string[];
}

/** Sweeps one traffic matrix under each of several schemes, with the same failures. */
export async function compare(scenario: Scenario, options: CompareOptions): Promise<Comparison> {
  if (!scenario.matrix) {
    throw new InputError('compare needs "demands". Try --set demands.matrix=gravity.', scenario.locate('demands'));
  }
  const variants = [...new Set(options.protections)].map((protection) => {
    // A program of the user's own was written for the scheme that it came with.
    const p4 = protection === scenario.scheme.name ? undefined : null;
    const only = { flows: [], events: [], expect: null, demands: { send: false } };
    return amendScenario(scenario, { protection, protect: scenario.protect, p4, ...only });
  });
  // A scheme that cannot run the scenario is refused before any has been swept.
  for (const variant of variants) {
    schemeOf(variant).plan({ ...sweptScenario(variant), locate: scenario.locate }, architectureOf(options));
  }

  const sweeps: SweepResult[] = [];
  for (const variant of variants) {
    const onProgress = (done: number, total: number): void =>
      options.onProgress?.(sweeps.length * total + done, variants.length * total);
    sweeps.push(await sweep(variant, { ...options, timed: 0, pairs: 'affected', onProgress }));
  }
  const own = scenario.notices.filter((notice) => notice !== scenario.picked);
  return {
    version: RESULT_VERSION,
    kind: 'compare',
    name: scenario.name,
    seed: scenario.seed,
    notices: [...new Set([...own, ...sweeps.flatMap(({ notices }) => notices)])],
    scenario: scenario.document,
    sweeps,
  };
}
