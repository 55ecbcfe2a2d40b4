// A result that was saved without its probes' fates still gets its headline, from its outages and its timeline.
import type { FlowResult, Result } from '../results/run.js';

export function hasOutageOf({ outages, intervalMs }: FlowResult, ms: number): boolean {
  return outages.some(({ lost }) => Math.abs(lost * intervalMs - ms) < 1e-3);
}

export function hasLeft({ name, paths }: FlowResult, timeline: Result['timeline']): boolean {
  const last = timeline.findLast(
    ({ kind, text, nodes }) =>
      kind.endsWith('subscribed') && text.endsWith(` ${name}`) && nodes?.[0] === paths[0]?.at(-1),
  );
  return last?.kind === 'unsubscribed';
}

export function whyNoTime({ flows, timeline }: Result): string {
  const has = (wanted: string): boolean => timeline.some(({ kind }) => kind === wanted);
  if (!has('failed')) return 'No switchover, yet packets were lost';
  if (!has('switched') && flows.some(({ paths }) => paths.length > 0)) return 'No switchover: traffic was not rerouted';
  return has('repaired')
    ? 'No switchover time: no outage ended before the failure was repaired'
    : 'No switchover time: rerouting ended no outage';
}
