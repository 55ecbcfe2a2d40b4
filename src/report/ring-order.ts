import type { TopologySummary } from '../results/run.js';

/** The switches in order round a ring, if the network looks like one: a plain cycle, or one listed in order. */
export function ringOrder({ nodes, links }: TopologySummary): string[] | undefined {
  if (nodes.length < 3) return undefined;
  const neighbours = new Map(nodes.map((node) => [node, new Set<string>()]));
  for (const { between } of links) {
    neighbours.get(between[0])?.add(between[1]);
    neighbours.get(between[1])?.add(between[0]);
  }
  if (nodes.every((node, index) => neighbours.get(node)?.has(nodes[(index + 1) % nodes.length]))) return [...nodes];
  if ([...neighbours.values()].some((set) => set.size !== 2)) return undefined;

  const order = new Set([nodes[0]]);
  for (const node of order) {
    const next = [...(neighbours.get(node) ?? [])].find((neighbour) => !order.has(neighbour));
    if (next !== undefined) order.add(next);
  }
  return order.size === nodes.length ? [...order] : undefined;
}
