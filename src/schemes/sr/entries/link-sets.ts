// The links that a remote repair can cross, on any equal-cost branch, as the set of bits that alarms are held against.
import { linkBit } from '../../../controller/alarms.js';
import type { NodeId } from '../../../topology/topology.js';
import { endOf, type RemoteRepair, type Routing } from '../algorithms/index.js';

export class LinkSets {
  /** By destination and then by node. */
  private readonly toward: BigUint64Array[] = [];

  constructor(private readonly routing: Routing) {}

  crossedBy({ detour: { via, segments }, destination }: RemoteRepair): bigint {
    let links = linkBit(via.link);
    let from = via.to;
    for (const segment of segments) {
      links |= segment.kind === 'node' ? this.between(from, segment.node) : linkBit(segment.arc.link);
      from = endOf(segment);
    }
    return links | this.between(from, destination);
  }

  private between(from: NodeId, to: NodeId): bigint {
    return (this.toward[to] ??= this.setsToward(to))[from];
  }

  /** A node's set is made of its next hops', so the nearest come first. */
  private setsToward(destination: NodeId): BigUint64Array {
    const sets = new BigUint64Array(this.routing.topology.nodes.length);
    for (const node of this.routing.nearestFirst(destination)) {
      for (const { link, to } of this.routing.nextHops(node, destination)) sets[node] |= linkBit(link) | sets[to];
    }
    return sets;
  }
}
