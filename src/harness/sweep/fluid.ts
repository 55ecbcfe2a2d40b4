// Link loads from weighted paths, as if traffic were a fluid.
import type { ArcId } from '../../topology/topology.js';

/** Some traffic, and the arcs that it is offered to, in order. */
export interface Stream {
  readonly arcs: readonly ArcId[];
  readonly bps: number;
  readonly delivered: boolean;
}

const MAX_ROUNDS = 200;
const PRECISION = 1e-6;

/** What reaches each arc, when each passes on only its share in `passing`. */
export function offeredLoads(streams: readonly Stream[], arcCount: number, passing?: Float64Array): Float64Array {
  const loads = new Float64Array(arcCount);
  for (const { arcs, bps } of streams) {
    let left = bps;
    for (const arc of arcs) {
      loads[arc] += left;
      if (passing) left *= passing[arc];
    }
  }
  return loads;
}

/**
 * The traffic that has a path and no room on it. A full link drops the same share of every stream, which then loads
 * the links after it less, so a stream that crosses two full links is not counted twice.
 */
export function overCapacityBps(streams: readonly Stream[], capacities: readonly number[]): number {
  const passing = new Float64Array(capacities.length).fill(1);
  for (let round = 0, change = 1; round < MAX_ROUNDS && change > PRECISION; round++) {
    change = 0;
    offeredLoads(streams, capacities.length, passing).forEach((load, arc) => {
      const step = (load > capacities[arc] ? capacities[arc] / load : 1) - passing[arc];
      // Half steps, because links that feed each other would otherwise swing for ever.
      passing[arc] += step / 2;
      change = Math.max(change, Math.abs(step));
    });
  }
  const lostOf = ({ arcs, bps }: Stream): number => bps * (1 - arcs.reduce((left, arc) => left * passing[arc], 1));
  return streams.reduce((sum, stream) => sum + (stream.delivered ? lostOf(stream) : 0), 0);
}
