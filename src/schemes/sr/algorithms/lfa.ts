// The schemes before TI-LFA. They need no segment list, or one tunnel, and some topologies leave them no answer.
import { distancesTo } from '../../../topology/paths.js';
import type { Arc, NodeId, Topology } from '../../../topology/topology.js';
import type { Outage } from './outage.js';
import type { Detour } from './segments.js';

/** A detour, and its cost as far as the node where it lets go of the packet. */
interface Candidate extends Detour {
  readonly reach: number;
  readonly end: NodeId;
}

/** The loop-free alternates of one switch for one failure. */
export class Alternates {
  private readonly neighbours: Candidate[];
  private tunnels?: Candidate[];

  constructor(
    private readonly outage: Outage,
    private readonly source: NodeId,
    private readonly convergedCosts?: Float64Array,
  ) {
    this.neighbours = outage.exits(source).map((via) => ({ via, segments: [], reach: via.metric, end: via.to }));
  }

  /** RFC 5286 section 3: the cheapest neighbour whose own paths avoid the failure. */
  local(destination: NodeId): Detour | undefined {
    return this.cheapest(this.neighbours, destination);
  }

  /** RFC 7490 section 5.2: failing that, a tunnel to a node in both the extended P-space and the Q-space. */
  remote(destination: NodeId): Detour | undefined {
    return this.local(destination) ?? this.cheapest((this.tunnels ??= this.findTunnels()), destination);
  }

  /** The cheapest tunnel to each node of the extended P-space, nearest first. */
  private findTunnels(): Candidate[] {
    const tunnels = this.outage.extendedPSpace(this.source).map((node): Candidate => {
      const { via } = this.local(node)!;
      return {
        via,
        segments: [{ kind: 'node', node }],
        reach: via.metric + this.outage.routing.to(node)[via.to],
        end: node,
      };
    });
    return tunnels.sort((a, b) => a.reach - b.reach);
  }

  /** The first of the cheapest. None costs less than the path after convergence, so one that costs that ends the search. */
  private cheapest(candidates: readonly Candidate[], destination: NodeId): Candidate | undefined {
    const remaining = this.outage.routing.to(destination);
    let best: Candidate | undefined;
    let lowest = Infinity;
    for (const candidate of candidates) {
      const cost = candidate.reach + remaining[candidate.end];
      if (cost >= lowest || remaining[candidate.end] >= this.outage.costThrough(candidate.end, destination)) continue;
      best = candidate;
      lowest = cost;
      if (cost === this.convergedCosts?.[destination]) break;
    }
    return best;
  }
}

/** RFC 5286, inequality 1, for one arc. It computes two trees, and no routing table. */
export function hasLoopFreeAlternate(topology: Topology, primary: Arc, destination: NodeId): boolean {
  const [toDestination, toSelf] = [distancesTo(topology, destination), distancesTo(topology, primary.from)];
  return topology
    .arcsFrom(primary.from)
    .some(({ to }) => to !== primary.to && toDestination[to] < toSelf[to] + toDestination[primary.from]);
}
