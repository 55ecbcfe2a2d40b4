// Puts the flows' requests for bandwidth to admission control, and words its answers.
import { formatBandwidth } from '../../common/units.js';
import { Admission, type Shortfall } from './algorithms/admission.js';
import type { Layout } from './algorithms/layout.js';
import type { Flow } from '../../scenario/types.js';
import type { Topology } from '../../topology/topology.js';

export interface Reservation {
  readonly flow: Flow;
  readonly bandwidthBps: number;
  /** Undefined when the flow is admitted. */
  readonly refusal: string | undefined;
}

/** First come, first served, in the order of the file. A flow that asks for nothing reserves nothing. */
export function reserve(layout: Layout, flows: readonly Flow[]): Reservation[] {
  const admission = new Admission(layout);
  return flows.flatMap((flow) => {
    const bandwidthBps = flow.options.bandwidth;
    if (bandwidthBps === undefined) return [];
    const shortfall = admission.admit({ from: flow.from.node, to: flow.to[0].node, bandwidthBps });
    return [{ flow, bandwidthBps, refusal: shortfall && refusal(layout.wiring.topology, bandwidthBps, shortfall) }];
  });
}

function refusal(topology: Topology, bandwidthBps: number, { from, to, failure, freeBps }: Shortfall): string {
  const failed = [
    ...(failure.links ?? []).map((link) => `link ${topology.links[link].name}`),
    ...(failure.nodes ?? []).map((node) => `switch ${topology.name(node)}`),
  ];
  const when = failed.length > 0 ? ` for protection when ${failed.join(' and ')} fails` : '';
  const hop = `${topology.name(from)} to ${topology.name(to)}`;
  return `it asks for ${formatBandwidth(bandwidthBps)}, and ${hop} has only ${formatBandwidth(freeBps)} left${when}`;
}
