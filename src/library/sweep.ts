import { pathToFileURL } from 'node:url';
import { packagePath } from '../common/files/package.js';
import { withScheme } from '../controller/scheme.js';
import { sweep as sweepWith, type SweepOptions } from '../harness/sweep/index.js';
import type { SweepResult } from '../results/sweep.js';
import type { Scenario } from '../scenario/types.js';
import { portable } from '../schemes/scheme-file.js';

/** Fails every link or switch in turn, with packets through the P4 program, and holds the plan to its promises. */
export async function sweep(given: Scenario, options: SweepOptions = {}): Promise<SweepResult> {
  const scenario = withScheme(given, options.scheme);
  if (options.target === 'docker') {
    const { runnerInDocker } = await import('../docker/index.js');
    return sweepWith(scenario, options, undefined, (_, job) => runnerInDocker(scenario, job, options));
  }
  const sent = portable(scenario);
  const script = pathToFileURL(packagePath('dist/library/sweep-worker.js'));
  return sweepWith(scenario, options, sent && { ...sent, script });
}
