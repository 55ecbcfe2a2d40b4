// How near a run on real switches came to the embedded run of the same scenario and seed.
import { MS, toMs } from '../../common/time.js';
import type { Agreement } from '../../results/bench.js';
import type { FlowResult, Result } from '../../results/run.js';
import { AGREEMENT } from '../../results/terms.js';
import { probeFlows } from '../measure/resolution.js';

/** Undefined if the host spoiled the run, since that says nothing of either target. */
export function agreementOf(real: Result, embedded: Result): Agreement | undefined {
  if (real.noise?.spoiled) return undefined;
  // Which of a matrix's flows gets the last place in a full queue is a race, which the targets need not decide alike.
  const [flows, twins] = [probeFlows(real.flows), probeFlows(embedded.flows)];
  const worst = (differences: (a: FlowResult, b: FlowResult) => number[]): number =>
    flows.reduce((most, flow, index) => Math.max(most, ...differences(flow, twins[index])), 0);
  const outageProbes = worst((a, b) => [Math.round(Math.abs(a.outageMs - b.outageMs) / a.intervalMs)]);
  const latencyMs = toMs(MS * worst(latencyDifferences));
  const recoversAlike = flows.every(({ recovered }, index) => recovered === twins[index].recovered);
  return {
    embeddedMs: embedded.switchoverMs,
    outageProbes,
    latencyMs,
    agrees: recoversAlike && outageProbes <= AGREEMENT.outageProbes && latencyMs <= AGREEMENT.latencyMs,
  };
}

/** Of the means before and after the failure, where both runs delivered a probe. */
function latencyDifferences({ latencyMs: a }: FlowResult, { latencyMs: b }: FlowResult): number[] {
  return (['before', 'after'] as const).flatMap((phase) => {
    const [one, other] = [a[phase], b[phase]];
    return one === null || other === null ? [] : [Math.abs(one - other)];
  });
}
