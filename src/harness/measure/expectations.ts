// Whether the scenario's expectations held.
import { toMs } from '../../common/time.js';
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
        const actual = flow[measure] ?? 0;
        return limit === undefined ? [] : [{ flow: flow.name, measure, limit, actual, met: actual <= limit }];
      }),
    );
  });
}
