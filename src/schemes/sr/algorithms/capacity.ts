// Capacity planning (remote protection draft, section 6.4): a backup helps only if its links have room.
import type { Failure } from '../../../topology/paths.js';
import type { Arc, ArcId, NodeId } from '../../../topology/topology.js';
import type { Fib } from './fib.js';
import { Forecast } from './forecast.js';
import { failureOf } from './repairs.js';
import type { Segment } from './segments.js';

export interface Demand {
  readonly from: NodeId;
  /** The whole list, ending at the destination. */
  readonly segments: readonly Segment[];
  readonly bitsPerSecond: number;
}

export interface Overload {
  readonly failed: Arc;
  readonly arc: Arc;
  readonly bitsPerSecond: number;
}

/** For each link that carries a demand, the arc that its failure would overload most. Worst first. */
export function findOverloads(fib: Fib, demands: readonly Demand[]): Overload[] {
  const { topology } = fib.routing;
  const capacity = (arc: Arc): number => topology.links[arc.link].bandwidthBps;
  const total = demands.reduce((sum, demand) => sum + demand.bitsPerSecond, 0);
  // A hairpin can put a demand on an arc that it has already crossed.
  if (topology.arcs.every((arc) => capacity(arc) >= 2 * total)) return [];

  const users = new Map<ArcId, Demand[]>();
  for (const demand of demands) {
    for (const arc of loadsOf(fib, [demand], {}).keys()) {
      if (!users.get(arc)?.push(demand)) users.set(arc, [demand]);
    }
  }
  const usual = loadsOf(fib, demands, {});
  const strain = ({ arc, bitsPerSecond }: Overload): number => bitsPerSecond / capacity(arc);
  const worstFirst = (a: Overload, b: Overload): number => strain(b) - strain(a);

  const overloads = topology.links.flatMap(({ id }) => {
    const [failed] = topology.arcsOf(id);
    const failure = failureOf(topology, failed, fib.policy.protect === 'srlg' ? 'srlg' : 'link');
    const affected = new Set(
      failure.links!.flatMap((link) => topology.arcIdsOf(link)).flatMap((arc) => users.get(arc) ?? []),
    );
    const before = loadsOf(fib, affected, {});
    return [...loadsOf(fib, affected, failure)]
      .filter(([arc, load]) => load > (before.get(arc) ?? 0))
      .map(([arc, load]) => {
        const bitsPerSecond = (usual.get(arc) ?? 0) - (before.get(arc) ?? 0) + load;
        return { failed, arc: topology.arcs[arc], bitsPerSecond };
      })
      .filter((overload) => strain(overload) > 1)
      .sort(worstFirst)
      .slice(0, 1);
  });
  return overloads.sort(worstFirst);
}

function loadsOf(fib: Fib, demands: Iterable<Demand>, failure: Failure): Map<ArcId, number> {
  const forecast = new Forecast(fib, failure);
  for (const { from, segments, bitsPerSecond } of demands) forecast.send(from, segments, bitsPerSecond);
  return forecast.loads;
}
