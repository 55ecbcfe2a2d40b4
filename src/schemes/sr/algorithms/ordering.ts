import type { NodeId } from '../../../topology/topology.js';
import type { Routing } from './routing.js';

/**
 * For each switch, the round in which it may change its entry for a destination with no micro-loop (RFC 5715).
 *
 * A switch changes its next hops only after every switch on its new paths has. So a packet that meets an updated switch
 * stays on the new paths, and until then it follows the old ones, with their repairs.
 */
export function updateRounds(before: Routing, after: Routing, destination: NodeId): Int32Array {
  const rounds = new Int32Array(after.topology.nodes.length);
  for (const node of after.nearestFirst(destination)) {
    const [old, fresh] = [before.nextHops(node, destination), after.nextHops(node, destination)];
    const moves = old.length !== fresh.length || fresh.some((arc, index) => arc !== old[index]);
    rounds[node] = Math.max(0, ...fresh.map((arc) => rounds[arc.to])) + Number(moves);
  }
  return rounds;
}
