// How big a flow's packets are on each link of its primary paths and of their repairs.
import { LABEL_BYTES, mtuWarnings, type Crossing, type Way } from '../../../controller/mtu.js';
import type { Flow } from '../../../scenario/types.js';
import type { Arc, NodeId } from '../../../topology/topology.js';
import { endOf, releasePoint, type Detour, type Segment } from '../algorithms/index.js';
import type { SrPlan } from './sr-plan.js';

/** An IPv6 header, and the fixed part of a segment routing header (RFC 8754 section 2). */
const ENCAPSULATION_BYTES = 40 + 8;
const SID_BYTES = 16;

/** The arcs that one segment of a list can take. */
interface Leg {
  readonly segment: Segment;
  readonly arcs: readonly Arc[];
  /** The segments after it. */
  readonly rest: readonly Segment[];
}

export function srMtuWarnings(plan: SrPlan): string[] {
  return mtuWarnings(plan.scenario, (flow) => new Sizes(plan, flow).ways());
}

class Sizes {
  private readonly isSrv6: boolean;
  private readonly segments: readonly Segment[];
  /** What SRv6 adds at the first switch, and keeps to the last. */
  private readonly outerBytes: number;

  constructor(
    private readonly plan: SrPlan,
    private readonly flow: Flow,
  ) {
    this.isSrv6 = plan.scenario.dataplane === 'srv6';
    const segments = (this.segments = plan.flowSegments[flow.id]);
    const steering = segments.at(-1)?.kind === 'node' ? segments.slice(0, -1) : segments;
    this.outerBytes = this.isSrv6 ? ENCAPSULATION_BYTES + this.listBytes(flow.from.node, steering) + SID_BYTES : 0;
  }

  ways(): Way[] {
    const legs = this.legsOf(this.flow.from.node, this.segments);
    const crossings = this.isSrv6 ? constant(legs, this.outerBytes) : this.labelled(legs, 0);
    const repairs = legs.flatMap((leg) => leg.arcs.flatMap((arc) => this.repairsAt(arc, leg)));
    return [{ name: 'its primary path', crossings }, ...repairs];
  }

  private repairsAt(arc: Arc, { segment, rest }: Leg): Way[] {
    const { intact, dataplane, scenario } = this.plan;
    const { fib } = intact;
    const way = (detour: Detour | undefined, failed: Arc, target: NodeId): Way[] => {
      const name = `${scenario.topology.name(arc.from)}'s repair of link ${scenario.topology.links[failed.link].name}`;
      return detour ? [{ name, crossings: this.detourCrossings(detour, target, rest) }] : [];
    };
    if (segment.kind === 'adjacency') {
      const { detour } = fib.adjacency(arc);
      return way(detour && dataplane.adjacencyDetour(fib.routing, detour, arc.to), arc, arc.to);
    }
    const local = fib.hops(arc.from, segment.node).find(({ primary }) => primary === arc);
    return [
      ...way(local?.detour, arc, segment.node),
      ...fib.diversions(arc, segment.node).flatMap(({ detour, resource }) => way(detour, resource, segment.node)),
    ];
  }

  private detourCrossings(detour: Detour, target: NodeId, rest: readonly Segment[]): Crossing[] {
    const { via, segments } = detour;
    const onward: Segment[] = releasePoint(detour) === target ? [] : [{ kind: 'node', node: target }];
    const whole = [...segments, ...onward];
    const legs = this.legsOf(via.to, whole);
    if (!this.isSrv6) {
      const below = this.listBytes(target, rest);
      return [{ arc: via, addedBytes: below + this.listBytes(via.to, whole) }, ...this.labelled(legs, below)];
    }
    // A repair is one more encapsulation. If its last segment is an adjacency, it is removed before that link.
    const wrapped =
      this.outerBytes + (segments.length === 0 ? 0 : ENCAPSULATION_BYTES + this.listBytes(via.to, segments));
    const inside = segments.length - (segments.at(-1)?.kind === 'adjacency' ? 1 : 0);
    return [
      { arc: via, addedBytes: wrapped },
      ...constant(legs.slice(0, inside), wrapped),
      ...constant(legs.slice(inside), this.outerBytes),
    ];
  }

  /** The switch before a segment's end pops its label. */
  private labelled(legs: readonly Leg[], belowBytes: number): Crossing[] {
    return legs.flatMap(({ segment, arcs, rest }) => {
      const popped = belowBytes + this.listBytes(endOf(segment), rest);
      return arcs.map((arc) => ({ arc, addedBytes: popped + (arc.to === endOf(segment) ? 0 : LABEL_BYTES) }));
    });
  }

  private legsOf(start: NodeId, segments: readonly Segment[]): Leg[] {
    const { routing } = this.plan.intact.fib;
    return segments.map((segment, index) => {
      const from = index === 0 ? start : endOf(segments[index - 1]);
      const arcs = segment.kind === 'node' ? routing.branches(from, segment.node) : [segment.arc];
      return { segment, arcs, rest: segments.slice(index + 1) };
    });
  }

  private listBytes(reader: NodeId, segments: readonly Segment[]): number {
    return this.plan.dataplane.encode(reader, segments).length * (this.isSrv6 ? SID_BYTES : LABEL_BYTES);
  }
}

function constant(legs: readonly Leg[], addedBytes: number): Crossing[] {
  return legs.flatMap(({ arcs }) => arcs.map((arc) => ({ arc, addedBytes })));
}
