// RMR 3.1 to 3.3: the little that an operator says about a ring.
import type { Arc, LinkId, NodeId, Topology } from '../../../topology/topology.js';
import type { LinkOverride, Policy } from './ring.js';

/** RMR 3.2: a node with this ring ID joins the rings of its neighbours. */
export const PROMISCUOUS = 0;

export interface NodeProvisioning {
  /** Empty for a node that is kept off every ring; undefined where nothing is said. */
  readonly ringIds: readonly number[] | undefined;
  /** From 0 to 3. */
  readonly mastership: number;
  /** An IPv4 address, as a number. */
  readonly loopback: number;
  readonly policy: Policy;
}

/** The arrays go by node id and link id. */
export interface Provisioning {
  readonly nodes: readonly NodeProvisioning[];
  readonly links: readonly (LinkOverride | undefined)[];
}

/** The ring IDs that some node is given, lowest first. */
export function declaredRingIds({ nodes }: Provisioning): number[] {
  const ids = new Set(nodes.flatMap((node) => node.ringIds ?? []));
  ids.delete(PROMISCUOUS);
  return [...ids].sort((a, b) => a - b);
}

/** The links that are in service, with what provisioning says of them. */
export class Wiring {
  private readonly bundles: Map<NodeId, Arc[]>[];

  constructor(
    readonly topology: Topology,
    readonly provisioning: Provisioning,
    readonly links: ReadonlySet<LinkId>,
  ) {
    this.bundles = topology.nodes.map(({ id }) => {
      const bundles = new Map<NodeId, Arc[]>();
      for (const arc of this.arcsFrom(id)) bundles.set(arc.to, [...(bundles.get(arc.to) ?? []), arc]);
      for (const [neighbour, arcs] of bundles) {
        const ringArcs = arcs.filter((arc) => this.mayBeRingLink(arc));
        if (ringArcs.length > 0) bundles.set(neighbour, ringArcs);
      }
      return bundles;
    });
  }

  arcsFrom(node: NodeId): Arc[] {
    return this.topology.arcsFrom(node).filter((arc) => this.links.has(arc.link));
  }

  neighbours(node: NodeId): NodeId[] {
    return [...this.bundles[node].keys()];
  }

  /** RMR 3.3: parallel links are one link. A member that provisioning keeps off the ring is left out. */
  bundle(from: NodeId, to: NodeId): readonly Arc[] {
    return this.bundles[from].get(to) ?? [];
  }

  /** That of the bundle's best member. */
  metric(from: NodeId, to: NodeId): number {
    return Math.min(...this.bundle(from, to).map((arc) => arc.metric));
  }

  override(arc: Arc): LinkOverride | undefined {
    return this.provisioning.links[arc.link];
  }

  mayBeRingLink(arc: Arc): boolean {
    return this.override(arc) !== 'none' && this.override(arc) !== 'express';
  }

  /** Whether provisioning says that this direction of the link is the clockwise one. */
  isSetClockwise(arc: Arc): boolean {
    const isForward = arc.from === this.topology.links[arc.link].ends[0];
    return this.override(arc) === (isForward ? 'clockwise' : 'anticlockwise');
  }
}
