// One trial of a bench: the scenario with its own seed and its events a little later, and what it measured.
import { seededRandom } from '../../common/random.js';
import { toMs, US } from '../../common/time.js';
import { formatDuration, parseDuration } from '../../common/units.js';
import { amendScenario } from '../../scenario/resolve.js';
import type { Document } from '../../scenario/source.js';
import type { Scenario } from '../../scenario/types.js';
import type { Result } from '../../results/run.js';
import { probeFlows } from '../measure/resolution.js';
import { whyUntimed } from '../measure/switchover.js';
import { greatest } from '../sweep/summary.js';
import type { Trial } from '../../results/bench.js';
import { byKey, TOTALLED } from '../../results/flow-metrics.js';

/** What chance decides in a trial. Every series gets the same draws, so that they differ only in what is compared. */
export interface Draw {
  readonly seed: number;
  /** From 0 to 1. */
  readonly phase: number;
}

export function drawsOf(seed: number, trials: number): Draw[] {
  const random = seededRandom(seed);
  return Array.from({ length: trials }, () => ({ seed: Math.floor(random() * 2 ** 32), phase: random() }));
}

/** A shift that is uniform over whole probe intervals, as many as it takes to cover a hello interval. */
export function shiftOf({ flows, detection }: Scenario, { phase }: Draw): number {
  const slowestNs = probeFlows(flows).reduce((longest, { intervalNs }) => Math.max(longest, intervalNs), 0);
  const spanNs = Math.ceil(detection.intervalNs / slowestNs) * slowestNs;
  return Math.floor((phase * spanNs) / US) * US;
}

export function trialScenario(scenario: Scenario, seed: number, shiftNs: number): Scenario {
  const { document, durationNs } = scenario;
  const later = (ns: number): string => formatDuration(ns + shiftNs);
  const events = ((document.events ?? []) as Document[]).map((event) => ({
    ...event,
    at: later(parseDuration(`${event.at}`)!),
  }));
  return { ...amendScenario(scenario, { seed, events, duration: later(durationNs) }), locate: scenario.locate };
}

export function trialOf(result: Result, shiftNs: number): Trial {
  const { flows, noise } = result;
  return {
    seed: result.seed,
    shiftMs: toMs(shiftNs),
    switchoverMs: result.switchoverMs,
    ...(result.switchoverMs === null && { untimed: noise?.spoiled ? 'spoiled' : whyUntimed(result.failures ?? []) }),
    maxGapMs: greatest(probeFlows(flows).map(({ maxGapMs = null }) => maxGapMs)),
    outageMs: greatest(flows.map(({ outageMs }) => outageMs)) ?? 0,
    ...byKey(TOTALLED, (key) => flows.reduce((sum, flow) => sum + (flow[key] ?? 0), 0)),
    detections: result.detections?.total,
    flaps: result.detections?.flaps,
    ...(flows.every(({ looped }) => looped !== null) && {
      looped: flows.reduce((sum, { looped }) => sum + looped!, 0),
    }),
    stretch: greatest(flows.map(({ stretch, recovered }) => (recovered ? stretch : null))),
    unrecoveredFlows: flows.filter(({ sent, recovered, absent }) => sent > 0 && !recovered && !absent).length,
    spoiled: noise?.spoiled ?? false,
    reasons: noise?.reasons ?? [],
    missed: result.expectations.filter(({ met }) => !met),
    ...(result.attempts && { timeScale: result.timeScale, attempts: result.attempts }),
  };
}
