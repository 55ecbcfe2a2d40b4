// What the P4 program does with a packet, one route at a time. Promises and admission are judged by it.
import type { NodeId } from '../../../topology/topology.js';
import type { RingLsp } from './lsp.js';
import { opposite, type Direction } from './ring.js';
import type { RingRoute } from './routes.js';

/** The one bit of a flow's hash that picks its direction. */
export const COINS = [0, 1] as const;
export type Coin = (typeof COINS)[number];

/** Whether any link from a switch to its neighbour works. */
export type IsUp = (from: NodeId, to: NodeId) => boolean;

/** The switches after `node` as far as an anchor, with any wrap and no steering; undefined if none is reached. */
export function alongRing({ lsp, directions }: RingRoute, node: NodeId, coin: Coin, isUp: IsUp): NodeId[] | undefined {
  const arrives = (nodes: NodeId[]): boolean => lsp.anchors.includes(nodes.at(-1) ?? node);
  const primary = run(lsp, node, directions[coin], isUp);
  if (arrives(primary)) return primary;
  const wrapped = [...primary, ...run(lsp, primary.at(-1) ?? node, opposite(directions[coin]), isUp)];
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
