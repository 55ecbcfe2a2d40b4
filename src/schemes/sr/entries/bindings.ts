// RFC 9855 section 6.2: an adjacency segment that is followed by a node segment need not reach its neighbour at all.
//
// A switch looks at one segment for each packet. So such a pair gets a segment of its own, a binding (RFC 8402
// section 5), whose primary path is the adjacency and whose backup goes round the neighbour to the node.
import { InputError } from '../../../common/errors.js';
import type { Scenario } from '../../../scenario/types.js';
import type { NodeId } from '../../../topology/topology.js';
import type { Binding, Fib, Segment } from '../algorithms/index.js';

/** Adjacencies and bindings share this many entries in a switch's table of segments. */
const MAX_LOCAL_SEGMENTS = 512;

export class Bindings {
  private readonly bySwitch: Map<string, Binding>[] = [];

  constructor(
    private readonly scenario: Scenario,
    private readonly fib: Fib,
  ) {}

  at(node: NodeId): Binding[] {
    return [...(this.bySwitch[node]?.values() ?? [])];
  }

  /** A flow's list, with a binding on each adjacency that can do without its neighbour. */
  bind(segments: readonly Segment[], flow: number): readonly Segment[] {
    if (this.fib.policy.protect !== 'node') return segments;
    return segments.map((segment, index) => {
      const next = segments.at(index + 1);
      if (segment.kind !== 'adjacency' || next?.kind !== 'node' || next.node === segment.arc.from) return segment;
      const pair = { arc: segment.arc, target: next.node };
      const repair = this.fib.binding(pair);
      return repair.detour && repair.protects === 'node' ? { ...segment, binding: this.number(pair, flow) } : segment;
    });
  }

  private number({ arc, target }: Omit<Binding, 'number'>, flow: number): Binding {
    const { topology, locate } = this.scenario;
    const known = (this.bySwitch[arc.from] ??= new Map());
    const key = `${arc.id} ${target}`;
    if (!known.has(key)) known.set(key, { arc, target, number: known.size });
    if (known.size + topology.arcsFrom(arc.from).length > MAX_LOCAL_SEGMENTS) {
      const reason = `switch ${topology.name(arc.from)} has room for ${MAX_LOCAL_SEGMENTS} segments of its own`;
      throw new InputError(`${reason}, and the flows' lists need more.`, locate('flows', flow, 'segments'));
    }
    return known.get(key)!;
  }
}
