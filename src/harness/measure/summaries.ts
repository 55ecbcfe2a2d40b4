// The network, as results and plans describe it.
import { SECOND, toMs } from '../../common/time.js';
import type { Detection } from '../../scenario/types.js';
import type { Observations } from '../../targets/target.js';
import type { Topology } from '../../topology/topology.js';
import type { Verdict } from '../lab/event-log.js';
import type { Phases } from './flow-counter.js';
import type { LinkLoad, Result, TopologySummary } from '../../results/run.js';

export function summariseDetection({ mode, intervalNs, multiplier }: Detection): Result['detection'] {
  return { mode, intervalMs: toMs(intervalNs), multiplier };
}

export function countDetections(verdicts: readonly Verdict[], { originNs, durationNs }: Phases): Result['detections'] {
  const during = verdicts.filter(({ atNs }) => atNs >= originNs && atNs <= originNs + durationNs);
  return { total: during.length, flaps: during.filter(({ isFlap }) => isFlap).length };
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

export function summariseLoads(
  topology: Topology,
  { loads, drops }: Observations,
  { originNs, durationNs }: Phases,
): LinkLoad[] {
  return loads.flatMap(({ packets, bytes, lastSentNs }, id) => {
    const { queue: queueDrops = 0, random: lossDrops = 0, mtu: mtuDrops = 0 } = drops?.countsAt(id) ?? {};
    if (packets + queueDrops + lossDrops + mtuDrops === 0) return [];
    const { link, from, to } = topology.arcs[id];
    const { name, bandwidthBps } = topology.links[link];
    // A queue that is still full at the end of the run goes on sending.
    const spanNs = Math.max(durationNs, lastSentNs - originNs);
    const share = (8 * bytes * SECOND) / spanNs / bandwidthBps;
    const utilisation = bandwidthBps === Infinity ? null : Number(share.toPrecision(4));
    return [
      {
        link: name,
        from: topology.name(from),
        to: topology.name(to),
        packets,
        bytes,
        queueDrops,
        lossDrops,
        mtuDrops,
        utilisation,
        ...(spanNs > durationNs && { spanMs: toMs(spanNs) }),
      },
    ];
  });
}
