// What a run's figures amount to: its switchover time, and whether the scenario's expectations held.
import { toMs } from '../common/time.js';
import type { Scenario } from '../scenario/types.js';
import type { ExpectationResult, FlowResult, TimelineEntry } from '../results/run.js';

/**
 * The longest outage that the network ended by itself. One that lasts to the end of the run, or until the failure is
 * repaired, is no switchover. It is 0 when something broke and nothing was lost.
 */
export function switchoverMs(flows: readonly FlowResult[], timeline: readonly TimelineEntry[]): number | null {
  const disturbance = timeline.find(({ kind }) => ['failed', 'degraded', 'left', 'event'].includes(kind));
  if (!disturbance) return null;
  const repairs = timeline.filter(({ kind }) => kind === 'repaired').map(({ atMs }) => atMs);
  let longest: number | null = null;
  for (const flow of flows) {
    const ended = flow.outages.filter((outage, index) => {
      const endMs = outage.startMs + outage.lost * flow.intervalMs;
      const inFlightMs = (flow.latencyMs.before ?? 0) + flow.intervalMs;
      const lastsToTheEnd = !flow.recovered && index === flow.outages.length - 1;
      const lastsToRepair = repairs.some(
        (atMs) => outage.startMs < atMs && atMs <= endMs + inFlightMs - flow.intervalMs,
      );
      return endMs + inFlightMs > disturbance.atMs && !lastsToTheEnd && !lastsToRepair;
    });
    for (const { lost } of ended) longest = Math.max(longest ?? 0, toMs(lost * flow.intervalMs * 1e6));
  }
  return longest ?? (flows.length > 0 && flows.every((flow) => flow.lost === 0) ? 0 : null);
}

export function checkExpectations(scenario: Scenario, flows: readonly FlowResult[]): ExpectationResult[] {
  return scenario.expect.flatMap(({ flow: id, maxLost, maxOutageNs, maxDuplicated }) => {
    const limits = [
      ['lost', maxLost],
      ['outageMs', maxOutageNs === undefined ? undefined : toMs(maxOutageNs)],
      ['duplicated', maxDuplicated],
    ] as const;
    const concerned = flows.filter(({ name }) => id === undefined || name === scenario.flows[id].name);
    return concerned.flatMap((flow) =>
      limits.flatMap(([measure, limit]) =>
        limit === undefined
          ? []
          : [{ flow: flow.name, measure, limit, actual: flow[measure], met: flow[measure] <= limit }],
      ),
    );
  });
}
