// Where the installed tables would send traffic under a failure. Plans use it to make promises and to warn.
// Results never do: they are counted from packets.
import { MinHeap } from '../../../common/heap.js';
import { surviving, type ArcFilter, type Failure } from '../../../topology/paths.js';
import type { Arc, ArcId, NodeId } from '../../../topology/topology.js';
import { MAX_REPAIRS, type Fib, type RemoteRepair } from './fib.js';
import type { Repair, Unprotected } from './repairs.js';
import { endOf, releasePoint, type Segment } from './segments.js';

/** A segment starts with a TTL of 255, and a switch drops what it would send on with 0. */
export const MAX_HOPS = 254;

/** Some traffic on its way along one segment. */
interface Stream {
  readonly rate: number;
  readonly hops: number;
  readonly repairs: number;
}

export class Forecast {
  /** The rate on each arc. ECMP is taken to split evenly. */
  readonly loads = new Map<ArcId, number>();
  /** Whether any branch ends in a drop. */
  drops = false;
  private readonly isUp: ArcFilter;

  constructor(
    private readonly fib: Fib,
    private readonly failure: Failure,
    /** `some` explores both outcomes at each repair point. Its loads mean nothing. */
    private readonly notified: 'all' | 'some' = 'all',
  ) {
    this.isUp = surviving(failure);
  }

  /** Adds traffic that follows a whole segment list. */
  send(from: NodeId, segments: readonly Segment[], rate: number, repairs = 0): void {
    const stream = { rate, hops: 0, repairs };
    let node = from;
    for (const segment of segments) {
      const start = node;
      node = endOf(segment);
      if (segment.kind === 'node') this.spread(start, node, stream);
      else if (!this.cross(segment.arc, rate)) {
        const repair = segment.binding ? this.fib.binding(segment.binding) : this.fib.adjacency(segment.arc);
        this.repair(repair, stream);
        node = repair.destination;
      }
    }
  }

  /** Along every equal-cost path, furthest node first, so that streams which meet go on as one. */
  private spread(from: NodeId, to: NodeId, start: Stream): void {
    const distances = this.fib.routing.to(to);
    const streams = new Map([[from, start]]);
    const waiting = new MinHeap<NodeId>();
    waiting.push(-distances[from], from);
    while (waiting.size > 0) {
      const node = waiting.pop();
      if (node === to) return;
      const { rate, hops, repairs } = streams.get(node)!;
      const primaries = this.fib.routing.nextHops(node, to);
      if (primaries.length === 0 || hops >= MAX_HOPS) this.drops = true;
      for (const primary of primaries) {
        const share = { rate: rate / primaries.length, hops: hops + 1, repairs };
        if (!this.forward(primary, to, share)) continue;
        const met = streams.get(primary.to);
        if (!met) waiting.push(-distances[primary.to], primary.to);
        streams.set(
          primary.to,
          met ? { rate: met.rate + share.rate, hops: Math.max(met.hops, share.hops), repairs } : share,
        );
      }
    }
  }

  /** The choice that p4/v1model/sr/protection.p4 makes. Says whether the stream goes on by the primary arc. */
  private forward(primary: Arc, destination: NodeId, stream: Stream): boolean {
    const diversions = stream.repairs === 0 ? this.fib.diversions(primary, destination) : [];
    for (const diversion of diversions) {
      if (this.isUp(diversion.resource) || this.failure.nodes?.includes(diversion.resource.from)) continue;
      if (!this.isUp(diversion.detour.via)) {
        this.drops ||= !this.isUp(primary);
        continue;
      }
      this.repair(diversion, stream);
      if (this.notified === 'all') return false;
    }
    if (this.cross(primary, stream.rate)) return true;
    this.repair(
      this.fib.hops(primary.from, destination).find((hop) => hop.primary === primary)!,
      stream,
    );
    return false;
  }

  private repair(repair: Repair | RemoteRepair | Unprotected, { rate, hops, repairs }: Stream): void {
    if (!repair.detour || repairs >= MAX_REPAIRS || !this.cross(repair.detour.via, rate)) {
      this.drops = true;
      return;
    }
    const counted = repairs + this.fib.weight(repair);
    this.send(repair.detour.via.to, repair.detour.segments, rate, counted);
    this.spread(releasePoint(repair.detour), repair.destination, { rate, hops, repairs: counted });
  }

  private cross(arc: Arc, rate: number): boolean {
    if (!this.isUp(arc)) return false;
    this.loads.set(arc.id, (this.loads.get(arc.id) ?? 0) + rate);
    return true;
  }
}

/** Whether traffic to a switch, or along a list, gets through a failure on every branch, whichever notices arrive. */
export function survives(fib: Fib, from: NodeId, way: NodeId | readonly Segment[], failure: Failure): boolean {
  const segments: readonly Segment[] = typeof way === 'number' ? [{ kind: 'node', node: way }] : way;
  const to = segments.length === 0 ? from : endOf(segments[segments.length - 1]);
  if (failure.nodes?.includes(from) || failure.nodes?.includes(to)) return false;
  const forecast = new Forecast(fib, failure, 'some');
  forecast.send(from, segments, 1);
  return !forecast.drops;
}
