// Whether the scenario's expectations held.
import { MS, toMs } from '../../common/time.js';
import type { Scenario } from '../../scenario/types.js';
import type { ExpectationResult, FlowResult } from '../../results/run.js';

export function checkExpectations(scenario: Scenario, flows: readonly FlowResult[]): ExpectationResult[] {
  return scenario.expect.flatMap(({ flow: id, maxLost, maxOutageNs, maxGapNs, maxDuplicated }) => {
    const limits = [
      ['lost', maxLost],
      ['outageMs', maxOutageNs === undefined ? undefined : toMs(maxOutageNs)],
      ['maxGapMs', maxGapNs === undefined ? undefined : toMs(maxGapNs)],
      ['duplicated', maxDuplicated],
    ] as const;
    const concerned = flows.filter(({ name }) => id === undefined || name === scenario.flows[id].name);
    return concerned.flatMap((flow) =>
      limits.flatMap(([measure, limit]) => {
        const actual = measure === 'maxGapMs' ? silenceMs(flow) : flow[measure];
        return limit === undefined ? [] : [{ flow: flow.name, measure, limit, actual, met: actual <= limit }];
      }),
    );
  });
}

/** A flow that never comes back has no arrival to end its last gap, and must not pass for that. */
function silenceMs({ maxGapMs, recovered, absent, outages, intervalMs }: FlowResult): number {
  const lastMs = recovered || absent ? 0 : toMs((outages.at(-1)?.lost ?? 0) * intervalMs * MS);
  return Math.max(maxGapMs ?? 0, lastMs);
}
