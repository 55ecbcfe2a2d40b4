import { withScheme } from '../controller/scheme.js';
import type { RunOptions } from '../harness/options.js';
import { emulate as emulateHere } from '../harness/run.js';
import type { Result } from '../results/run.js';
import type { Scenario } from '../scenario/types.js';

/** Runs a scenario once, in this process or in a container. Nothing is left running when it settles. */
export async function emulate(scenario: Scenario, options: RunOptions = {}): Promise<Result> {
  if (options.captureDir === undefined) return emulateOnTarget(scenario, options);
  const { withCaptures } = await import('../report/output-sets.js');
  return withCaptures(options.captureDir, scenario, () => emulateOnTarget(scenario, options));
}

async function emulateOnTarget(scenario: Scenario, options: RunOptions): Promise<Result> {
  if (options.target !== 'docker') return emulateHere(scenario, options);
  const { emulateInDocker } = await import('../docker/index.js');
  return emulateInDocker(withScheme(scenario, options.scheme), options);
}
