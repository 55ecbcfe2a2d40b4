import { toMs } from '../../common/time.js';
import { summariseTopology } from '../../harness/measure/summaries.js';
import { layout } from '../../report/html/layout.js';
import type { Topology } from '../../topology/topology.js';
import type { NetworkMap } from '../views.js';

/** A drawing that is this much longer than it is wide is a line. */
const MAX_ASPECT = 50;

export function mapOf(topology: Topology): NetworkMap {
  const byName = layout(summariseTopology(topology), 1000, 1000);
  const points = topology.nodes.map(({ name }) => byName.get(name)!);
  const [xs, ys] = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]);
    return { middle: (Math.min(...values) + Math.max(...values)) / 2, size: Math.max(...values) - Math.min(...values) };
  });
  const least = Math.max(xs.size, ys.size) / MAX_ASPECT || 1;
  const [width, height] = [Math.max(least, xs.size), Math.max(least, ys.size)];
  return {
    nodes: topology.nodes.map(({ id, name }) => ({
      name,
      x: 0.5 + (points[id][0] - xs.middle) / width,
      y: 0.5 + (points[id][1] - ys.middle) / height,
    })),
    aspect: width / height,
    links: topology.links.map(({ name, ends, metric, delayNs }) => ({
      name,
      ends,
      metric: [...new Set(metric)].join('/'),
      delayMs: toMs(delayNs),
    })),
    arcs: topology.arcs.map(({ link, from, to }) => ({ link, from, to })),
  };
}
