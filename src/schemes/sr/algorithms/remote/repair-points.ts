// Points of remote repair and their backups (draft sections 4.1 and 4.3).
import { MinHeap } from '../../../../common/heap.js';
import type { Arc, NodeId } from '../../../../topology/topology.js';
import {
  failureOf,
  Outage,
  PostConvergence,
  RepairFinder,
  steeredArcs,
  steersThrough,
  type Detour,
  type RemoteRepair,
  type Repair,
  type RepairPolicy,
  type Resource,
  type Routing,
} from '../index.js';

/** The remote repairs that end every hairpin which the deployed switches can end. */
export function findRemoteRepairs(
  routing: Routing,
  policy: RepairPolicy,
  isDeployed: (node: NodeId) => boolean = () => true,
): RemoteRepair[] {
  const finder = new RepairFinder(routing, policy);
  const repairs: RemoteRepair[] = [];
  for (const resource of routing.topology.arcs.filter(({ from }) => isDeployed(from))) {
    const search = new RepairPointSearch(routing, resource, policy, isDeployed);
    for (const destination of routing.destinationsBy(resource)) {
      const local = finder.find(resource, destination);
      // A plain LFA is never upstream (section 3.1).
      if (!local.detour || local.detour.segments.length === 0) continue;
      for (const repair of search.repairsFor(local)) repairs.push(repair);
    }
  }
  return repairs;
}

/** The search for one resource. Destinations share its backups. */
class RepairPointSearch {
  private readonly converged: Partial<Record<Resource, Map<NodeId, PostConvergence>>> = {};
  private readonly upstream = new Map<Detour, NodeId[]>();
  private readonly candidates = new MinHeap<NodeId>();
  /** For each node, the last destination for which it was found upstream, plus 1. */
  private readonly seenFor: Int32Array;

  constructor(
    private readonly routing: Routing,
    private readonly resource: Arc,
    private readonly policy: RepairPolicy,
    private readonly isDeployed: (node: NodeId) => boolean,
  ) {
    this.seenFor = new Int32Array(routing.topology.nodes.length);
  }

  /**
   * Takes the candidates nearest first. One becomes a repair point only if its own traffic would still come back to
   * it, given those chosen so far. So none can be left out, and the nearest is the only one whenever that is enough.
   */
  repairsFor({ destination, protects, detour: local }: Repair): RemoteRepair[] {
    const distances = this.routing.to(destination);
    const detours = new Map<NodeId, Detour>();
    const { candidates, seenFor, resource } = this;
    const remaining = resource.metric + distances[resource.to];
    const toResource = this.routing.to(resource.from);
    seenFor[resource.from] = destination + 1;
    const install = (node: NodeId, detour: Detour): void => {
      detours.set(node, detour);
      for (const visited of this.upstreamOn(detour)) {
        if (seenFor[visited] === destination + 1 || toResource[visited] + remaining !== distances[visited]) continue;
        seenFor[visited] = destination + 1;
        if (this.isDeployed(visited)) candidates.push(distances[visited], visited);
      }
    };

    const repairs: RemoteRepair[] = [];
    install(this.resource.from, local);
    while (candidates.size > 0) {
      const prr = candidates.pop();
      if (!this.comesBack(prr, destination, detours)) continue;
      const converged = this.convergedFrom(prr, protects);
      const detour = converged.detourTo(destination)!;
      if (detour.segments.length > (this.policy.maxSegments ?? Infinity)) continue;
      repairs.push({ prr, resource: this.resource, destination, protects, detour, cost: converged.costs[destination] });
      install(prr, detour);
    }
    return repairs;
  }

  /** Whether some branch from `source` meets a repairing switch whose detour leads through `source` again. */
  private comesBack(source: NodeId, destination: NodeId, detours: ReadonlyMap<NodeId, Detour>): boolean {
    const reached = new Set([source]);
    for (const node of reached) {
      const detour = detours.get(node);
      if (detour && steersThrough(this.routing, detour, source)) return true;
      if (detour) continue;
      for (const { to } of this.routing.nextHops(node, destination)) {
        if (this.routing.crosses(to, this.resource, destination)) reached.add(to);
      }
    }
    return false;
  }

  /**
   * The nodes on a detour that reach the resource's far end across it. Once a detour lets go of a packet it is in the
   * Q-space, and no node there is upstream of the resource.
   */
  private upstreamOn(detour: Detour): NodeId[] {
    let nodes = this.upstream.get(detour);
    if (nodes) return nodes;
    const { routing, resource } = this;
    const [toNear, toFar] = [routing.to(resource.from), routing.to(resource.to)];
    this.upstream.set(detour, (nodes = []));
    for (const { to } of steeredArcs(routing, detour)) if (toNear[to] + resource.metric === toFar[to]) nodes.push(to);
    return nodes;
  }

  private convergedFrom(prr: NodeId, protects: Resource): PostConvergence {
    const known = (this.converged[protects] ??= new Map());
    let converged = known.get(prr);
    if (!converged) {
      const outage = new Outage(this.routing, failureOf(this.routing.topology, this.resource, protects));
      known.set(prr, (converged = new PostConvergence(outage, prr)));
    }
    return converged;
  }
}
