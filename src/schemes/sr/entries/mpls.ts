// The entries of p4/v1model/sr.p4 that are about labels (RFC 8660).
import { shared } from '../../../common/memo.js';
import { entry, type TableEntry } from '../../../p4runtime/index.js';
import { endOf, releasePoint, type Binding, type Detour, type Routing, type Segment } from '../algorithms/index.js';
import { MAX_SEGMENTS, SRGB } from '../keys.js';
import type { Flow, Scenario } from '../../../scenario/types.js';
import type { Arc, NodeId } from '../../../topology/topology.js';
import { numbered, withList, type Call, type Dataplane, type NextHopRef, type Path } from './dataplane.js';
import { Routes } from './edge.js';

const IMPLICIT_NULL = 3;

/** An adjacency's label is this plus its port. It means something only to that switch. */
const LOCAL_BLOCK = 15_000;

/** A binding's label is this plus its number. It stands for two segments. */
const BINDING_BLOCK = 14_000;

const LABELS = numbered('label', MAX_SEGMENTS);

const indexOf = (node: NodeId): number => node + 1;

export class Mpls implements Dataplane {
  private readonly srgb: readonly number[];
  /** The switches that have no block of their own share their routes. */
  private readonly usualSrgb: number;
  private readonly routes: Routes;
  private readonly usualRoutes: TableEntry[][];

  constructor({ topology, nodeOptions, options }: Scenario) {
    const usual = (this.usualSrgb = options.sr?.srgb ?? SRGB.lowest);
    this.srgb = nodeOptions.map(({ srgb }) => srgb ?? usual);
    this.usualRoutes = new Array<TableEntry[]>(nodeOptions.length);
    this.routes = new Routes(topology);
  }

  fixedEntries(node: NodeId): TableEntry[] {
    const srgb = this.srgb[node];
    const routesTo = (target: NodeId): TableEntry[] => this.routes.to(target, push(srgb, target));
    if (srgb !== this.usualSrgb) return this.routes.at(node, routesTo);
    return this.routes.at(node, (target) => (this.usualRoutes[target] ??= routesTo(target).map(shared)));
  }

  policy(flow: Flow, segments: readonly Segment[]): Call {
    const [label, ...below] = this.encode(flow.from.node, segments);
    if (below.length === 0) return { action: 'push', params: { label } };
    return { action: 'push_list', params: withList({ label }, LABELS.slice(0, -1), below, IMPLICIT_NULL) };
  }

  nodeSegment(node: NodeId, target: NodeId, { id, isGroup }: NextHopRef): TableEntry {
    const match = { label: this.nodeLabel(node, target) };
    return isGroup
      ? entry('lfib', match, 'balance', { index: indexOf(target), group: id })
      : entry('lfib', match, 'forward', { index: indexOf(target), next_hop: id });
  }

  adjacencySegment(arc: Arc, nextHop: number): TableEntry {
    return entry('lfib', { label: LOCAL_BLOCK + arc.port }, 'forward', { index: indexOf(arc.to), next_hop: nextHop });
  }

  bindingSegment({ target, number }: Binding, nextHop: number): TableEntry {
    return entry('lfib', { label: BINDING_BLOCK + number }, 'forward', { index: indexOf(target), next_hop: nextHop });
  }

  path(path: Path): Call {
    const reader = releasePoint(path);
    // RFC 9855 section 7.1: a path that itself ends at the target replaces the target's label.
    const srgb = reader === path.target ? IMPLICIT_NULL : this.srgb[reader];
    const params = { port: path.via.port, srgb, repairs: path.repairs };
    if (path.segments.length === 0) return { action: 'send', params };
    const labels = this.encode(path.via.to, path.segments);
    return { action: 'steer', params: withList(params, LABELS, labels, IMPLICIT_NULL) };
  }

  adjacencyDetour(_routing: Routing, detour: Detour): Detour {
    return detour;
  }

  /** Each label is from the block of the switch where the segment before it ends. */
  encode(reader: NodeId, segments: readonly Segment[]): number[] {
    return segments.flatMap((segment, index) => {
      if (segment.kind === 'adjacency') {
        return segment.binding ? BINDING_BLOCK + segment.binding.number : LOCAL_BLOCK + segment.arc.port;
      }
      if (index === 0) return this.nodeLabel(reader, segment.node);
      const before = segments[index - 1];
      return before.kind === 'adjacency' && before.binding ? [] : this.nodeLabel(endOf(before), segment.node);
    });
  }

  private nodeLabel(reader: NodeId, target: NodeId): number {
    return this.srgb[reader] + indexOf(target);
  }
}

function push(srgb: number, target: NodeId): Call {
  return { action: 'push', params: { label: srgb + indexOf(target) } };
}
