// Where a traffic matrix goes: each demand is shared equally among flows, and one probe of each flow is followed.
import { MAX_FLOWS_PER_DEMAND } from '../../scenario/demand-keys.js';
import { demandPort } from '../../scenario/demands.js';
import type { Demand, TrafficMatrix } from '../../scenario/types.js';
import type { ArcLoad } from '../../targets/target.js';
import type { Arc } from '../../topology/topology.js';
import type { Lab } from '../lab/lab.js';
import { probeSurely, type Pair } from './pair-probes.js';

/** Enough to show that a demand is split at all. One that is gets more, in proportion to its paths. */
const FIRST_FLOWS = 8;
const FLOWS_PER_PATH = 16;

export interface SeenPath {
  readonly arcs: readonly Arc[];
  readonly delivered: boolean;
  flows: number;
}

/** The paths that one demand's flows took. */
export class Split {
  flows = 0;
  readonly paths: SeenPath[] = [];

  constructor(readonly demand: Demand) {}

  add(arcs: readonly Arc[], delivered: boolean): void {
    const isSame = (path: SeenPath): boolean =>
      path.delivered === delivered &&
      path.arcs.length === arcs.length &&
      path.arcs.every((arc, hop) => arc === arcs[hop]);
    const known = this.paths.find(isSame);
    if (known) known.flows++;
    else this.paths.push({ arcs, delivered, flows: 1 });
    this.flows++;
  }

  bpsOf(path: SeenPath): number {
    return (this.demand.bps * path.flows) / this.flows;
  }

  /** A power of two, over which a CRC spreads consecutive ports evenly. */
  wantedFlows(): number {
    const paths = Math.max(this.paths.length, this.demand.isTied ? 2 : 1);
    return paths === 1
      ? FIRST_FLOWS
      : Math.min(MAX_FLOWS_PER_DEMAND, 2 ** Math.ceil(Math.log2(FLOWS_PER_PATH * paths)));
  }
}

export interface Survey {
  readonly splits: readonly Split[];
  /** By arc id, how much longer frames were there than at their hosts, for their labels or segments: 1.004, say. */
  readonly growth: readonly number[];
}

export async function surveyDemands(
  lab: Lab,
  matrix: TrafficMatrix,
  shouldArrive: (pair: Pair) => boolean,
): Promise<Survey> {
  const { demands, bytes, flowsPerDemand } = matrix;
  const splits = demands.map((demand) => new Split(demand));
  const seen = lab.scenario.topology.arcs.map(() => ({ packets: 0, bytes: 0 }));
  const addLoads = (loads: readonly ArcLoad[]): void =>
    loads.forEach((load, arc) => {
      seen[arc].packets += load.packets;
      seen[arc].bytes += load.bytes;
    });

  for (;;) {
    const [pairs, owners]: [Pair[], Split[]] = [[], []];
    for (const split of splits) {
      const { from, to } = split.demand;
      for (let nth = split.flows, wanted = flowsPerDemand ?? split.wantedFlows(); nth < wanted; nth++) {
        pairs.push({ id: pairs.length, from, to, headers: { sourcePort: demandPort(nth), bytes } });
        owners.push(split);
      }
    }
    if (pairs.length === 0) break;
    await probeSurely(
      lab,
      pairs,
      shouldArrive,
      ({ id }, { path, delivered }) => owners[id].add(path, delivered),
      addLoads,
    );
  }
  return { splits, growth: seen.map((load) => (load.packets === 0 ? 1 : load.bytes / load.packets / bytes)) };
}
