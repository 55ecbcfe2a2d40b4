// Tells the wrap from the steer, in the paths that packets were seen to take.
import type { FlowResult } from '../../results/run.js';
import { COINS } from './algorithms/forwarding.js';
import type { Layout } from './algorithms/layout.js';
import { plural } from '../../common/wording/words.js';
import type { Flow } from '../../scenario/types.js';
import type { Arc } from '../../topology/topology.js';

/** `layouts` are those that were installed, the first first. */
export function describePath(layouts: readonly Layout[], flow: Flow, path: readonly Arc[]): string | undefined {
  const nodes = [flow.from.node, ...path.map((arc) => arc.to)];
  const isPlanned = (layout: Layout): boolean =>
    COINS.some((coin) => layout.path(flow.from.node, flow.to[0].node, coin)?.join() === nodes.join());
  const isDetour = (layout: Layout): boolean => path.some((arc) => startsDetour(layout, flow, arc));
  if (!layouts.some(isPlanned) && layouts.some(isDetour)) return 'detour';
  if (path.some((arc, index) => arc.to === nodes[index - 1])) return 'wrap';
  if (isPlanned(layouts[0])) return 'primary';
  const isSteered = (layout: Layout): boolean => path.some((arc, index) => isSteer(layout, flow, arc, path[index - 1]));
  if (!isSteered(layouts[0]) && layouts.some(isPlanned)) return 'new ring';
  return layouts.some(isSteered) ? 'steer' : undefined;
}

/** Whether a switch with a route outside the rings sends the packet round that route's link, under a label. */
function startsDetour(layout: Layout, flow: Flow, { from, to }: Arc): boolean {
  const choices = layout.detours[flow.to[0].node].get(from)?.choices ?? [];
  return choices.some(({ nextHop, onward }) => nextHop === to && onward !== undefined);
}

/** Whether a packet joins a ring by this arc, in the direction that its route does not name. */
function isSteer(layout: Layout, flow: Flow, arc: Arc, before: Arc | undefined): boolean {
  const route = layout.route(arc.from, flow.to[0].node);
  if (route?.kind !== 'ring') return false;
  const { ring } = route.lsp;
  const direction = ring.directionOf(arc.from, arc.to);
  const isInTransit = before !== undefined && ring.has(before.from);
  return direction !== undefined && !isInTransit && !route.directions.includes(direction);
}

interface Stage {
  readonly packets: number;
  /** When the first arrived. */
  readonly firstMs: number;
}

interface FlowProtection {
  readonly flow: string;
  readonly wrap: Stage | null;
  readonly steer: Stage | null;
  readonly reordered: number;
}

/** For each flow that moved, as data and as a sentence. */
export function flowFindings(flows: readonly FlowResult[]): { protection: FlowProtection[]; lines: string[] } {
  const protection = flows
    .map((flow) => ({
      flow: flow.name,
      wrap: stageOf(flow, 'wrap'),
      steer: stageOf(flow, 'steer'),
      reordered: flow.reordered,
    }))
    .filter(({ wrap, steer }) => wrap ?? steer);
  return { protection, lines: protection.map(sentence) };
}

function stageOf({ pathUse }: FlowResult, role: string): Stage | null {
  const uses = pathUse.filter((use) => use.role === role);
  if (uses.length === 0) return null;
  return {
    packets: uses.reduce((sum, use) => sum + use.packets, 0),
    firstMs: Math.min(...uses.map((use) => use.spansMs[0][0])),
  };
}

function sentence({ flow, wrap, steer, reordered }: FlowProtection): string {
  const stages = [
    ...(wrap ? [`${plural(wrap.packets, 'packet')} wrapped`] : []),
    ...(steer ? [`${wrap ? steer.packets : plural(steer.packets, 'packet')} steered at the source`] : []),
  ];
  const overtaken = reordered > 0 ? `; ${reordered} overtaken by later ones on the shorter path` : '';
  return `${flow}: ${stages.join(', ')}${overtaken}.`;
}
