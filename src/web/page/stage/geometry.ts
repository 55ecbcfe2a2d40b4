// Where switches and links lie on the screen, for one size of window and one zoom.
import type { NetworkMap } from '../../views.js';
import { clamp } from '../dom.js';

export type Point = readonly [x: number, y: number];

/** The screen's point is `scale` times the fitted point, plus `x` and `y`. */
export interface Zoom {
  readonly scale: number;
  readonly x: number;
  readonly y: number;
}

const MARGIN = { x: 72, y: 46 };
/** How far the map may be stretched from its own shape to fill the window. */
const MAX_STRETCH = 1.5;
const PARALLEL_GAP = 30;

export class Geometry {
  readonly nodes: readonly Point[];
  readonly radius: number;
  /** Whether each switch's name is within its circle, beside it, or only in its tooltip. */
  readonly names: 'inside' | 'beside' | 'hidden';
  /** Packets and marks are smaller in a crowded picture. */
  readonly detail: number;
  /** How far each link bows to its right, which parts parallel links. */
  private readonly bows: number[];

  constructor(
    readonly map: NetworkMap,
    readonly width: number,
    readonly height: number,
    zoom: Zoom,
  ) {
    const room = [Math.max(80, width - 2 * Math.min(MARGIN.x, width / 8)), Math.max(80, height - 2 * MARGIN.y)];
    const across = Math.min(room[0], room[1] * map.aspect * MAX_STRETCH);
    const down = Math.min(room[1], (room[0] / map.aspect) * MAX_STRETCH);
    this.nodes = map.nodes.map(({ x, y }) => [
      zoom.x + zoom.scale * (width / 2 + (x - 0.5) * across),
      zoom.y + zoom.scale * (height / 2 + (y - 0.5) * down),
    ]);

    const lengths = map.links
      .map(({ ends }) => distance(this.nodes[ends[0]], this.nodes[ends[1]]))
      .sort((a, b) => a - b);
    const usual = lengths[lengths.length >> 1] ?? 100;
    const fitsInside = usual >= 56 && map.nodes.every(({ name }) => name.length <= 3);
    const roomEach = (zoom.scale ** 2 * room[0] * room[1]) / map.nodes.length;
    this.names = fitsInside ? 'inside' : roomEach > 2500 ? 'beside' : 'hidden';
    this.radius = fitsInside ? clamp(usual / 6.5, 15, 26) : clamp(usual / 7, 3, 12);
    this.detail = clamp(usual / 90, 0.5, 1);

    const bundles = new Map<string, number[]>();
    const keyOf = ({ ends }: NetworkMap['links'][number]): string => String(ends.toSorted());
    map.links.forEach((link, id) => bundles.set(keyOf(link), [...(bundles.get(keyOf(link)) ?? []), id]));
    this.bows = map.links.map((link, id) => {
      const bundle = bundles.get(keyOf(link))!;
      const side = link.ends[0] < link.ends[1] ? 1 : -1;
      return side * this.detail * PARALLEL_GAP * (bundle.indexOf(id) - (bundle.length - 1) / 2);
    });
  }

  /** A point on a link: `share` of the way from the rim of switch `from` to the other's, and `aside` to the right. */
  along(link: number, from: number, share: number, aside = 0): Point {
    const { ends } = this.map.links[link];
    const isForward = ends[0] === from;
    const [[x1, y1], [x2, y2]] = [this.nodes[from], this.nodes[ends[isForward ? 1 : 0]]];
    const length = Math.hypot(x2 - x1, y2 - y1) || 1;
    const rim = Math.min(this.radius / length, 0.4);
    const at = rim + share * (1 - 2 * rim);
    const right = aside + (isForward ? 1 : -1) * this.bows[link] * 4 * at * (1 - at);
    return [x1 + at * (x2 - x1) - (right * (y2 - y1)) / length, y1 + at * (y2 - y1) + (right * (x2 - x1)) / length];
  }

  /** The link as an SVG path, which is a parabola if it bows. */
  path(link: number, from: number, aside = 0): string {
    const [start, middle, end] = [0, 0.5, 1].map((share) => this.along(link, from, share, aside));
    const control = middle.map((value, axis) => 2 * value - (start[axis] + end[axis]) / 2);
    return `M${start}Q${control} ${end}`;
  }
}

export function distance([x1, y1]: Point, [x2, y2]: Point): number {
  return Math.hypot(x2 - x1, y2 - y1);
}

export const moveTo = ([x, y]: Point): string => `translate(${x.toFixed(1)} ${y.toFixed(1)})`;
