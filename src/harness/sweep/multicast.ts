// Sweeps a MoFRR scenario's own receivers. Merge points choose by what they hear, so the streams never stop.
import type { Flow, Scenario, Subject } from '../../scenario/types.js';
import type { TimeScale } from '../../targets/target.js';
import type { FlowTrails } from '../../targets/trails.js';
import { surviving } from '../../topology/paths.js';
import type { Arc } from '../../topology/topology.js';
import { flowResult, recordOf } from '../measure/flow-result.js';
import { openLab, type Lab } from '../lab/lab.js';
import { measure } from '../measure/measure.js';
import { judgeNoise } from '../pacing/noise.js';
import type { RunOptions } from '../options.js';
import type { Outcome } from '../pacing/time-scale.js';
import { failEvent, phaseNs } from './failures.js';
import type { FlowResult } from '../../results/run.js';
import type { FailureResult } from '../../results/sweep.js';
import { loops } from '../measure/loops.js';
import { metricOfPath } from './pair-probes.js';
import { Tally, type Examiner } from './tally.js';
import { Waits } from './waits.js';

/** Beyond the network's own waits, each stream sends this many probes before the failure and after it. */
const SPARE_PROBES = 20;

export class MulticastExaminer implements Examiner {
  constructor(
    private readonly scenario: Scenario,
    private readonly options: RunOptions,
  ) {}

  /** A merge point need not revert, so each failure gets a new network. */
  async examine(index: number, failure: Subject, timeScale: TimeScale): Promise<FailureResult & Outcome> {
    const lab = await openLab(this.scenario, { ...this.options, timeScale });
    try {
      return await examineOn(lab, index, failure);
    } finally {
      await lab.close();
    }
  }

  async close(): Promise<void> {}
}

export function multicastFlows({ flows }: Scenario): Flow[] {
  return flows.filter(({ group }) => group !== undefined);
}

async function examineOn(lab: Lab, index: number, failure: Subject): Promise<FailureResult & Outcome> {
  const { scenario, network } = lab;
  const streams = multicastFlows(scenario);
  const slowestNs = Math.max(...streams.map(({ intervalNs }) => intervalNs));
  const silenceNs = Math.max(...streams.map(({ options }) => options.silence ?? scenario.options.mofrr?.silence ?? 0));
  const waits = new Waits(scenario, network.clock);
  const spareNs = 2 * silenceNs + SPARE_PROBES * slowestNs;
  const atNs = waits.signallingNs + spareNs + phaseNs(scenario, index);
  const durationNs = atNs + waits.settleNs(failure) + spareNs;
  const flows = streams.map((flow) => ({ ...flow, startNs: 0, stopNs: durationNs }));
  const measurement = await measure(lab, { flows, events: [failEvent(scenario, failure, atNs)], durationNs });

  const { trails, hostNoise } = measurement.observations;
  const tally = new Tally(lab, failure);
  const recovered: FlowResult[] = [];
  const results = measurement.receptions.map((reception) => {
    const { flow, receiver } = reception;
    const record = recordOf(lab, measurement, reception);
    const result = flowResult(lab, measurement, record);
    const intact = record.paths[0]?.arcs ?? [];
    const last = record.losses.fates.pathOf(reception.counter.last().sequence);
    const isCut = !intact.every(surviving(failure));
    const path = result.recovered ? (last?.arcs ?? []) : loopIn(trails.get(flow.id));
    tally.add(
      { id: flow.id, from: flow.from, to: receiver },
      { delivered: result.recovered, path },
      isCut ? metricOfPath(intact) : undefined,
    );
    if (isCut && result.recovered) recovered.push(result);
    return result;
  });
  const noise = hostNoise && judgeNoise(lab, measurement, results, hostNoise);
  const result = tally.result(index, noise?.spoiled ? [] : recovered);
  return { ...result, ...(noise && { noise, timeScale: network.clock.scale }) };
}

/** A branch of the stream's tree that loops, or else no path: a lost stream has no one way that it went. */
function loopIn(trails: FlowTrails | undefined): Arc[] {
  const leaves = trails?.all().filter(({ next }) => next.length === 0) ?? [];
  return leaves.map((leaf) => leaf.steps().map(({ arc }) => arc)).find(loops) ?? [];
}
