// A merge point's choice of its secondary upstream hop.
import type { Arc, NodeId } from '../../../topology/topology.js';
import {
  detourPath,
  failureOf,
  Outage,
  RepairFinder,
  type Detour,
  type Resource,
  type Routing,
} from '../../sr/algorithms/index.js';
import type { Join } from './messages.js';
import type { Domain } from './router.js';
import type { SecondaryMethod } from './settings.js';

export interface SecondaryPolicy {
  readonly method: SecondaryMethod;
  /** Node and SRLG protection fall back to link protection. */
  readonly protect: Resource;
  /** RFC 9860 section 5: paths given by hand, each from a merge point towards the source. They come before the method. */
  readonly paths?: readonly (readonly NodeId[])[];
}

export interface Secondary {
  readonly join: Join;
  /** The way to the source that the Join takes if no other Join is in its way. */
  readonly intended: readonly Arc[];
}

/** Undefined where the method has no answer. */
export function findSecondary(domain: Domain, policy: SecondaryPolicy, node: NodeId): Secondary | undefined {
  const { routing, source } = domain;
  const primary = routing.nextHops(node, source).at(0);
  const given = policy.paths?.find(([first]) => first === node);
  const detour = primary && ((given && givenDetour(routing, given, source)) ?? findDetour(domain, policy, primary));
  return (
    detour && { join: { arc: detour.via, vectors: detour.segments }, intended: detourPath(routing, detour, source) }
  );
}

/**
 * An Explicit RPF Vector for each hop after the first, but for those at the end that routing would take anyway.
 * Undefined if a hop has no link in service, or if the first has only the primary's.
 */
export function givenDetour(routing: Routing, nodes: readonly NodeId[], source: NodeId): Detour | undefined {
  const primary = routing.to(source)[nodes[0]] < Infinity ? routing.path(nodes[0], source) : [];
  const isOnPrimary = (arc: Arc): number => Number(primary.some(({ link }) => link === arc.link));
  const arcs: Arc[] = [];
  for (const [index, to] of nodes.slice(1).entries()) {
    const parallel = routing.topology.arcsBetween(nodes[index], to).filter(routing.usable);
    if (parallel.length === 0) return undefined;
    arcs.push(parallel.sort((a, b) => isOnPrimary(a) - isOnPrimary(b) || a.metric - b.metric)[0]);
  }
  const [via, ...rest] = arcs;
  if (via === primary[0]) return undefined;
  const steered = 1 + rest.findLastIndex((arc) => routing.nextHops(arc.from, source).at(0) !== arc);
  return { via, segments: rest.slice(0, steered).map((arc) => ({ kind: 'adjacency', arc })) };
}

function findDetour(domain: Domain, { method, protect }: SecondaryPolicy, primary: Arc): Detour | undefined {
  if (method === 'none') return undefined;
  if (method === 'ecmp') return equalCostDetour(domain, protect, primary);
  // A merge point that cannot write vectors is left with RFC 7431's alternates.
  const policy = { method: domain.supportsVectors(primary.from) ? method : 'lfa', protect } as const;
  return new RepairFinder(domain.routing, policy).find(primary, domain.source).detour;
}

/** RFC 7431 3.1: another equal-cost next hop, the one that diverges most from the primary. */
function equalCostDetour({ routing, source }: Domain, protect: Resource, primary: Arc): Detour | undefined {
  const { survives } = new Outage(routing, failureOf(routing.topology, primary, protect));
  const onPrimary = new Set(routing.path(primary.from, source).map((arc) => arc.to));
  const ranked = routing
    .nextHops(primary.from, source)
    .filter((via) => via !== primary)
    .map((via) => {
      const path = [via, ...routing.path(via.to, source)];
      return { via, protects: path.every(survives), shared: path.filter((arc) => onPrimary.has(arc.to)).length };
    })
    .sort((a, b) => Number(b.protects) - Number(a.protects) || a.shared - b.shared);
  return ranked.length > 0 ? { via: ranked[0].via, segments: [] } : undefined;
}
