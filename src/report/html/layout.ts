import { forceLink, forceManyBody, forceSimulation, forceX, forceY, type SimulationNodeDatum } from 'd3-force';
import type { TopologySummary } from '../../results/run.js';
import { ringOrder } from '../ring-order.js';
import { extent, type Point } from './chart.js';
import { stressLayout } from './stress-layout.js';

/** Stress draws better than springs, but it cannot pin a switch to a map, and its time grows with the cube of the size. */
const MAX_NODES_BY_STRESS = 40;
const LINK_LENGTH = 60;
const MAP_WIDTH = 1200;

/** Where to draw each switch within a box, in a report and in the browser lab. */
export function layout(topology: TopologySummary, width: number, height: number): Map<string, Point> {
  const points = pointsOf(topology);
  const [left, right] = extent([...points.values()].map(([x]) => x));
  const [top, bottom] = extent([...points.values()].map(([, y]) => y));
  const scale = Math.min(width / (right - left), height / (bottom - top));
  const fit = ([x, y]: Point): Point => [
    width / 2 + scale * (x - (left + right) / 2),
    height / 2 + scale * (y - (top + bottom) / 2),
  ];
  return new Map([...points].map(([name, point]) => [name, fit(point)]));
}

function pointsOf(topology: TopologySummary): Map<string, Point> {
  const { nodes, links, positions } = topology;
  if (positions.some((position) => position !== null)) return springs(topology);
  const ring = ringOrder(topology);
  if (ring) return circle(ring);
  if (nodes.length > MAX_NODES_BY_STRESS) return springs(topology);
  const ends = links.map(({ between }) => between.map((name) => nodes.indexOf(name)));
  return new Map(stressLayout(nodes.length, ends).map((point, index) => [nodes[index], point]));
}

function circle(order: readonly string[]): Map<string, Point> {
  const angle = (index: number): number => (2 * Math.PI * index) / order.length;
  return new Map(order.map((name, index) => [name, [160 * Math.sin(angle(index)), -100 * Math.cos(angle(index))]]));
}

/** Switches with a position are pinned to it, and the others settle among them. */
function springs({ nodes, links, positions }: TopologySummary): Map<string, Point> {
  const known = positions.filter((position) => position !== null);
  const [west, east] = extent(known.map(([longitude]) => longitude));
  const [south, north] = extent(known.map(([, latitude]) => latitude));
  const scale = MAP_WIDTH / Math.max(east - west, north - south);
  const bodies = nodes.map((name, index): SimulationNodeDatum & { name: string } => {
    const position = positions[index];
    return position
      ? { name, fx: scale * (position[0] - (west + east) / 2), fy: -scale * (position[1] - (south + north) / 2) }
      : { name };
  });
  const ties = links.map(({ between: [source, target] }) => ({ source, target }));
  forceSimulation(bodies)
    .force(
      'links',
      forceLink<(typeof bodies)[number], (typeof ties)[number]>(ties)
        .id(({ name }) => name)
        .distance(LINK_LENGTH),
    )
    .force('apart', forceManyBody().strength(known.length > 0 ? -30 : -300))
    .force('x', forceX().strength(0.02))
    .force('y', forceY().strength(0.04))
    .stop()
    .tick(known.length === nodes.length ? 1 : 300);
  return new Map(bodies.map(({ name, x = 0, y = 0 }) => [name, [x, y]]));
}
