import type { FlowResult } from '../../results/run.js';

/** The flows that time a switchover. A matrix's flows may be far too slow for that, so they do only if they are alone. */
export function probeFlows<Flow extends { readonly demand?: boolean }>(flows: readonly Flow[]): readonly Flow[] {
  const own = flows.filter(({ demand }) => !demand);
  return own.length > 0 ? own : flows;
}

/** The time between the probes of the slowest flow that was hit, or of the slowest of all if none was. */
export function resolutionOf(flows: readonly FlowResult[], wasHit: (flow: FlowResult) => boolean): number {
  const probes = probeFlows(flows);
  const hit = probes.filter(wasHit);
  return Math.max(...(hit.length > 0 ? hit : probes).map(({ intervalMs }) => intervalMs));
}
