// The headline of a run: what each failure did to the flows, and the longest time that the network took over one.
import { toMs } from '../../common/time.js';
import type { FailureOutcome, FlowResult } from '../../results/run.js';
import { IMPACT_ENDS, type Untimed } from '../../results/terms.js';
import { byKey } from '../../results/flow-metrics.js';
import type { Measurement } from './measure.js';
import { probeFlows } from './resolution.js';

type Impact = NonNullable<FlowResult['impacts']>[number];

export function failuresOf({ breakages, phases }: Measurement, flows: readonly FlowResult[]): FailureOutcome[] {
  const impacts = breakages.map((): Impact[] => []);
  for (const flow of probeFlows(flows)) for (const impact of flow.impacts ?? []) impacts[impact.failure].push(impact);
  return breakages.map(({ kind, label, atNs }, index) => ({
    kind,
    label,
    atMs: toMs(atNs - phases.originNs),
    switchoverMs: timeOf(impacts[index]),
    flows: byKey(IMPACT_ENDS, (end) => impacts[index].filter((impact) => impact.end === end).length),
  }));
}

/** The switchover time over all failures. */
export function switchoverMs(flows: readonly FlowResult[]): number | null {
  return timeOf(probeFlows(flows).flatMap(({ impacts = [] }) => impacts));
}

/** Why these failures give no time: the gravest end that an outage had. */
export function whyUntimed(failures: readonly FailureOutcome[]): Untimed {
  const end = (['never', 'repair', 'unseen'] as const).find((each) => failures.some(({ flows }) => flows[each] > 0));
  return end ?? (failures.some(({ kind }) => kind !== 'event') ? 'untouched' : 'noFailure');
}

/** The longest outage that rerouting ended. A time of 0 would hide outages that it did not end. */
function timeOf(impacts: readonly Impact[]): number | null {
  const rerouted = impacts.filter(({ end }) => end === 'reroute');
  const longest = rerouted.reduce((most, { outageMs }) => Math.max(most, outageMs), 0);
  return longest > 0 || (rerouted.length > 0 && rerouted.length === impacts.length) ? longest : null;
}
