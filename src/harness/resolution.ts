import type { FlowResult } from '../results/run.js';

/** The time between the probes of the slowest flow that was hit, or of the slowest of all if none was. */
export function resolutionOf(flows: readonly FlowResult[], wasHit: (flow: FlowResult) => boolean): number {
  const hit = flows.filter(wasHit);
  return Math.max(...(hit.length > 0 ? hit : flows).map(({ intervalMs }) => intervalMs));
}
