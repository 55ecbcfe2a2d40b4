// RMR 4: announcement, mastership and identification. The controller sees every node, so it needs no timers.
import type { Arc, NodeId } from '../../../topology/topology.js';
import { declaredRingIds, PROMISCUOUS, type Wiring } from './provisioning.js';
import { Ring } from './ring.js';
import { CycleSearch, longestPath, type Graph } from './search.js';

/** The ID of the one ring in a network that names none. */
const UNNAMED_RING_ID = 1;

export interface Discovery {
  readonly rings: readonly Ring[];
  /** The IDs of the rings whose search ran out of steps, and which may therefore not be the largest. */
  readonly gaveUp: readonly number[];
}

/** Finds the rings. After a change, `established` holds those that they should stay close to (RMR 4.5). */
export function discover(wiring: Wiring, established: readonly Ring[] = []): Discovery {
  const declared = declaredRingIds(wiring.provisioning);
  const identifications = (declared.length > 0 ? declared : [UNNAMED_RING_ID]).map((id) => {
    const earlier = established.find((ring) => ring.id === id);
    return new Identification(wiring, id, declared.length > 0, earlier);
  });
  const rings = identifications.flatMap((identification) => identification.ring() ?? []);
  return { rings, gaveUp: identifications.filter(({ gaveUp }) => gaveUp).map(({ id }) => id) };
}

/** RMR 3.3.1: the pairs of ring nodes that a link joins although they are not ring neighbours. */
export function expressLinks(wiring: Wiring, ring: Ring): [NodeId, NodeId][] {
  const pairs = new Map<string, [NodeId, NodeId]>();
  for (const { id, ends } of wiring.topology.links) {
    const isOnRing = wiring.links.has(id) && wiring.provisioning.links[id] !== 'none';
    if (!isOnRing || !ends.every((node) => ring.has(node)) || ring.directionOf(...ends)) continue;
    pairs.set(ends.toSorted().join(), [...ends]);
  }
  return [...pairs.values()];
}

class Identification {
  gaveUp = false;

  constructor(
    private readonly wiring: Wiring,
    readonly id: number,
    private readonly isDeclared: boolean,
    private readonly earlier: Ring | undefined,
  ) {}

  /** Undefined when no two of its nodes are joined. */
  ring(): Ring | undefined {
    const memberships = this.memberships();
    const isRingLink = (arc: Arc): boolean => this.wiring.mayBeRingLink(arc);
    const isRingOrExpress = (arc: Arc): boolean => this.wiring.override(arc) !== 'none';
    // A link that is provisioned as express may still close a ring that has broken.
    for (const usable of this.earlier ? [isRingLink, isRingOrExpress] : [isRingLink]) {
      for (const members of memberships) {
        const cycle = this.largestCycle(this.graph(members, usable));
        if (cycle.length > 0) return this.ringOf(cycle, false);
      }
    }
    const path = longestPath(this.graph(memberships[memberships.length - 1], isRingLink));
    return path.length > 1 ? this.ringOf(path, true) : undefined;
  }

  /** A node of which nothing is said is taken as promiscuous only if the others make no ring without it. */
  private memberships(): Set<NodeId>[] {
    const { nodes } = this.wiring.provisioning;
    if (!this.isDeclared) return [new Set([...nodes.keys()].filter((node) => nodes[node].ringIds?.length !== 0))];
    const [provisioned, all] = [this.announce(false), this.announce(true)];
    const wasProvisioned = this.earlier?.isHalf === false && this.earlier.nodes.every((node) => nodes[node].ringIds);
    return wasProvisioned || all.size === provisioned.size ? [provisioned] : [provisioned, all];
  }

  /** RMR 4.2: the ring ID spreads from the nodes that have it to promiscuous neighbours. */
  private announce(silenceIsPromiscuous: boolean): Set<NodeId> {
    const { nodes } = this.wiring.provisioning;
    const members = new Set([...nodes.keys()].filter((node) => nodes[node].ringIds?.includes(this.id)));
    for (const member of members) {
      for (const arc of this.wiring.arcsFrom(member)) {
        const listens = nodes[arc.to].ringIds?.includes(PROMISCUOUS) ?? silenceIsPromiscuous;
        if (listens && this.wiring.override(arc) !== 'none') members.add(arc.to);
      }
    }
    return members;
  }

  /** Of two rings as large as each other, the search finds the one with the earlier links, so it tries those first. */
  private graph(members: ReadonlySet<NodeId>, usable: (arc: Arc) => boolean): Graph {
    const isNew = (arc: Arc): number => (this.earlier?.directionOf(arc.from, arc.to) ? 0 : 1);
    const neighbours = (node: NodeId): NodeId[] =>
      this.wiring
        .arcsFrom(node)
        .filter((arc) => members.has(arc.to) && usable(arc))
        .sort((a, b) => isNew(a) - isNew(b))
        .map((arc) => arc.to);
    return new Map([...members].map((node) => [node, [...new Set(neighbours(node))]]));
  }

  /** RMR 4.3: the highest mastership value, then the lowest loopback address. */
  private byMastership(candidates: Iterable<NodeId>): NodeId[] {
    const { nodes } = this.wiring.provisioning;
    return [...candidates].sort(
      (a, b) => nodes[b].mastership - nodes[a].mastership || nodes[a].loopback - nodes[b].loopback,
    );
  }

  private largestCycle(graph: Graph): NodeId[] {
    const provisioned = this.provisionedSuccessors(graph);
    const cycle = this.search(graph, provisioned);
    return cycle.length === 0 && provisioned.size > 0 ? this.search(graph, new Map()) : cycle;
  }

  /** RMR 4.4: the largest ring through the master, or anywhere if no node was chosen to be one. */
  private search(graph: Graph, successors: ReadonlyMap<NodeId, NodeId>): NodeId[] {
    const search = new CycleSearch(graph, successors);
    for (const candidate of this.byMastership(graph.keys())) {
      search.through(candidate);
      const isChosen = this.wiring.provisioning.nodes[candidate].mastership > 0;
      if (search.gaveUp || (isChosen && search.best.length > 0)) break;
    }
    this.gaveUp ||= search.gaveUp;
    return search.best;
  }

  /** The clockwise neighbours that provisioning dictates among some nodes. */
  private provisionedSuccessors(nodes: { has(node: NodeId): boolean }): Map<NodeId, NodeId> {
    const arcs = this.wiring.topology.arcs.filter(
      (arc) =>
        this.wiring.isSetClockwise(arc) && this.wiring.links.has(arc.link) && nodes.has(arc.from) && nodes.has(arc.to),
    );
    return new Map(arcs.map((arc) => [arc.from, arc.to]));
  }

  private ringOf(nodes: readonly NodeId[], isHalf: boolean): Ring {
    const [master] = this.byMastership(nodes);
    const ring = new Ring(this.id, master, nodes, isHalf);
    return this.isBackwards(ring) ? new Ring(this.id, master, nodes.toReversed(), isHalf) : ring;
  }

  /** Clockwise is as provisioned; failing that, as it was; failing that, the order in which nodes are listed. */
  private isBackwards(ring: Ring): boolean {
    const provisioned = this.provisionedSuccessors(ring);
    const first = Math.min(...ring.nodes);
    const lowerNeighbour = Math.min(...this.wiring.neighbours(first).filter((node) => ring.directionOf(first, node)));
    const opinions: ((node: NodeId) => NodeId | undefined)[] = [
      (node) => provisioned.get(node),
      (node) => this.earlier?.next(node, 'clockwise'),
      (node) => (node === first ? lowerNeighbour : undefined),
    ];
    for (const successor of opinions) {
      const directions = ring.nodes.map((node) => ring.directionOf(node, successor(node) ?? node));
      const against = directions.filter((direction) => direction === 'anticlockwise').length;
      const agreeing = directions.filter((direction) => direction === 'clockwise').length;
      if (against !== agreeing) return against > agreeing;
    }
    return false;
  }
}
