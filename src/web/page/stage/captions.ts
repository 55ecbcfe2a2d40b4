// The words beside each switch: its name if that is not within it, and the flows that start and end there.
import type { FlowView } from '../../views.js';
import { shortened, svg } from '../dom.js';
import type { Geometry, Point } from './geometry.js';

const LINE_HEIGHT = 15;
const CHARACTER_WIDTH = 7.2;
const MAX_NAME_LENGTH = 18;
const MAX_FLOWS_LENGTH = 14;
const SAMPLES_ON_LINK = 12;

/** Where a caption can stand, the most readable first. */
const SIDES: readonly Point[] = [
  [0, -1],
  [0, 1],
  [1, 0],
  [-1, 0],
  [1, -1],
  [-1, -1],
  [1, 1],
  [-1, 1],
];

interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

function overlap(a: Box, b: Box): number {
  const across = Math.min(a.left + a.width, b.left + b.width) - Math.max(a.left, b.left);
  const down = Math.min(a.top + a.height, b.top + b.height) - Math.max(a.top, b.top);
  return Math.max(0, across) * Math.max(0, down);
}

const around = ([x, y]: Point, reach: number): Box => ({
  left: x - reach,
  top: y - reach,
  width: 2 * reach,
  height: 2 * reach,
});

/** Each takes the side of its switch on which it covers least. */
export function captions(geometry: Geometry, flows: readonly FlowView[]): SVGElement[] {
  const { map, nodes, radius, names } = geometry;
  if (names === 'hidden') return [];
  const picture = { left: 0, top: 0, width: geometry.width, height: geometry.height };
  const isInSight = (box: Box): boolean => overlap(box, picture) > 0;
  const onLinks = map.links.flatMap(({ ends: [from] }, link) =>
    Array.from({ length: SAMPLES_ON_LINK + 1 }, (_, sample) =>
      around(geometry.along(link, from, sample / SAMPLES_ON_LINK), 14),
    ).filter(isInSight),
  );
  const taken = nodes.map((point) => around(point, radius)).filter(isInSight);
  const covered = (box: Box, others: readonly Box[]): number =>
    others.reduce((sum, other) => sum + overlap(box, other), 0);

  return nodes.flatMap(([x, y], id) => {
    const name = names === 'beside' ? [shortened(map.nodes[id].name, MAX_NAME_LENGTH)] : [];
    const lines = [
      ...name,
      ...listed(
        'sends',
        flows.filter(({ from }) => from === id),
      ),
      ...listed(
        'gets',
        flows.filter(({ to }) => to.includes(id)),
      ),
    ];
    if (lines.length === 0 || !isInSight(around([x, y], radius))) return [];
    const width = CHARACTER_WIDTH * Math.max(...lines.map(({ length }) => length));
    const height = LINE_HEIGHT * lines.length;
    const choices = SIDES.map(([dx, dy], rank) => {
      const reach = (radius + 6) / Math.hypot(dx, dy);
      const box = {
        left: x + dx * reach + ((dx - 1) * width) / 2,
        top: y + dy * reach + ((dy - 1) * height) / 2,
        width,
        height,
      };
      const outside = width * height - overlap(box, picture);
      return { dx, box, cost: 20 * (outside + covered(box, taken)) + covered(box, onLinks) + 10 * rank };
    });
    const [{ dx, box }] = choices.sort((a, b) => a.cost - b.cost);
    taken.push(box);
    const texts = lines.map((line, row) =>
      svg(
        'text',
        {
          x: box.left + ((1 - dx) * width) / 2,
          y: box.top + LINE_HEIGHT * (row + 0.5),
          class: row < name.length ? 'name' : 'role',
        },
        line,
      ),
    );
    return svg('g', { class: 'caption', 'text-anchor': ['end', 'middle', 'start'][dx + 1] }, texts);
  });
}

function listed(verb: string, flows: readonly FlowView[]): string[] {
  if (flows.length === 0) return [];
  const names = flows.map(({ name }) => shortened(name, MAX_FLOWS_LENGTH)).join(', ');
  return [`${verb} ${flows.length > 1 && names.length > MAX_FLOWS_LENGTH ? `${flows.length} flows` : names}`];
}
