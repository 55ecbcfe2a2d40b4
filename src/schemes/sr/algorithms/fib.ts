import type { Arc, NodeId } from '../../../topology/topology.js';
import { RepairFinder, type Repair, type RepairPolicy, type Resource, type Unprotected } from './repairs.js';
import type { Routing } from './routing.js';
import type { Binding, Detour } from './segments.js';

/** A packet is not repaired again once its count has come to this. p4/shared/sr/headers.p4 agrees. */
export const MAX_REPAIRS = 2;

/** What a point of remote repair, `prr`, does with a destination's traffic when told of trouble on `resource`. */
export interface RemoteRepair {
  readonly prr: NodeId;
  /** It leaves the switch that sends the notifications. */
  readonly resource: Arc;
  readonly destination: NodeId;
  readonly protects: Resource;
  readonly detour: Detour;
  readonly cost: number;
}

/** Every switch's next hops and backups, for one state of the topology. Local repairs are found on first use. */
export class Fib {
  private readonly finder: RepairFinder;
  private readonly adjacencyFinder: RepairFinder;
  /** By switch and then by destination. */
  private readonly local: (Repair | Unprotected)[][][] = [];
  private readonly remote: RemoteRepair[][][] = [];

  constructor(
    readonly routing: Routing,
    readonly policy: RepairPolicy,
    readonly remoteRepairs: readonly RemoteRepair[] = [],
  ) {
    this.finder = new RepairFinder(routing, policy);
    // An adjacency segment must reach its neighbour, so node protection means nothing for it.
    this.adjacencyFinder =
      policy.protect === 'node' ? new RepairFinder(routing, { ...policy, protect: 'link' }) : this.finder;
    for (const repair of remoteRepairs) ((this.remote[repair.prr] ??= [])[repair.destination] ??= []).push(repair);
  }

  /** One for each equal-cost next hop. */
  hops(node: NodeId, destination: NodeId): readonly (Repair | Unprotected)[] {
    return (this.local[node] ??= this.hopsByDestination(node))[destination] ?? [];
  }

  /** A switch's `hops` by destination, without keeping them: a large network's would fill the memory. */
  hopsAt(node: NodeId): readonly (readonly (Repair | Unprotected)[] | undefined)[] {
    return this.local[node] ?? this.hopsByDestination(node);
  }

  /** Those of every switch, or of one. */
  *allHops(only?: NodeId): Generator<Repair | Unprotected> {
    const { nodes } = this.routing.topology;
    for (const plr of only === undefined ? nodes : [nodes[only]]) {
      for (const hops of this.hopsAt(plr.id)) if (hops) yield* hops;
    }
  }

  /** RFC 9855 section 6.2: an adjacency segment is repaired by another way to the same neighbour. */
  adjacency(arc: Arc): Repair | Unprotected {
    return this.adjacencyFinder.find(arc, arc.to);
  }

  /** A binding is repaired as any traffic to its target would be, had it been about to take that link. */
  binding({ arc, target }: Pick<Binding, 'arc' | 'target'>): Repair | Unprotected {
    return this.finder.find(arc, target);
  }

  remoteRepairsAt(prr: NodeId): RemoteRepair[] {
    return this.remote[prr]?.flat() ?? [];
  }

  /** The remote repairs that can replace one next hop. A next hop that cannot lead to the trouble keeps its traffic. */
  diversions(primary: Arc, destination: NodeId): readonly RemoteRepair[] {
    const repairs = this.remote[primary.from]?.[destination];
    return repairs?.filter(({ resource }) => this.routing.crosses(primary.to, resource, destination)) ?? [];
  }

  /**
   * What a repair adds to a packet's count. One that had to fall back from node protection is the last: if the node
   * is what failed, its other neighbours would only pass the packet round it. A remote repair is never the last,
   * since it also moves packets that would have met no failure.
   */
  weight(repair: Repair | RemoteRepair): number {
    return this.policy.protect === 'node' && repair.protects === 'link' && !('prr' in repair) ? MAX_REPAIRS : 1;
  }

  private hopsByDestination(node: NodeId): (Repair | Unprotected)[][] {
    const hops = new Array<(Repair | Unprotected)[]>(this.routing.topology.nodes.length);
    for (const hop of this.finder.at(node)) {
      const others = hops[hop.destination];
      if (others) others.push(hop);
      else hops[hop.destination] = [hop];
    }
    return hops;
  }
}
