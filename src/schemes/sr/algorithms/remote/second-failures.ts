// A remote repair is planned for one trouble. It must not take traffic that TI-LFA would deliver into a second.
import type { LinkId, NodeId } from '../../../../topology/topology.js';
import { failureOf, releasePoint, steeredArcs, type Fib, type RemoteRepair, type Routing } from '../index.js';

/** The links that a remote repair can cross, on any equal-cost branch. */
function linksCrossed(routing: Routing, { detour, destination }: RemoteRepair): LinkId[] {
  const arcs = [...steeredArcs(routing, detour), ...routing.branches(releasePoint(detour), destination)];
  return arcs.map(({ link }) => link);
}

/** The repair points that a notification would now make send traffic for a live switch over a link that is down. */
export function misledPoints(fib: Fib, down: ReadonlySet<LinkId>, degraded: ReadonlySet<LinkId>): Set<NodeId> {
  const { routing } = fib;
  const { topology } = routing;
  const misled = new Set<NodeId>();
  if (down.size === 0 || down.size + degraded.size < 2) return misled;
  for (const repair of fib.remoteRepairs) {
    const { prr, resource, protects, destination } = repair;
    if (misled.has(prr) || topology.arcsFrom(destination).every(({ link }) => down.has(link))) continue;
    const avoided =
      failureOf(topology, resource, protects).links ?? topology.arcsFrom(resource.to).map(({ link }) => link);
    const isInUse = avoided.some((link) => down.has(link) || degraded.has(link));
    if (isInUse && linksCrossed(routing, repair).some((link) => down.has(link))) misled.add(prr);
  }
  return misled;
}
