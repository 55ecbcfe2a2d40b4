import { expressLinks } from './algorithms/discovery.js';
import { advertisement } from './algorithms/flags.js';
import { findGaps, type Gap } from './algorithms/gaps.js';
import type { Layout } from './algorithms/layout.js';
import type { RingLsp } from './algorithms/lsp.js';
import { DIRECTIONS, opposite, type Direction, type Ring } from './algorithms/ring.js';
import type { NodeId, Topology } from '../../topology/topology.js';

/** Why a half-ring has no protection. */
export function halfRingReason(topology: Topology, { id, nodes }: Ring): string {
  const ends = [nodes[nodes.length - 1], nodes[0]].map((node) => topology.name(node));
  return `ring ${id} is a half-ring, with no link to close it from ${ends[0]} to ${ends[1]}: it forwards, but is unprotected`;
}

const MAX_NAMES = 8;

export function someNames(topology: Topology, nodes: readonly NodeId[]): string {
  const shown = nodes.slice(0, MAX_NAMES).map((node) => topology.name(node));
  return shown.join(', ') + (nodes.length > MAX_NAMES ? ` and ${nodes.length - MAX_NAMES} more` : '');
}

export function gapReason({ wiring }: Layout, { plr, neighbour, fails, destinations, hasWay }: Gap): string {
  const { topology } = wiring;
  const link = topology.links[wiring.bundle(plr, neighbour)[0].link];
  const failed = fails === 'link' ? `link ${link.name}` : `switch ${topology.name(neighbour)}`;
  const cause = hasWay ? 'only the controller can move it to another way' : 'there is no other way';
  return `if ${failed} fails, ${topology.name(plr)} loses its traffic for ${someNames(topology, destinations)}: ${cause}`;
}

export function ringsJson(layout: Layout): Record<string, unknown> {
  const { rings, wiring } = layout;
  const { topology } = wiring;
  const names = (nodes: readonly NodeId[]): string[] => nodes.map((node) => topology.name(node));
  return {
    rings: rings.map((ring) => ({
      id: ring.id,
      master: topology.name(ring.master),
      clockwise: names(ring.fromMaster()),
      express: expressLinks(wiring, ring).map(names),
    })),
    unprotected: [
      ...rings.filter((ring) => ring.isHalf).map((ring) => ({ ring: ring.id, reason: halfRingReason(topology, ring) })),
      ...findGaps(layout).map((gap) => ({
        plr: topology.name(gap.plr),
        primary: topology.name(gap.neighbour),
        fails: gap.fails,
        destinations: names(gap.destinations),
        reason: gapReason(layout, gap),
      })),
    ],
    nonRingNodes: names(nonRingNodes(topology, rings)),
  };
}

export function nonRingNodes(topology: Topology, rings: readonly Ring[]): NodeId[] {
  return topology.nodes.map(({ id }) => id).filter((node) => !rings.some((ring) => ring.has(node)));
}

/** What one switch advertises and installs, for each of its rings. */
export function switchJson({ rings, lsps, wiring }: Layout, node: NodeId, usesHellos: boolean): object[] {
  const { topology } = wiring;
  const swap = (lsp: RingLsp, direction: Direction): object | null => {
    const nextHop = lsp.leg(node, direction)?.nextHop;
    return nextHop === undefined ? null : { label: lsp.label(nextHop, direction), nextHop: topology.name(nextHop) };
  };
  const lfibOf = (lsp: RingLsp): object[] =>
    DIRECTIONS.map((direction) => ({
      anchors: lsp.anchors.map((anchor) => topology.name(anchor)),
      direction,
      label: lsp.label(node, direction),
      pop: lsp.anchors.includes(node),
      primary: swap(lsp, direction),
      backup: swap(lsp, opposite(direction)),
    }));
  return rings
    .filter((ring) => ring.has(node))
    .map((ring) => {
      const { nodeFlags, neighbours } = advertisement(wiring, ring, node, usesHellos);
      return {
        node: topology.name(node),
        ring: ring.id,
        flags: nodeFlags,
        neighbours: neighbours.map((neighbour) => ({ ...neighbour, node: topology.name(neighbour.node) })),
        lfib: lsps.filter((lsp) => lsp.ring === ring).flatMap(lfibOf),
      };
    });
}
