// The entries of p4/v1model/ring/signals.p4: steering indications and LSP checks.
import { US } from '../../common/time.js';
import { entry, type Entity } from '../../p4runtime/index.js';
import { RING_DIRECTION } from './algorithms/flags.js';
import type { Layout } from './algorithms/layout.js';
import { DIRECTIONS, opposite, type Direction, type Ring } from './algorithms/ring.js';
import type { NodeId } from '../../topology/topology.js';
import { lspId, NO_HOP, type Ways } from './numbers.js';
import { startingTtl, type RingSettings } from './settings.js';

interface Way {
  readonly ring: Ring;
  readonly direction: Direction;
  readonly way: number;
  readonly downstream: NodeId;
}

function waysAt(layout: Layout, node: NodeId, ways: Ways): Way[] {
  return layout.rings.flatMap((ring) =>
    DIRECTIONS.flatMap((direction) => {
      const downstream = ring.next(node, direction);
      return downstream === undefined ? [] : [{ ring, direction, way: ways.of(node, ring, direction), downstream }];
    }),
  );
}

/** RMR 3.7: a switch makes an indication for each way and, if it `listens`, heeds and passes on those of others. */
export function indicationEntries(layout: Layout, node: NodeId, ways: Ways, listens: boolean): Entity[] {
  return waysAt(layout, node, ways).flatMap(({ ring, direction, way, downstream }) => {
    const name = { ring_id: ring.id, direction: RING_DIRECTION[direction] };
    const hops = { way, downstream, upstream: ring.next(node, opposite(direction)) ?? NO_HOP };
    const timer = entry('indication_timer', { packet_id: way }, 'make_indication', { ...name, ...hops });
    return listens ? [timer, entry('indication_way', name, 'follow_way', hops)] : [timer];
  });
}

/** RMR 3.5 and 6: an anchor tests its own LSP, all the way round. A half-ring has no way round. */
export function oamEntries(layout: Layout, node: NodeId, ways: Ways, settings: RingSettings, src: string): Entity[] {
  return waysAt(layout, node, ways)
    .filter(({ ring }) => !ring.isHalf)
    .map(({ ring, direction, way, downstream }) => {
      const lsp = layout.lspOf(ring, node);
      return entry('oam_timer', { packet_id: way }, 'make_check', {
        way,
        next_hop: downstream,
        label: lsp.label(downstream, direction),
        ttl: startingTtl(settings, ring),
        src,
        lsp: lspId(lsp, direction),
        opposite_lsp: lspId(lsp, opposite(direction)),
        detect_mult: settings.oamMultiplier,
        interval_us: Math.round(settings.oamIntervalNs / US),
      });
    });
}
