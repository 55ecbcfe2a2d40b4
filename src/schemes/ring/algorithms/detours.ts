// RMR 7.2: what a switch does when a link outside the rings fails, such as a hub's exit, or the switch behind it.
//
// It sends the packet on a detour: the shortest way round, hop by hop under labels of the detour's own. Each switch on
// it has further choices for when its next hop is down too. So a label stands for the failures that the packet has met,
// and as those only grow, the packet cannot circle. A detour ends at a switch that got its route earlier (routes.ts)
// than the one where it began, so nor can a chain of detours.
import { MinHeap } from '../../../common/heap.js';
import type { NodeId } from '../../../topology/topology.js';
import { alongRing, COINS, type IsUp } from './forwarding.js';
import type { Wiring } from './provisioning.js';
import type { Ring } from './ring.js';
import type { Route } from './routes.js';

/** The failures that one packet can get round, where the tables have room. */
const MAX_FAILURES = 4;

/** Half of what the tables could spare, since two layouts are installed during a ring change. */
const MAX_LABELS_AT_A_SWITCH = 1000;
const MAX_LABELS = 16_000;
const MAX_PORT_CHOICES_AT_A_SWITCH = 256;

/** In links looked at. The first failure is worth a wait, and the later ones are not. */
const MAX_STEPS = { first: 4_000_000, later: 200_000 };

/** The neighbours that a switch tries in turn. */
export interface Detour {
  readonly node: NodeId;
  readonly choices: readonly Choice[];
}

export interface Choice {
  readonly nextHop: NodeId;
  /** Undefined where the neighbour goes by the packet's address again. */
  readonly onward: Detour | undefined;
}

/** False where every choice is a neighbour that can take the packet as plain IP. */
export function needsLabel({ choices }: Detour): boolean {
  return choices.some(({ onward }) => onward !== undefined);
}

/** Each switch's routes, by destination and in the order that they were given. */
type Routes = readonly ReadonlyMap<NodeId, Route>[];

/** A switch has lost every link to a neighbour. It cannot tell whether the neighbour itself is dead. */
type Hop = readonly [from: NodeId, to: NodeId];

/** By destination and then by switch, for each route outside the rings that has a way round. */
export type Detours = readonly ReadonlyMap<NodeId, Detour>[];

/** Plans for as many failures as there is room for. If there is none even for one, some routes go without. */
export function findDetours(wiring: Wiring, rings: readonly Ring[], routes: Routes): Detours {
  const graph = new Graph(wiring, rings);
  let best: Detours | undefined;
  for (let failures = 1; failures <= MAX_FAILURES; failures++) {
    const search = new Search(graph, routes, failures);
    const detours = search.run();
    if (search.isOverLimit) return best ?? detours;
    best = detours;
    if (!search.wasCutShort) break;
  }
  return best!;
}

/** The links that carry traffic: those of the rings and those outside them, but no express link. */
class Graph {
  readonly hops: { readonly to: NodeId; readonly metric: number }[][];
  readonly size: number;
  private readonly ringsAt: Ring[][];

  constructor(
    readonly wiring: Wiring,
    rings: readonly Ring[],
  ) {
    const { nodes } = wiring.topology;
    this.ringsAt = nodes.map(({ id }) => rings.filter((ring) => ring.has(id)));
    this.hops = nodes.map(({ id }) =>
      wiring
        .neighbours(id)
        .filter((to) => !this.shareRing(id, to) || this.ringsAt[id].some((ring) => ring.directionOf(id, to)))
        .map((to) => ({ to, metric: wiring.metric(id, to) })),
    );
    this.size = this.hops.flat().length;
  }

  shareRing(a: NodeId, b: NodeId): boolean {
    return this.ringsAt[a].some((ring) => ring.has(b));
  }

  /** The first hop of the shortest way to each switch; -1 where there is none. */
  firstHops(root: NodeId, isUp: IsUp): Int16Array {
    const first = new Int16Array(this.hops.length).fill(-1);
    const distances = new Float64Array(this.hops.length).fill(Infinity);
    const frontier = new MinHeap<NodeId>();
    frontier.push((distances[root] = 0), root);
    while (frontier.size > 0) {
      const distance = frontier.lowestKey();
      const node = frontier.pop();
      if (distance > distances[node]) continue;
      for (const { to, metric } of this.hops[node]) {
        if (distance + metric >= distances[to] || !isUp(node, to)) continue;
        first[to] = node === root ? to : first[node];
        frontier.push((distances[to] = distance + metric), to);
      }
    }
    return first;
  }
}

/** One route's detour in the making. */
interface Task {
  readonly start: NodeId;
  readonly destination: NodeId;
  readonly order: ReadonlyMap<NodeId, number>;
}

class Search {
  isOverLimit = false;
  /** Whether planning for one more failure could add anything. */
  wasCutShort = false;
  private steps = 0;
  private readonly trees = new Map<string, Int16Array>();
  /** Equal detours are one object, and so get one label. */
  private readonly known = new Map<string, Detour>();
  private readonly ids = new Map<Detour | undefined, number>();
  private readonly lists = new Set<string>();
  private readonly labelsAt: number[];
  private readonly portChoicesAt: number[];

  constructor(
    private readonly graph: Graph,
    private readonly routes: Routes,
    private readonly failures: number,
  ) {
    this.labelsAt = routes.map(() => 0);
    this.portChoicesAt = routes.map(() => 0);
  }

  run(): Detours {
    return this.routes.map((routes, destination) => {
      const detours = new Map<NodeId, Detour>();
      let order: Task['order'] | undefined;
      for (const [start, route] of routes) {
        if (route.kind !== 'direct' || this.isOverLimit) continue;
        order ??= new Map([destination, ...routes.keys()].map((node, index) => [node, index]));
        const detour = this.detourAt(start, [[start, route.nextHop]], { start, destination, order });
        if (detour && !this.isOverLimit) detours.set(start, detour);
      }
      return detours;
    });
  }

  private detourAt(node: NodeId, met: readonly Hop[], task: Task): Detour | undefined {
    const choices: Choice[] = [];
    for (let failed = met; !this.isOverLimit;) {
      const way = this.wayRound(node, task.destination, failed);
      if (!way) break;
      const { nextHop, isUp } = way;
      const onward = this.mayEndAt(nextHop, isUp, task) ? undefined : this.detourAt(nextHop, failed, task);
      choices.push({ nextHop, onward });
      if (failed.length === this.failures) {
        this.wasCutShort = true;
        break;
      }
      failed = [...failed, [node, nextHop]];
    }
    return choices.length > 0 ? this.shared({ node, choices }) : undefined;
  }

  /** It avoids the switches behind the failed links if it can, or else the latest, or else only the links. */
  private wayRound(node: NodeId, to: NodeId, failed: readonly Hop[]): { nextHop: NodeId; isUp: IsUp } | undefined {
    const behind = failed.map(([, far]) => far).filter((far) => far !== to);
    for (const suspects of [behind, behind.slice(-1), []]) {
      const isUp: IsUp = (from, next) =>
        !suspects.includes(next) && !failed.some((hop) => hop.includes(from) && hop.includes(next));
      const key = `${node} ${failed.join()} ${suspects.join()}`;
      if (!this.trees.has(key)) {
        this.trees.set(key, this.graph.firstHops(node, isUp));
        this.spend(this.graph.size);
      }
      const nextHop = this.trees.get(key)![to];
      if (nextHop >= 0) return { nextHop, isUp };
    }
    return undefined;
  }

  /** Another hub of the same ring will not do: it would forget which exits the packet has tried. */
  private mayEndAt(end: NodeId, isUp: IsUp, { start, destination, order }: Task): boolean {
    this.spend(1);
    if (!(order.get(end)! < order.get(start)!) || this.graph.shareRing(end, start)) return false;
    return COINS.every((coin) => {
      let node: NodeId | undefined = end;
      while (node !== undefined && node !== destination) {
        this.spend(1);
        const route: Route = this.routes[destination].get(node)!;
        if (route.kind === 'ring') node = alongRing(route, node, coin, isUp)?.at(-1);
        else node = isUp(node, route.nextHop) ? route.nextHop : undefined;
      }
      return node === destination;
    });
  }

  private shared(detour: Detour): Detour {
    const { node, choices } = detour;
    const list = `${node} ${choices.map(({ nextHop }) => nextHop).join()}`;
    const key = `${list} ${choices.map(({ onward }) => this.ids.get(onward)).join()}`;
    if (this.known.has(key)) return this.known.get(key)!;
    this.known.set(key, detour);
    this.ids.set(detour, this.ids.size);

    const isNewList = choices.length > 1 && !this.lists.has(list);
    this.lists.add(list);
    this.labelsAt[node]++;
    for (const { nextHop } of choices) {
      if (isNewList) this.portChoicesAt[node] += this.graph.wiring.bundle(node, nextHop).length;
      this.isOverLimit ||= ++this.labelsAt[nextHop] > MAX_LABELS_AT_A_SWITCH;
    }
    this.isOverLimit ||= this.portChoicesAt[node] > MAX_PORT_CHOICES_AT_A_SWITCH || this.known.size > MAX_LABELS;
    return detour;
  }

  private spend(steps: number): void {
    this.steps += steps;
    this.isOverLimit ||= this.steps > (this.failures === 1 ? MAX_STEPS.first : MAX_STEPS.later);
  }
}
