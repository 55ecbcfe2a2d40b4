// The forwarding entries of p4/v1model/ring.p4 and its TNA twin.
import { defaultEntry, entry, type Entity, type Params, type TableEntry } from '../../p4runtime/index.js';
import type { Layout } from './algorithms/layout.js';
import type { RingLsp } from './algorithms/lsp.js';
import { DIRECTIONS, MAX_TTL, opposite, type Direction } from './algorithms/ring.js';
import type { RingRoute } from './algorithms/routes.js';
import { prefixesAt } from '../../topology/addresses.js';
import type { NodeId } from '../../topology/topology.js';
import type { DetourEntries } from './detour-entries.js';
import { lspId, NO_HOP, type Ways } from './numbers.js';
import { startingTtl, type RingSettings } from './settings.js';

const GUARD_ACTIONS = { 'ttl-2n': 'NoAction', 'ttl-exact': 'limit_ttl', label: 'mark_protected', off: 'NoAction' };

export function guardEntry({ guard }: RingSettings): Entity {
  return defaultEntry('loop_guard', GUARD_ACTIONS[guard]);
}

/** A switch's LFIB: for each direction of each LSP, a pop at the anchor and a swap anywhere else. */
export function labelEntries(layout: Layout, node: NodeId, ways: Ways): TableEntry[] {
  return layout.lsps
    .filter((lsp) => lsp.ring.has(node))
    .flatMap((lsp) =>
      DIRECTIONS.map((direction) =>
        lsp.anchors.includes(node)
          ? entry('ring_anchor', { label: lsp.label(node, direction) }, 'pop')
          : swapEntry(lsp, node, direction, ways),
      ),
    );
}

/** RMR 3.5 and 3.6: swap to the next node's label; the backup swaps to the counter-rotating LSP of the same anchor. */
function swapEntry(lsp: RingLsp, node: NodeId, direction: Direction, ways: Ways): TableEntry {
  const primary = onward(lsp, node, direction);
  const backup = onward(lsp, node, opposite(direction));
  return entry('ring_lfib', { label: lsp.label(node, direction) }, 'swap', {
    next_hop: primary.nextHop,
    label: primary.label,
    hops: primary.hops,
    backup_hop: backup.nextHop,
    backup_label: backup.label,
    backup_hops: backup.hops,
    way: ways.of(node, lsp.ring, direction),
    lsp: lspId(lsp, direction),
  });
}

/** Towards the open end of a half-ring there is no next hop, so a packet already on its way there is wrapped. */
function onward(lsp: RingLsp, node: NodeId, direction: Direction): { nextHop: number; label: number; hops: number } {
  const leg = lsp.leg(node, direction);
  if (!leg) return { nextHop: NO_HOP, label: 0, hops: 0 };
  return { nextHop: leg.nextHop, label: lsp.label(leg.nextHop, direction), hops: leg.hops };
}

/** A switch's IPv4 and IPv6 routes: to its own hosts, and to every switch that it can reach. */
export function routeEntries(layout: Layout, node: NodeId, settings: RingSettings, detours: DetourEntries): Entity[] {
  const { topology } = layout.wiring;
  const local = topology
    .hostsAt(node)
    .flatMap(({ ipv4, ipv6, port }) => [
      entry('ipv4_route', { dst: `${ipv4}/32` }, 'deliver', { port }),
      entry('ipv6_route', { dst: `${ipv6}/128` }, 'deliver', { port }),
    ]);
  const remote = topology.nodes.flatMap(({ id }) => {
    const route = layout.route(node, id);
    if (!route) return [];
    const [action, params] =
      route.kind === 'ring' ? pushAction(route, node, settings) : detours.routeAction(node, id, route);
    return (['ipv4', 'ipv6'] as const).flatMap((family) =>
      prefixesAt(topology, id, family).map((dst) => entry(`${family}_route`, { dst }, action, params)),
    );
  });
  return [...local, ...remote];
}

function pushAction(route: RingRoute, node: NodeId, settings: RingSettings): [string, Params] {
  const [label, otherLabel] = route.directions.map((direction) => route.lsp.label(node, direction));
  // The source's own swap takes one off.
  const ttl = Math.min(startingTtl(settings, route.lsp.ring) + 1, MAX_TTL);
  return ['push', { label, other_label: otherLabel, ttl }];
}
