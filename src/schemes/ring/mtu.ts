// How big a flow's packets are on its way round a ring, and when they are wrapped.
import { LABEL_BYTES, mtuWarnings, type Crossing, type Way } from '../../controller/mtu.js';
import type { Flow, Scenario } from '../../scenario/types.js';
import type { NodeId } from '../../topology/topology.js';
import { COINS } from './algorithms/forwarding.js';
import type { Layout } from './algorithms/layout.js';
import type { RingSettings } from './settings.js';

export function ringMtuWarnings(scenario: Scenario, layout: Layout, { guard }: RingSettings): string[] {
  const { wiring, rings } = layout;
  /** From hop `wrappedAt` on, the label guard has marked the packet. Off the rings it has no label. */
  const crossingsOf = (path: readonly NodeId[] = [], wrappedAt = Infinity): Crossing[] =>
    path.slice(1).flatMap((to, hop) => {
      const isOnRing = rings.some((ring) => ring.directionOf(path[hop], to));
      const labels = isOnRing ? (guard === 'label' && hop >= wrappedAt ? 2 : 1) : 0;
      return wiring.bundle(path[hop], to).map((arc) => ({ arc, addedBytes: labels * LABEL_BYTES }));
    });

  const waysOf = ({ from, to: [to] }: Flow): Way[] => {
    const primaries = COINS.map((coin) => layout.path(from.node, to.node, coin) ?? []);
    const wraps = COINS.flatMap((coin) =>
      primaries[coin].slice(1).map((next, hop) => {
        const node = primaries[coin][hop];
        const links = wiring.bundle(node, next).map(({ link }) => link);
        const name = `${wiring.topology.name(node)}'s repair of link ${wiring.topology.links[links[0]].name}`;
        return { name, crossings: crossingsOf(layout.path(from.node, to.node, coin, { links }), hop) };
      }),
    );
    return [{ name: 'its primary path', crossings: primaries.flatMap((path) => crossingsOf(path)) }, ...wraps];
  };
  return mtuWarnings(scenario, waysOf);
}
