// The network, as results and plans describe it.
import { SECOND, toMs } from '../common/time.js';
import type { Detection } from '../scenario/types.js';
import type { ArcLoad } from '../targets/target.js';
import type { Topology } from '../topology/topology.js';
import type { LinkLoad, Result, TopologySummary } from '../results/run.js';

export function summariseDetection({ mode, intervalNs, multiplier }: Detection): Result['detection'] {
  return { mode, intervalMs: toMs(intervalNs), multiplier };
}

export function summariseTopology(topology: Topology): TopologySummary {
  return {
    nodes: topology.nodes.map(({ name }) => name),
    links: topology.links.map(({ name, ends, metric, delayNs, bandwidthBps }) => ({
      name,
      between: [topology.name(ends[0]), topology.name(ends[1])],
      metric,
      delayMs: delayNs / 1e6,
      bandwidthBps: bandwidthBps === Infinity ? null : bandwidthBps,
    })),
    positions: topology.nodes.map(({ position }) => (position ? [position.longitude, position.latitude] : null)),
  };
}

export function summariseLoads(topology: Topology, loads: readonly ArcLoad[], durationNs: number): LinkLoad[] {
  return loads.flatMap(({ packets, bytes, queueDrops }, id) => {
    if (packets + queueDrops === 0) return [];
    const { link, from, to } = topology.arcs[id];
    const { name, bandwidthBps } = topology.links[link];
    const share = (8 * bytes * SECOND) / durationNs / bandwidthBps;
    const utilisation = bandwidthBps === Infinity ? null : Number(share.toPrecision(4));
    return [{ link: name, from: topology.name(from), to: topology.name(to), packets, bytes, queueDrops, utilisation }];
  });
}
