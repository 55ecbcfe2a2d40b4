// How big a flow's packets are on its way round a ring, and when they are wrapped or on a detour.
import { LABEL_BYTES, mtuWarnings, type Crossing, type Way } from '../../controller/mtu.js';
import type { Flow, Scenario } from '../../scenario/types.js';
import type { Architecture } from '../../targets/target.js';
import type { Failure } from '../../topology/paths.js';
import type { NodeId } from '../../topology/topology.js';
import { needsLabel } from './algorithms/detours.js';
import { COINS, type Coin } from './algorithms/forwarding.js';
import type { Layout } from './algorithms/layout.js';
import type { RingSettings } from './settings.js';

export function ringMtuWarnings(
  scenario: Scenario,
  layout: Layout,
  { guard }: RingSettings,
  arch: Architecture,
): string[] {
  const { wiring } = layout;
  /** Before a switch's route meets a failure, and from there on. The label guard marks a labelled packet. */
  const labelsOf = (node: NodeId, to: NodeId): [number, number] => {
    const detour = layout.detours[to].get(node);
    const hasDetour = detour !== undefined && needsLabel(detour);
    const isLabelled = layout.route(node, to)?.kind === 'ring' || (hasDetour && arch === 'tna');
    return isLabelled ? [1, guard === 'label' ? 2 : 1] : [0, Number(hasDetour)];
  };

  const crossingsOf = (from: NodeId, to: NodeId, coin: Coin, failure: Failure = {}): Crossing[] => {
    const crossings: Crossing[] = [];
    for (let node = from; node !== to;) {
      const [step, intact] = [layout.step(node, to, coin, failure), layout.step(node, to, coin, {})];
      if (!step) return [];
      const labels = labelsOf(node, to);
      let isRepaired = false;
      for (const [hop, next] of step.entries()) {
        isRepaired ||= next !== intact?.[hop];
        const addedBytes = labels[Number(isRepaired)] * LABEL_BYTES;
        crossings.push(...wiring.bundle(node, next).map((arc) => ({ arc, addedBytes })));
        node = next;
      }
    }
    return crossings;
  };

  const waysOf = ({ from, to: [to] }: Flow): Way[] => {
    const primaries = COINS.map((coin) => layout.path(from.node, to.node, coin) ?? []);
    const wraps = COINS.flatMap((coin) =>
      primaries[coin].slice(1).map((next, hop) => {
        const node = primaries[coin][hop];
        const links = wiring.bundle(node, next).map(({ link }) => link);
        const name = `${wiring.topology.name(node)}'s repair of link ${wiring.topology.links[links[0]].name}`;
        return { name, crossings: crossingsOf(from.node, to.node, coin, { links }) };
      }),
    );
    return [
      { name: 'its primary path', crossings: COINS.flatMap((coin) => crossingsOf(from.node, to.node, coin)) },
      ...wraps,
    ];
  };
  return mtuWarnings(scenario, waysOf);
}
