// The harness's part in slowing a run: which scale to ask for, and when to ask for a larger one. It converts no time.
import { InputError } from '../../common/errors.js';
import { SECOND, toMs } from '../../common/time.js';
import { roughDuration } from '../../common/wording/words.js';
import type { Attempt } from '../../results/common.js';
import type { Noise } from '../../results/run.js';
import type { Flow, Scenario } from '../../scenario/types.js';
import { MAX_TIME_SCALE, type Clock, type TimeScale, type Workload } from '../../targets/target.js';
import type { RunOptions } from '../options.js';
import { showShare } from './progress.js';

/** Under `auto`, a spoiled run is made again this much more slowly, until there have been this many. */
const RETRY_FACTOR = 2;
const MAX_ATTEMPTS = 3;

const PROGRESS_INTERVAL_MS = 5000;

/** The scale of a measurement. Only BMv2 that we start ourselves can be timed for `auto`. */
export function timeScaleOf({ target = 'embedded', timeScale }: Pick<RunOptions, 'target' | 'timeScale'>): TimeScale {
  const canBeTimed = target === 'bmv2' || target === 'docker';
  if (timeScale === undefined) return canBeTimed ? 'auto' : 1;
  if (timeScale !== 'auto' && !(typeof timeScale === 'number' && timeScale >= 1 && timeScale <= MAX_TIME_SCALE))
    throw new InputError(`the time scale must be "auto" or a number from 1 to ${MAX_TIME_SCALE}.`);
  if (target === 'embedded') return 1;
  if (timeScale === 'auto' && !canBeTimed)
    throw new InputError(`the ${target} target's switches cannot be timed for "auto". Give --time-scale a number.`);
  return timeScale;
}

export function workloadOf(
  { detection, controllerSpreadNs, controllerDelayNs }: Scenario,
  flows: readonly Flow[],
): Workload {
  return {
    tickIntervalNs: detection.intervalNs,
    controllerDelayNs,
    mayLoop: controllerSpreadNs > 0,
    flows: flows.map(({ from, to, startNs, intervalNs }) => ({
      from: from.node,
      to: to.map(({ node }) => node),
      startNs,
      intervalNs,
    })),
  };
}

/** What a measurement says of the host. In virtual time it has neither. */
export interface Outcome {
  readonly timeScale?: number;
  readonly noise?: Pick<Noise, 'spoiled' | 'reasons'>;
}

/** Gives the last try at a measurement, with a list of them all if they were in real time. */
export async function untilUnspoiled<Measured extends Outcome>(
  options: Pick<RunOptions, 'target' | 'timeScale' | 'progress'>,
  measure: (timeScale: TimeScale) => Promise<Measured>,
): Promise<Measured & { readonly attempts?: readonly Attempt[] }> {
  const asked = timeScaleOf(options);
  const attempts: Attempt[] = [];
  for (let next = asked; ;) {
    const measured = await measure(next);
    const { noise, timeScale = 1 } = measured;
    if (!noise) return measured;
    attempts.push({ timeScale, spoiled: noise.spoiled, reasons: noise.reasons });
    next = Math.min(MAX_TIME_SCALE, RETRY_FACTOR * timeScale);
    const mayRetry = asked === 'auto' && attempts.length < MAX_ATTEMPTS && next > timeScale;
    if (!noise.spoiled || !mayRetry) return { ...measured, attempts };
    options.progress?.(`The host spoiled that run: ${noise.reasons.join('; ')}. Trying again, more slowly`);
  }
}

/** Says how long traffic will take, and now and then how far it is, until the function that it gives is called. */
export function showProgress(clock: Clock, durationNs: number, progress: RunOptions['progress']): () => void {
  const { scale = 1 } = clock;
  const onHost = (ns: number): string => roughDuration((ns * scale) / SECOND);
  const slowly = scale > 1 ? `, ${scale} times slower, which takes about ${onHost(durationNs)}` : '';
  progress?.(`Sending traffic for ${toMs(durationNs)} ms${slowly}`);
  if (!progress) return () => {};
  const startNs = clock.now();
  if (clock.kind === 'virtual') return showShare('sent', () => (clock.now() - startNs) / durationNs, progress);
  const ticking = setInterval(
    () => {
      const doneNs = clock.now() - startNs;
      if (doneNs >= durationNs) return;
      progress(`${Math.floor((100 * doneNs) / durationNs)}% sent, about ${onHost(durationNs - doneNs)} left`);
    },
    Math.min(60_000, Math.max(PROGRESS_INTERVAL_MS, toMs(durationNs * scale) / 20)),
  );
  return () => clearInterval(ticking);
}
