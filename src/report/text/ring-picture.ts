import colours from 'picocolors';
import { widthOf } from '../../common/wording/table.js';
import { printable } from '../../common/errors.js';
import type { Result } from '../../results/run.js';
import { ringOrder } from '../ring-order.js';

const MAX_COLUMNS = 100;
const LINK_COLUMNS = 7;

/** The ring in two rows, clockwise, with a cross on whatever failed. Nothing if it is no ring, or too wide. */
export function ringPicture({ topology, timeline, details }: Result): string[] {
  const order = discoveredRing(details) ?? ringOrder(topology);
  if (!order) return [];
  const failures = timeline.filter(({ kind }) => kind === 'failed');
  const failedLinks = new Set(failures.flatMap(({ links }) => links ?? []));
  const failedNodes = new Set(failures.flatMap(({ nodes }) => nodes ?? []));

  const label = (node: string): string =>
    failedNodes.has(node) ? colours.red(`╳${printable(node)}╳`) : colours.bold(printable(node));
  const cell = Math.max(...order.map((node) => widthOf(label(node))));
  const half = Math.ceil(order.length / 2);
  if (half * (cell + LINK_COLUMNS) > MAX_COLUMNS) return [];

  const members = (a: string, b: string): { name: string }[] =>
    topology.links.filter(({ between }) => between.includes(a) && between.includes(b));
  const isCut = (a: string, b: string): boolean => members(a, b).some(({ name }) => failedLinks.has(name));
  const across = (a: string, b: string, columns: number): string => {
    const stroke = ' ─═'[Math.min(2, members(a, b).length)];
    const left = Math.floor((columns - 1) / 2);
    return stroke.repeat(left) + (isCut(a, b) ? colours.red('╳') : stroke) + stroke.repeat(columns - left - 1);
  };
  const down = (a: string, b: string): string =>
    isCut(a, b) ? colours.red('╳') : ' │║'[Math.min(2, members(a, b).length)];
  // An odd ring's lower row is one switch short, so its last link is drawn longer.
  const row = (nodes: string[]): string =>
    nodes
      .map((node, index) => {
        const next = nodes.at(index + 1);
        if (next === undefined) return label(node);
        const steps = index === nodes.length - 2 ? half - nodes.length + 1 : 1;
        return `${label(node)} ${across(node, next, steps * (cell + LINK_COLUMNS) - widthOf(label(node)) - 2)} `;
      })
      .join('');

  const [top, bottom] = [order.slice(0, half), order.slice(half).reverse()];
  const rightEdge = (half - 1) * (cell + LINK_COLUMNS);
  const sides = down(top[0], bottom[0]) + ' '.repeat(rightEdge - 1) + down(top[half - 1], order[half]);
  const closing = bottom.length === 1 ? ` ${'─'.repeat(rightEdge - widthOf(label(bottom[0])) - 1)}┘` : '';
  const onRing = (a: string, b: string): boolean =>
    order.includes(a) &&
    order.includes(b) &&
    [1, order.length - 1].includes(Math.abs(order.indexOf(a) - order.indexOf(b)));
  const chords = topology.links.filter(({ between }) => !onRing(...between)).map(({ name }) => printable(name));
  return [
    row(top),
    sides,
    row(bottom) + closing,
    ...(chords.length > 0 ? [colours.dim(`also linked: ${chords.join(', ')}`)] : []),
  ];
}

/** The ring that the ring scheme found, if it found just one. */
function discoveredRing(details: Result['details'] | undefined): string[] | undefined {
  const { rings } = (details ?? {}) as { rings?: { clockwise?: unknown }[] };
  const clockwise = Array.isArray(rings) && rings.length === 1 ? rings[0]?.clockwise : undefined;
  return Array.isArray(clockwise) && clockwise.length >= 3 ? clockwise.map(String) : undefined;
}
