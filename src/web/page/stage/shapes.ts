import type { FlowView } from '../../views.js';
import { svg } from '../dom.js';

/** With more flows than this, their ends and paths would hide the network. */
export const MAX_FLOWS_IN_FULL = 12;

/** A flow is told by its shape as well as by its colour. */
const FLOW_SHAPES = [
  'M-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0',
  'M-6-6h12v12h-12z',
  'M0-8.5 8.5 0 0 8.5-8.5 0z',
  'M0-8 8 6H-8z',
  'M0 8 8-6H-8z',
];

export function flowShape(flows: readonly FlowView[], flow: number): SVGPathElement {
  return svg('path', { class: 'flow-shape', d: FLOW_SHAPES[flow % FLOW_SHAPES.length], fill: flows[flow].colour });
}

/** A cross about a point, as an SVG path. */
export function cross(size: number, x = 0, y = 0): string {
  return `M${x - size} ${y - size}l${2 * size} ${2 * size}m0 ${-2 * size}l${-2 * size} ${2 * size}`;
}

/** The index of the first item at or after a time, in a list that is in order of time. */
function firstFrom<Item>(items: readonly Item[], timeMs: number, timeOf: (item: Item) => number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(items[middle]) < timeMs) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function between<Item>(
  items: readonly Item[],
  fromMs: number,
  toMs: number,
  timeOf: (item: Item) => number,
): Item[] {
  return items.slice(firstFrom(items, fromMs, timeOf), firstFrom(items, toMs + 1e-9, timeOf));
}
