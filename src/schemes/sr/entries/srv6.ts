// The entries of p4/v1model/srv6.p4 that are about SIDs (RFC 8986).
import { entry, type Matches, type Params, type TableEntry } from '../../../p4runtime/index.js';
import { releasePoint, type Binding, type Detour, type Routing, type Segment } from '../algorithms/index.js';
import { MAX_SEGMENTS } from '../keys.js';
import type { Flow, Scenario } from '../../../scenario/types.js';
import { loopback } from '../../../topology/addresses.js';
import type { Arc, NodeId } from '../../../topology/topology.js';
import { numbered, withList, type Call, type Dataplane, type NextHopRef, type Path } from './dataplane.js';
import { Routes } from './edge.js';

// Section 3.1: a SID is the block, its switch, a function and an argument, 16 bits each.
const locator = (node: NodeId): string => `5f00:${(node + 1).toString(16)}`;
const endSid = (node: NodeId): string => `${locator(node)}:1::`;
const endDt46Sid = (node: NodeId): string => `${locator(node)}:46::`;
const endXSid = (arc: Arc): string => `${locator(arc.from)}:e:${arc.port.toString(16)}::`;
const bindingSid = ({ arc, number }: Binding): string => `${locator(arc.from)}:b:${number.toString(16)}::`;

const SIDS = numbered('sid', MAX_SEGMENTS);

export class Srv6 implements Dataplane {
  private readonly routes: Routes;
  /** By switch. Every other switch's entries repeat them. */
  private readonly locators: readonly Matches[];
  private readonly lastSids: readonly string[];

  constructor({ topology }: Scenario) {
    this.routes = new Routes(topology);
    this.locators = topology.nodes.map(({ id }) => ({ dst: `${locator(id)}::/32` }));
    this.lastSids = topology.nodes.map(({ id }) => endDt46Sid(id));
  }

  fixedEntries(node: NodeId): TableEntry[] {
    const src = loopback(node, 'ipv6');
    const encapsulate = (target: NodeId): Call => ({
      action: 'encapsulate',
      params: { src, sid: this.lastSids[target] },
    });
    return [
      entry('my_sid', { sid: endSid(node) }, 'end'),
      entry('my_sid', { sid: endDt46Sid(node) }, 'end_dt46'),
      ...this.routes.at(node, (target) => this.routes.to(target, encapsulate(target))),
    ];
  }

  policy({ from, to }: Flow, segments: readonly Segment[]): Call {
    // The last SID both leads to the destination and decapsulates there.
    const steering = segments.at(-1)?.kind === 'node' ? segments.slice(0, -1) : segments;
    const sids = [...this.encode(from.node, steering), endDt46Sid(to[0].node)];
    return { action: 'encapsulate_list', params: listParams(from.node, sids) };
  }

  nodeSegment(_node: NodeId, target: NodeId, { id, isGroup }: NextHopRef): TableEntry {
    return isGroup
      ? entry('locator', this.locators[target], 'balance', { group: id })
      : entry('locator', this.locators[target], 'forward', { next_hop: id });
  }

  adjacencySegment(arc: Arc, nextHop: number): TableEntry {
    return entry('my_sid', { sid: endXSid(arc) }, 'end_x', { next_hop: nextHop });
  }

  /** It is an End.X too. The next SID stays in the list, and the backup leads toward that. */
  bindingSegment(binding: Binding, nextHop: number): TableEntry {
    return entry('my_sid', { sid: bindingSid(binding) }, 'end_x', { next_hop: nextHop });
  }

  path({ via, segments, repairs }: Path): Call {
    const params = { port: via.port, repairs };
    if (segments.length === 0) return { action: 'send', params };
    return { action: 'steer', params: listParams(via.from, this.encode(via.to, segments), params) };
  }

  /**
   * After End.X the packet is already addressed to the next segment, so the detour must take it all the way to the
   * neighbour. It ends with an adjacency, which decapsulates one hop early: the neighbour then has one SID to look up.
   */
  adjacencyDetour(routing: Routing, detour: Detour, neighbour: NodeId): Detour | undefined {
    const last = routing.path(releasePoint(detour), neighbour).at(-1);
    if (!last) return detour;
    const segments: Segment[] = [...detour.segments, { kind: 'adjacency', arc: last }];
    return this.encode(detour.via.to, segments).length > MAX_SEGMENTS ? undefined : { via: detour.via, segments };
  }

  /** RFC 9855 section 7.2: End.X is routable, so it needs no node segment to its own switch before it. */
  encode(_reader: NodeId, segments: readonly Segment[]): string[] {
    return segments.flatMap((segment, index) => {
      if (segment.kind === 'adjacency') return segment.binding ? bindingSid(segment.binding) : endXSid(segment.arc);
      const next = segments.at(index + 1);
      return next?.kind === 'adjacency' && next.arc.from === segment.node ? [] : endSid(segment.node);
    });
  }
}

function listParams(node: NodeId, sids: readonly string[], params: Record<string, number | string> = {}): Params {
  params.src = loopback(node, 'ipv6');
  params.last_entry = sids.length - 1;
  return withList(params, SIDS, sids, 0);
}
