// The single failures that the switches cannot repair by themselves. A half-ring is one such gap as a whole.
import { partsOf } from '../../../topology/connectivity.js';
import { surviving, type Failure } from '../../../topology/paths.js';
import type { NodeId } from '../../../topology/topology.js';
import type { Layout } from './layout.js';
import { DIRECTIONS } from './ring.js';
import type { Route } from './routes.js';

/** `plr`, the point of local repair, loses its traffic for some destinations when a link or neighbour fails. */
export interface Gap {
  readonly plr: NodeId;
  readonly neighbour: NodeId;
  readonly fails: 'link' | 'node';
  readonly destinations: NodeId[];
  /** Whether the network still joins them, so that the controller could repair it. */
  readonly hasWay: boolean;
}

type Risk = Pick<Gap, 'neighbour' | 'fails'>;

export function findGaps(layout: Layout): Gap[] {
  const { wiring } = layout;
  const gaps = new Map<string, Gap>();
  const parts = new Map<string, Int32Array>();
  for (const { id: plr } of wiring.topology.nodes) {
    for (const { id: to } of wiring.topology.nodes) {
      const route = layout.route(plr, to);
      for (const { neighbour, fails } of route ? risksOf(layout, plr, route, to) : []) {
        const failure: Failure =
          fails === 'node' ? { nodes: [neighbour] } : { links: [wiring.bundle(plr, neighbour)[0].link] };
        if (layout.step(plr, to, 0, failure)) continue;

        const [place, isLeft] = [`${plr} ${neighbour} ${fails}`, surviving(failure)];
        const part = parts.get(place) ?? partsOf(wiring.topology, (arc) => wiring.links.has(arc.link) && isLeft(arc));
        parts.set(place, part);
        const hasWay = part[plr] === part[to];
        const gap = gaps.get(`${place} ${hasWay}`) ?? { plr, neighbour, fails, destinations: [], hasWay };
        gaps.set(`${place} ${hasWay}`, gap);
        gap.destinations.push(to);
      }
    }
    parts.clear();
  }
  return [...gaps.values()];
}

/** A whole ring gets round any one failure but that of the LSP's only anchor. */
function risksOf({ wiring }: Layout, node: NodeId, route: Route, destination: NodeId): Risk[] {
  if (route.kind === 'direct') {
    const neighbour = route.nextHop;
    return [
      ...(wiring.bundle(node, neighbour).length === 1 ? [{ neighbour, fails: 'link' } as const] : []),
      ...(neighbour === destination ? [] : [{ neighbour, fails: 'node' } as const]),
    ];
  }
  const { ring, anchors } = route.lsp;
  if (anchors.length > 1 || anchors[0] === destination || ring.isHalf) return [];
  const isBeside = DIRECTIONS.some((direction) => ring.next(node, direction) === anchors[0]);
  return isBeside ? [{ neighbour: anchors[0], fails: 'node' }] : [];
}
