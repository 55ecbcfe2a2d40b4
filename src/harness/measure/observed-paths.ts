import type { FlowTrails } from '../../targets/trails.js';
import type { Arc, HostId, NodeId } from '../../topology/topology.js';

/** The switches that some delivered packets crossed. */
export interface ObservedPath {
  readonly nodes: readonly NodeId[];
  readonly arcs: readonly Arc[];
  packets: number;
  /** When packets arrived, as [first, last] pairs in order. */
  spans: (readonly [number, number])[];
}

/**
 * In order of first use, going by sending: a packet on a long detour may arrive after later ones on a short path.
 * A parallel link makes another path, unless `roleOf` gives both the same role, as a ring does to a bundle's members.
 */
export function observedPaths(
  trails: FlowTrails | undefined,
  source: NodeId,
  host: HostId,
  roleOf?: (arcs: readonly Arc[]) => string | undefined,
): ObservedPath[] {
  const deliveries = (trails?.all() ?? [])
    .flatMap((trail) =>
      trail.deliveries.filter((delivery) => delivery.host === host).map((delivery) => ({ trail, delivery })),
    )
    .sort((a, b) => a.delivery.firstSentNs - b.delivery.firstSentNs);
  const paths = new Map<string, ObservedPath>();
  for (const { trail, delivery } of deliveries) {
    const arcs = trail.steps().map((step) => step.arc);
    const nodes = [source, ...arcs.map((arc) => arc.to)];
    const key = `${nodes.join()} ${roleOf?.(arcs) ?? arcs.map(({ id }) => id).join()}`;
    const path = paths.get(key) ?? { nodes, arcs, packets: 0, spans: [] };
    paths.set(key, path);
    path.packets += delivery.packets;
    path.spans = [...path.spans, ...delivery.spans].sort((a, b) => a[0] - b[0]);
  }
  return [...paths.values()];
}

export function metricOf(path: ObservedPath): number {
  return path.arcs.reduce((sum, arc) => sum + arc.metric, 0);
}

/** The role of a path for which its scheme has no word. */
export function plainRole(nodes: readonly NodeId[], isFirst: boolean): string {
  return hairpinHops(nodes) > 0 ? 'hairpin' : isFirst ? 'primary' : 'backup';
}

/** How many of a path's links only lead back to a switch that it has already crossed. */
export function hairpinHops(nodes: readonly NodeId[]): number {
  const direct: NodeId[] = [];
  for (const node of nodes) {
    const earlier = direct.indexOf(node);
    if (earlier >= 0) direct.length = earlier;
    direct.push(node);
  }
  return nodes.length - direct.length;
}
