// One switch's forwarding entries: segment -> next hop -> path. p4/v1model/sr/protection.p4 is their other half.
import { seededRandom } from '../../../common/random.js';
import { entry, type Params, type TableEntry } from '../../../p4runtime/index.js';
import {
  releasePoint,
  type Binding,
  type Detour,
  type Fib,
  type Repair,
  type Unprotected,
} from '../algorithms/index.js';
import type { Arc, NodeId } from '../../../topology/topology.js';
import { IdAllocator } from './id-allocator.js';
import type { Dataplane, NextHopRef } from './dataplane.js';
import type { Computed, SrPlan } from '../planning/sr-plan.js';
import { Diversions } from './diversions.js';
import { resourceId, type Slots } from './notifications.js';

const ECMP_BUCKETS = 64;

/** A remote repair, as a next hop's entries have it. */
interface Diverting {
  readonly resource: number;
  readonly params: Params;
}

export class SwitchTables {
  /** The paths, next hops and groups. */
  readonly shared: IdAllocator;
  /** By destination; undefined for the switch itself and for what it cannot reach. */
  readonly nextHops: (NextHopRef | undefined)[];
  /** The switch's own segments: its adjacencies and bindings. */
  readonly adjacencies: TableEntry[];
  private readonly fib: Fib;
  private readonly dataplane: Dataplane;
  private readonly diversions: Diversions;
  private readonly refs = new Map<number, NextHopRef>();
  /** By detour, which belongs to one primary arc, or by that arc where there is none. */
  private readonly plainMembers = new Map<Detour | Arc, number>();
  private lastGroup: { readonly members: readonly number[]; readonly id: number } | undefined;
  private buckets: number[] | undefined;

  constructor(
    computed: Computed,
    { dataplane, bindings, arch }: SrPlan,
    private readonly node: NodeId,
    private readonly slots: Slots,
    previous?: SwitchTables,
  ) {
    const fib = (this.fib = computed.fib);
    const { topology } = fib.routing;
    this.dataplane = dataplane;
    this.diversions = new Diversions(computed, node, slots, arch);
    this.shared = new IdAllocator(previous?.shared);
    const hops = fib.hopsAt(node);
    this.nextHops = topology.nodes.map(({ id }) => this.toward(hops[id]));
    this.plainMembers.clear();
    this.adjacencies = [
      ...topology.arcsFrom(node).map((arc) => dataplane.adjacencySegment(arc, this.across(arc))),
      ...bindings.at(node).map((binding) => dataplane.bindingSegment(binding, this.bound(binding))),
    ];
  }

  /** The entry for a destination's node segment, if it is in reach. */
  segment(destination: NodeId): TableEntry | undefined {
    const nextHop = this.nextHops[destination];
    return nextHop && this.dataplane.nodeSegment(this.node, destination, nextHop);
  }

  *segments(): Iterable<TableEntry> {
    for (let destination = 0; destination < this.nextHops.length; destination++) {
      if (this.nextHops[destination]) yield this.segment(destination)!;
    }
  }

  private toward(hops: readonly (Repair | Unprotected)[] | undefined): NextHopRef | undefined {
    if (!hops) return undefined;
    const id = hops.length === 1 ? this.knownMember(hops[0]) : this.knownGroup(hops);
    let ref = this.refs.get(id);
    if (!ref) this.refs.set(id, (ref = { id, isGroup: hops.length > 1 }));
    return ref;
  }

  /** Destinations that are numbered alike often lie the same way. */
  private knownGroup(hops: readonly (Repair | Unprotected)[]): number {
    const members = hops.map((hop) => this.knownMember(hop));
    const last = this.lastGroup;
    if (last?.members.length === members.length && members.every((id, place) => id === last.members[place]))
      return last.id;
    this.lastGroup = { members, id: this.group(members) };
    return this.lastGroup.id;
  }

  /** Most destinations share a detour with many others. Unless a path ends at one, they share the next hop too. */
  private knownMember(hop: Repair | Unprotected): number {
    const { primary, destination, detour } = hop;
    const endsThere = primary.to === destination || (detour !== undefined && releasePoint(detour) === destination);
    if (endsThere || this.fib.diversions(primary, destination).length > 0) return this.member(hop);
    let id = this.plainMembers.get(detour ?? primary);
    if (id === undefined) this.plainMembers.set(detour ?? primary, (id = this.member(hop)));
    return id;
  }

  private member(hop: Repair | Unprotected): number {
    const { primary, destination } = hop;
    const backup = this.backup(hop);
    const diversions = this.diversions.of(primary, destination).map(({ notice, repair }) => ({
      resource: resourceId(notice),
      params: {
        port: repair.detour.via.port,
        path: this.path(repair.detour, destination, this.fib.weight(repair)),
        ...this.diversions.conditions(repair),
      },
    }));
    return this.nextHop(primary, destination, backup, diversions);
  }

  private backup(hop: Repair | Unprotected): number | undefined {
    return hop.detour && this.path(hop.detour, hop.destination, this.fib.weight(hop));
  }

  private bound(binding: Binding): number {
    return this.nextHop(binding.arc, binding.target, this.backup(this.fib.binding(binding)), []);
  }

  /** An adjacency keeps its segment when its link is out of service: the repair then carries it for good. */
  private across(arc: Arc): number {
    const repair = this.fib.adjacency(arc);
    if (!repair.detour) return this.nextHop(arc, arc.to, undefined, []);
    const detour = this.dataplane.adjacencyDetour(this.fib.routing, repair.detour, arc.to);
    return this.nextHop(arc, arc.to, detour && this.path(detour, arc.to, this.fib.weight(repair)), []);
  }

  /** With no repair, the primary path is its own backup: its link may be only waiting to be restored. */
  private nextHop(arc: Arc, target: NodeId, repair: number | undefined, diversions: readonly Diverting[]): number {
    const { port } = arc;
    const primary = this.path({ via: arc, segments: [] }, target, 0);
    const backup = repair ?? primary;
    const slot = this.slots.of(arc);
    let key = `next hop ${primary} ${backup} ${slot}`;
    for (const { resource, params } of diversions) key += ` ${resource}:${Object.values(params).join()}`;
    return this.shared.idOf(key, (id) => [
      entry('next_hop', { id }, 'use', { port, primary, backup, slot }),
      ...diversions.map(({ resource, params }) => entry('remote_repair', { next_hop: id, resource }, 'divert', params)),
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
      (this.buckets ??= shuffledBuckets(this.node)).map((bucket, turn) =>
        entry('ecmp', { group, bucket }, 'choose', { member: members[turn % members.length] }),
      ),
    );
  }
}

/** Each switch deals the buckets in its own order. Otherwise flows that one sent left would all go left at the next. */
function shuffledBuckets(node: NodeId): number[] {
  const random = seededRandom(node);
  const [buckets, ranks] = [[] as number[], new Float64Array(ECMP_BUCKETS)];
  // Each goes in by its random rank. For so few, that is quicker than a sort that calls a function.
  for (let bucket = 0; bucket < ECMP_BUCKETS; bucket++) {
    ranks[bucket] = random();
    let place = bucket;
    for (; place > 0 && ranks[buckets[place - 1]] > ranks[bucket]; place--) buckets[place] = buckets[place - 1];
    buckets[place] = bucket;
  }
  return buckets;
}
