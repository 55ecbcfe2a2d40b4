// Draws a small network as a textbook would: links of one length, few of them crossing, and the long way across.
// It is stress majorization (Gansner, Koren and North, 2004), from several starts.
import { seededRandom } from '../../common/random.js';
import type { Point } from './chart.js';

/** Its two ends, by their places among the switches. */
type Link = readonly number[];

const STARTS = 12;
const ROUNDS = 80;
/** A crossing is as bad as this much stress. */
const CROSSING_COST = 1;

/** A point for each switch. The first switch is towards the top left. */
export function stressLayout(count: number, links: readonly Link[]): Point[] {
  const hops = hopCounts(count, links);
  const random = seededRandom(1);
  const tries = Array.from({ length: STARTS }, () => {
    const points = relaxed(
      hops.map((): Point => [random(), random()]),
      hops,
    );
    return { points, cost: stressOf(points, hops) + CROSSING_COST * crossings(points, links) };
  });
  return levelled(tries.sort((a, b) => a.cost - b.cost)[0].points);
}

/** By Floyd and Warshall. Switches that are not connected are put a little further apart than any that are. */
function hopCounts(count: number, links: readonly Link[]): number[][] {
  const nodes = [...Array(count).keys()];
  const hops = nodes.map((a) => nodes.map((b): number => (a === b ? 0 : Infinity)));
  for (const [a, b] of links) hops[a][b] = hops[b][a] = 1;
  for (const via of nodes) {
    for (const row of hops) for (const id of nodes) row[id] = Math.min(row[id], row[via] + hops[via][id]);
  }
  const apart = 1 + Math.max(...hops.flat().filter(Number.isFinite));
  return hops.map((row) => row.map((count) => Math.min(count, apart)));
}

const between = (a: Point, b: Point): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);

/** Moves each point, in turn, to the weighted mean of where the others would have it. */
function relaxed(points: Point[], hops: number[][]): Point[] {
  for (let round = 0; round < ROUNDS && points.length > 1; round++) {
    points.forEach((point, i) => {
      let [x, y, total] = [0, 0, 0];
      points.forEach((other, j) => {
        if (i === j) return;
        const weight = hops[i][j] ** -2;
        const stretch = hops[i][j] / (between(point, other) || 1e-9);
        x += weight * (other[0] + stretch * (point[0] - other[0]));
        y += weight * (other[1] + stretch * (point[1] - other[1]));
        total += weight;
      });
      points[i] = [x / total, y / total];
    });
  }
  return points;
}

function stressOf(points: Point[], hops: number[][]): number {
  const terms = points.flatMap((a, i) => points.slice(0, i).map((b, j) => (between(a, b) / hops[i][j] - 1) ** 2));
  return terms.reduce((sum, term) => sum + term, 0);
}

function crossings(points: Point[], links: readonly Link[]): number {
  const side = (a: Point, b: Point, c: Point): number => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  const lines = links.slice(0, 4 * points.length).map((ends) => ends.map((end) => points[end]));
  const cross = ([a, b]: Point[], [c, d]: Point[]): boolean =>
    side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0;
  return lines.reduce(
    (sum, line, index) => sum + lines.slice(0, index).filter((other) => cross(line, other)).length,
    0,
  );
}

/** Turns the drawing about its centre until its principal axis is level. */
function levelled(points: Point[]): Point[] {
  const mean = (all: Point[], of: (point: Point) => number): number =>
    all.reduce((sum, point) => sum + of(point), 0) / all.length;
  const centre = [mean(points, ([x]) => x), mean(points, ([, y]) => y)];
  const centred = points.map(([x, y]): Point => [x - centre[0], y - centre[1]]);
  const angle =
    Math.atan2(
      mean(centred, ([x, y]) => 2 * x * y),
      mean(centred, ([x, y]) => x * x - y * y),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const turned = centred.map(([x, y]): Point => [x * cos + y * sin, y * cos - x * sin]);
  const flips = turned[0].map((value) => (value > 0 ? -1 : 1));
  return turned.map(([x, y]) => [flips[0] * x, flips[1] * y]);
}
