// One sweep's work, as plain data that can be handed to a worker thread.
import type { Scenario } from '../../scenario/types.js';
import type { RunOptions } from '../options.js';
import { untilUnspoiled } from '../pacing/time-scale.js';
import { failuresOf } from './failures.js';
import { MulticastExaminer } from './multicast.js';
import type { FailureResult, SweepSettings } from '../../results/sweep.js';
import { UnicastExaminer } from './unicast.js';
import { reactsLocally } from './waits.js';

export interface Job {
  readonly settings: SweepSettings;
  readonly options: Pick<RunOptions, 'target' | 'arch' | 'transport' | 'inventory' | 'timeScale'>;
}

/** Examines failures by their index, one at a time. */
export interface Runner {
  run(index: number): Promise<FailureResult>;
  close(): Promise<void>;
}

/** The scenario without what a sweep replaces: its events, its impairments and, but under a multicast scheme, its flows. */
export function sweptScenario(scenario: Scenario): Scenario {
  const flows = scenario.scheme.traffic === 'multicast' ? scenario.flows : [];
  // Wait-to-restore shapes nothing that a sweep measures, and would take most of its time.
  const detection = reactsLocally(scenario) ? { ...scenario.detection, waitToRestoreNs: 0 } : scenario.detection;
  return { ...scenario, flows, events: [], expect: [], detection, impairments: new Map() };
}

export function runnerHere(given: Scenario, { settings, options }: Job, signal?: AbortSignal): Runner {
  const scenario = sweptScenario(given);
  const failures = failuresOf(scenario, settings);
  const runOptions = { ...options, signal, transport: options.transport ?? ('in-process' as const) };
  const examiner =
    scenario.scheme.traffic === 'multicast'
      ? new MulticastExaminer(scenario, runOptions)
      : new UnicastExaminer(scenario, settings, runOptions);
  const run = async (index: number): Promise<FailureResult> => {
    const { noise, ...result } = await untilUnspoiled(options, (scale) =>
      examiner.examine(index, failures[index], scale),
    );
    return result;
  };
  return { run, close: () => examiner.close() };
}
