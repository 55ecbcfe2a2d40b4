// Who hears of which resource, and by what way (draft section 4.2).
import type { Arc, NodeId } from '../../../../topology/topology.js';
import { failureOf, Outage, type Fib, type Resource, type Routing } from '../index.js';

export interface Subscription {
  readonly resource: Arc;
  /** Each repair point, with its next hops that lead to the resource. */
  readonly subscribers: ReadonlyMap<NodeId, ReadonlySet<Arc>>;
  /** The arcs that notifications take: a tree from `resource.from`. */
  readonly tree: readonly Arc[];
}

export function subscriptionsOf({ routing, policy, remoteRepairs }: Fib): Subscription[] {
  const byResource = new Map<Arc, Map<NodeId, Set<Arc>>>();
  for (const { prr, resource, destination } of remoteRepairs) {
    let subscribers = byResource.get(resource);
    if (!subscribers) byResource.set(resource, (subscribers = new Map()));
    let primaries = subscribers.get(prr);
    if (!primaries) subscribers.set(prr, (primaries = new Set()));
    for (const primary of routing.nextHops(prr, destination)) {
      if (routing.crosses(primary.to, resource, destination)) primaries.add(primary);
    }
  }
  return [...byResource].map(([resource, subscribers]) => {
    const tree = notificationTree(routing, resource, policy.protect, subscribers.keys());
    return { resource, subscribers, tree };
  });
}

/** Shortest paths that avoid all that is protected or, where there are none, at least the link. */
function notificationTree(routing: Routing, resource: Arc, protect: Resource, subscribers: Iterable<NodeId>): Arc[] {
  const { topology } = routing;
  const trees = [...new Set([protect, 'link' as const])].map((avoided) => {
    const outage = new Outage(routing, failureOf(topology, resource, avoided));
    return { survives: outage.survives, costs: outage.distancesFrom(resource.from) };
  });
  const arrivalAt = (node: NodeId): Arc => {
    const { survives, costs } = trees.find((tree) => tree.costs[node] < Infinity)!;
    const arrivals = topology.arcsFrom(node).map((arc) => topology.reverse(arc));
    return arrivals.find((arc) => survives(arc) && costs[arc.from] + arc.metric === costs[node])!;
  };

  const arrivals = new Map<NodeId, Arc>();
  for (let node of subscribers) {
    while (node !== resource.from && !arrivals.has(node)) {
      const arc = arrivalAt(node);
      arrivals.set(node, arc);
      node = arc.from;
    }
  }
  return [...arrivals.values()];
}
