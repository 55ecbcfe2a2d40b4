// Points of remote repair and their backups (draft sections 4.1 and 4.3).
import { MinHeap } from '../../../../common/heap.js';
import type { Arc, NodeId } from '../../../../topology/topology.js';
import {
  failureOf,
  Outage,
  PostConvergence,
  RepairFinder,
  steeredArcs,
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
  return routing.topology.arcs
    .filter((resource) => isDeployed(resource.from))
    .flatMap((resource) => {
      const search = new RepairPointSearch(routing, resource, policy, isDeployed);
      return routing.destinationsBy(resource).flatMap((destination) => {
        const local = finder.find(resource, destination);
        // A plain LFA is never upstream (section 3.1).
        return local.detour && local.detour.segments.length > 0 ? search.repairsFor(local) : [];
      });
    });
}

/** The search for one resource. Destinations share its backups. */
class RepairPointSearch {
  private readonly converged = new Map<string, PostConvergence>();
  private readonly visits = new Map<Detour, Set<NodeId>>();

  constructor(
    private readonly routing: Routing,
    private readonly resource: Arc,
    private readonly policy: RepairPolicy,
    private readonly isDeployed: (node: NodeId) => boolean,
  ) {}

  /**
   * Takes the candidates nearest first. One becomes a repair point only if its own traffic would still come back to
   * it, given those chosen so far. So none can be left out, and the nearest is the only one whenever that is enough.
   */
  repairsFor({ destination, protects, detour: local }: Repair): RemoteRepair[] {
    const distances = this.routing.to(destination);
    const detours = new Map<NodeId, Detour>();
    const candidates = new MinHeap<NodeId>();
    const seen = new Set([this.resource.from]);
    const install = (node: NodeId, detour: Detour): void => {
      detours.set(node, detour);
      for (const visited of this.visitedBy(detour)) {
        if (seen.has(visited) || !this.routing.crosses(visited, this.resource, destination)) continue;
        seen.add(visited);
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
      if (detour && this.visitedBy(detour).has(source)) return true;
      if (detour) continue;
      for (const { to } of this.routing.nextHops(node, destination)) {
        if (this.routing.crosses(to, this.resource, destination)) reached.add(to);
      }
    }
    return false;
  }

  /** Once a detour lets go of a packet it is in the Q-space, and no node there is upstream of the resource. */
  private visitedBy(detour: Detour): Set<NodeId> {
    let nodes = this.visits.get(detour);
    if (!nodes) this.visits.set(detour, (nodes = new Set(steeredArcs(this.routing, detour).map((arc) => arc.to))));
    return nodes;
  }

  private convergedFrom(prr: NodeId, protects: Resource): PostConvergence {
    const key = `${prr} ${protects}`;
    let converged = this.converged.get(key);
    if (!converged) {
      const outage = new Outage(this.routing, failureOf(this.routing.topology, this.resource, protects));
      this.converged.set(key, (converged = new PostConvergence(outage, prr)));
    }
    return converged;
  }
}
