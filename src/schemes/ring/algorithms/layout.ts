import { surviving, type Failure } from '../../../topology/paths.js';
import type { NodeId } from '../../../topology/topology.js';
import { LspSet, type RingLsp } from './lsp.js';
import type { Wiring } from './provisioning.js';
import { opposite, type Direction, type Ring } from './ring.js';
import { routesTo, type Route } from './routes.js';

/** The one bit of a flow's hash that picks its direction. */
export const COINS = [0, 1] as const;
type Coin = (typeof COINS)[number];

type IsUp = (from: NodeId, to: NodeId) => boolean;

/** Everything that follows from the rings: their LSPs, and every switch's routes. */
export class Layout {
  readonly lsps: readonly RingLsp[];
  private readonly lspSet: LspSet;
  private readonly routes: readonly ReadonlyMap<NodeId, Route>[];

  /** LSPs that `earlier` has too keep their labels. */
  constructor(
    readonly wiring: Wiring,
    readonly rings: readonly Ring[],
    earlier?: Layout,
  ) {
    this.lspSet = new LspSet(wiring, earlier?.lspSet);
    for (const ring of rings) for (const node of ring.nodes.toSorted((a, b) => a - b)) this.lspOf(ring, node);
    this.routes = wiring.topology.nodes.map(({ id }) => routesTo(wiring, rings, this.lspSet, id));
    this.lsps = this.lspSet.all();
  }

  /** RL_k. */
  lspOf(ring: Ring, anchor: NodeId): RingLsp {
    return this.lspSet.anchoredOn(ring, [anchor]);
  }

  route(from: NodeId, to: NodeId): Route | undefined {
    return this.routes[to].get(from);
  }

  /** Whether traffic arrives in spite of a failure, whichever direction it starts in. */
  survives(from: NodeId, to: NodeId, failure: Failure): boolean {
    if (failure.nodes?.includes(from) || failure.nodes?.includes(to)) return false;
    return COINS.every((coin) => this.path(from, to, coin, failure) !== undefined);
  }

  /** The switches that a packet crosses, with any wrap and no steering; undefined if it does not arrive. */
  path(from: NodeId, to: NodeId, coin: Coin, failure: Failure = {}): NodeId[] | undefined {
    const usable = surviving(failure);
    const isUp: IsUp = (node, next) => this.wiring.bundle(node, next).some(usable);
    const path = [from];
    for (let node = from; node !== to; node = path[path.length - 1]) {
      const route = this.route(node, to);
      const onward = route && follow(route, node, coin, isUp);
      if (!onward) return undefined;
      path.push(...onward);
    }
    return path;
  }
}

/** The switches after `node`, as far as the next that looks at the packet's address. */
function follow(route: Route, node: NodeId, coin: Coin, isUp: IsUp): NodeId[] | undefined {
  if (route.kind === 'direct') {
    const hop = [route.nextHop, route.backupHop].find((next) => next !== undefined && isUp(node, next));
    return hop === undefined ? undefined : [hop];
  }
  const { lsp } = route;
  const arrives = (nodes: NodeId[]): boolean => lsp.anchors.includes(nodes.at(-1) ?? node);
  const primary = run(lsp, node, route.directions[coin], isUp);
  if (arrives(primary)) return primary;
  const wrapped = [...primary, ...run(lsp, primary.at(-1) ?? node, opposite(route.directions[coin]), isUp)];
  return arrives(wrapped) ? wrapped : undefined;
}

/** The switches after `from` in one direction, as far as an anchor or a failure. */
function run(lsp: RingLsp, from: NodeId, direction: Direction, isUp: IsUp): NodeId[] {
  const nodes: NodeId[] = [];
  let node = from;
  for (let leg = lsp.leg(node, direction); leg && isUp(node, leg.nextHop); leg = lsp.leg(node, direction)) {
    nodes.push((node = leg.nextHop));
  }
  return nodes;
}
