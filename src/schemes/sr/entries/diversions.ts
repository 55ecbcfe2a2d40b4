// What one switch's entries in `remote_repair` say beside the path: on which notices each acts, and when it does not.
import type { Params } from '../../../p4runtime/index.js';
import type { Architecture } from '../../../targets/target.js';
import type { Arc, NodeId } from '../../../topology/topology.js';
import { failureOf, type Detour, type Fib, type RemoteRepair } from '../algorithms/index.js';
import type { Computed } from '../planning/sr-plan.js';
import { resourceId, type Slots } from './notifications.js';

/** A remote repair, and a resource whose notice switches it on. */
export interface Diversion {
  readonly notice: Arc;
  readonly repair: RemoteRepair;
}

export class Diversions {
  private readonly fib: Fib;
  private readonly links = new Map<Detour, bigint>();

  constructor(
    { fib, linkSets }: Computed,
    node: NodeId,
    private readonly slots: Slots,
    private readonly arch: Architecture,
  ) {
    this.fib = fib;
    if (arch === 'tna') return;
    // One set for all the destinations of a detour, so that they still share their entries.
    for (const repair of fib.remoteRepairsAt(node)) {
      this.links.set(repair.detour, (this.links.get(repair.detour) ?? 0n) | linkSets.crossedBy(repair));
    }
  }

  /**
   * A slot holds one notice. When links fail together, as an SRLG's or a switch's do, that of the highest number keeps
   * it, and so has to switch on the repairs of the others too.
   */
  of(primary: Arc, destination: NodeId): Diversion[] {
    const repairs = this.fib.diversions(primary, destination);
    if (repairs.length === 0) return [];
    const byNotice = new Map(repairs.map((repair) => [repair.resource, repair]));
    for (const repair of repairs.filter(({ protects }) => protects !== 'link')) {
      const { links, nodes } = failureOf(this.fib.routing.topology, repair.resource, repair.protects);
      for (const other of this.slots.sharing(primary)) {
        const failsWithIt = links?.includes(other.link) ?? nodes!.includes(other.to);
        if (failsWithIt && other.id > repair.resource.id && !byNotice.has(other)) byNotice.set(other, repair);
      }
    }
    return [...byNotice].map(([notice, repair]) => ({ notice, repair }));
  }

  /** The parameters of `divert` that only the v1model programs have room for. */
  conditions({ resource, detour }: RemoteRepair): Params {
    return this.arch === 'tna' ? {} : { about: resourceId(resource), links: this.links.get(detour)! };
  }
}
