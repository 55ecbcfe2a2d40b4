// What a flow with an explicit list would not survive. The coverage of next hops does not show it.
import type { Flow } from '../../../scenario/types.js';
import type { Failure } from '../../../topology/paths.js';
import type { NodeId } from '../../../topology/topology.js';
import { endOf, failureOf, Forecast, survives } from '../algorithms/index.js';
import type { SrPlan } from './sr-plan.js';

export type Gap = ({ readonly link: string } | { readonly node: string }) & {
  readonly flow: string;
  readonly reason: string;
};

/** Each link on a list's way that it cannot do without and, under node protection, each switch. */
export function listGaps(plan: SrPlan): Gap[] {
  return plan.scenario.flows.flatMap((flow) => (flow.options.segments ? gapsOf(plan, flow) : []));
}

function gapsOf({ scenario: { topology }, policy, intact, flowSegments }: SrPlan, flow: Flow): Gap[] {
  const segments = flowSegments[flow.id];
  const usual = new Forecast(intact.fib, {});
  usual.send(flow.from.node, segments, 1);
  const arcs = [...usual.loads.keys()].map((arc) => topology.arcs[arc]);
  const isLostBy = (failure: Failure): boolean => !survives(intact.fib, flow.from.node, segments, failure);

  const lostLinks = arcs.filter((arc) =>
    isLostBy(failureOf(topology, arc, policy.protect === 'srlg' ? 'srlg' : 'link')),
  );
  const links = [...new Set(lostLinks.map(({ link }) => topology.links[link].name))];
  const isTransit = (node: NodeId): boolean => node !== flow.from.node && node !== flow.to[0].node;
  const nodes = policy.protect === 'node' ? [...new Set(arcs.map(({ to }) => to))].filter(isTransit) : [];
  const named = new Set(segments.map(endOf));
  return [
    ...links.map((link) => ({ flow: flow.name, link, reason: 'no repair leads round it' })),
    ...nodes
      .filter((node) => isLostBy({ nodes: [node] }))
      .map((node) => ({
        flow: flow.name,
        node: topology.name(node),
        reason: named.has(node) ? 'a segment of the list ends there' : 'no repair leads round it',
      })),
  ];
}
