import { surviving, type Failure } from '../../../topology/paths.js';
import type { NodeId } from '../../../topology/topology.js';
import { findDetours, type Detour, type Detours } from './detours.js';
import { alongRing, COINS, type Coin, type IsUp } from './forwarding.js';
import { LspSet, type RingLsp } from './lsp.js';
import type { Wiring } from './provisioning.js';
import { MAX_TTL, type Ring } from './ring.js';
import { routesTo, type Route } from './routes.js';

/** Everything that follows from the rings: their LSPs, and every switch's routes and detours. */
export class Layout {
  readonly lsps: readonly RingLsp[];
  private readonly lspSet: LspSet;
  private readonly routes: readonly ReadonlyMap<NodeId, Route>[];
  private foundDetours: Detours | undefined;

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

  get detours(): Detours {
    return (this.foundDetours ??= findDetours(this.wiring, this.rings, this.routes));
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

  /** The switches that a packet crosses, with any wrap or detour and no steering; undefined if it does not arrive. */
  path(from: NodeId, to: NodeId, coin: Coin, failure: Failure = {}): NodeId[] | undefined {
    const path = [from];
    let ipHops = 0;
    for (let node = from; node !== to; node = path[path.length - 1]) {
      const onward = this.step(node, to, coin, failure);
      if (this.route(node, to)?.kind === 'direct') ipHops++;
      if (!onward || ipHops >= MAX_TTL) return undefined;
      path.push(...onward);
    }
    return path;
  }

  /** The switches after `node`, as far as the next that looks at the packet's address. */
  step(node: NodeId, to: NodeId, coin: Coin, failure: Failure): NodeId[] | undefined {
    const usable = surviving(failure);
    const isUp: IsUp = (from, next) => this.wiring.bundle(from, next).some(usable);
    const route = this.route(node, to);
    if (route?.kind !== 'direct') return route && alongRing(route, node, coin, isUp);
    if (isUp(node, route.nextHop)) return [route.nextHop];
    const detour = this.detours[to].get(node);
    if (detour) return alongDetour(detour, isUp);
    return route.backupHop !== undefined && isUp(node, route.backupHop) ? [route.backupHop] : undefined;
  }
}

function alongDetour({ node, choices }: Detour, isUp: IsUp, ttl = MAX_TTL): NodeId[] | undefined {
  const choice = choices.find(({ nextHop }) => isUp(node, nextHop));
  if (!choice || ttl <= 1) return undefined;
  const rest = choice.onward ? alongDetour(choice.onward, isUp, ttl - 1) : [];
  return rest && [choice.nextHop, ...rest];
}
