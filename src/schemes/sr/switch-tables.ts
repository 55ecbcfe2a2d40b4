// One switch's forwarding entries: segment -> next hop -> path. p4/v1model/sr/protection.p4 is their other half.
import { seededRandom } from '../../common/random.js';
import { entry, type TableEntry } from '../../p4runtime/index.js';
import { releasePoint, type Detour, type Fib, type Repair, type Unprotected } from './algorithms/index.js';
import type { Arc, NodeId } from '../../topology/topology.js';
import { IdAllocator } from './id-allocator.js';
import type { Dataplane, NextHopRef } from './dataplane.js';
import { resourceId, type Slots } from './notifications.js';

const ECMP_BUCKETS = 64;
const NO_PATH = 0;

/** A remote repair, as a next hop's entries have it. */
interface Diversion {
  readonly resource: number;
  readonly port: number;
  readonly path: number;
}

export class SwitchTables {
  /** The paths, next hops and groups. */
  readonly shared: IdAllocator;
  /** By destination; undefined for the switch itself and for what it cannot reach. */
  readonly nextHops: (NextHopRef | undefined)[];
  readonly adjacencies: TableEntry[];
  private readonly refs = new Map<number, NextHopRef>();

  constructor(
    private readonly fib: Fib,
    private readonly dataplane: Dataplane,
    private readonly node: NodeId,
    private readonly slots: Slots,
    previous?: SwitchTables,
  ) {
    const { topology } = fib.routing;
    this.shared = new IdAllocator(previous?.shared);
    this.nextHops = topology.nodes.map(({ id }) => this.toward(id));
    this.adjacencies = topology.arcsFrom(node).map((arc) => dataplane.adjacencySegment(arc, this.across(arc)));
  }

  /** The entry for a destination's node segment, if it is in reach. */
  segment(destination: NodeId): TableEntry | undefined {
    const nextHop = this.nextHops[destination];
    return nextHop && this.dataplane.nodeSegment(this.node, destination, nextHop);
  }

  private toward(destination: NodeId): NextHopRef | undefined {
    const members = this.fib.hops(this.node, destination).map((hop) => this.member(hop));
    if (members.length === 0) return undefined;
    const id = members.length === 1 ? members[0] : this.group(members);
    if (!this.refs.has(id)) this.refs.set(id, { id, isGroup: members.length > 1 });
    return this.refs.get(id);
  }

  private member(hop: Repair | Unprotected): number {
    const { primary, destination } = hop;
    const backup = hop.detour ? this.path(hop.detour, destination, this.fib.weight(hop)) : NO_PATH;
    const diversions = this.fib.diversions(primary, destination).map((repair) => ({
      resource: resourceId(repair.resource),
      port: repair.detour.via.port,
      path: this.path(repair.detour, destination, this.fib.weight(repair)),
    }));
    return this.nextHop(primary, destination, backup, diversions);
  }

  /** An adjacency keeps its segment when its link is out of service: the repair then carries it for good. */
  private across(arc: Arc): number {
    const repair = this.fib.adjacency(arc);
    if (!repair.detour) return this.nextHop(arc, arc.to, NO_PATH, []);
    const detour = this.dataplane.adjacencyDetour(this.fib.routing, repair.detour, arc.to);
    return this.nextHop(arc, arc.to, detour ? this.path(detour, arc.to, this.fib.weight(repair)) : NO_PATH, []);
  }

  private nextHop(arc: Arc, target: NodeId, backup: number, diversions: readonly Diversion[]): number {
    const { port } = arc;
    const primary = this.path({ via: arc, segments: [] }, target, 0);
    const slot = this.slots.of(arc);
    let key = `next hop ${primary} ${backup} ${slot}`;
    for (const { resource, path } of diversions) key += ` ${resource}:${path}`;
    return this.shared.idOf(key, (id) => [
      entry('next_hop', { id }, 'use', { port, primary, backup, slot }),
      ...diversions.map(({ resource, ...params }) =>
        entry('remote_repair', { next_hop: id, resource }, 'divert', params),
      ),
    ]);
  }

  /** Of the target, a path depends only on whether it ends there. */
  private path(detour: Detour, target: NodeId, repairs: number): number {
    const { via, segments } = detour;
    let key = `path ${via.id} ${repairs} ${releasePoint(detour) === target}`;
    for (const segment of segments) key += segment.kind === 'node' ? ` n${segment.node}` : ` a${segment.arc.id}`;
    return this.shared.idOf(key, (id) => {
      const { action, params } = this.dataplane.path({ via, segments, target, repairs });
      return [entry('path', { id }, action, params)];
    });
  }

  private group(members: readonly number[]): number {
    return this.shared.idOf(`group ${members.join()}`, (group) =>
      shuffledBuckets(this.node).map((bucket, turn) =>
        entry('ecmp', { group, bucket }, 'choose', { member: members[turn % members.length] }),
      ),
    );
  }
}

/** Each switch deals the buckets in its own order. Otherwise flows that one sent left would all go left at the next. */
function shuffledBuckets(node: NodeId): number[] {
  const random = seededRandom(node);
  return Array.from({ length: ECMP_BUCKETS }, (_, bucket) => ({ bucket, rank: random() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ bucket }) => bucket);
}
