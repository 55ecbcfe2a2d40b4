// What one failure does to a traffic matrix. The paths are observed; the loads are those paths weighted by the demands.
import type { FailureLoad, SweepHeader } from '../../results/sweep.js';
import type { Subject, TrafficMatrix } from '../../scenario/types.js';
import { surviving } from '../../topology/paths.js';
import type { Arc, Topology } from '../../topology/topology.js';
import type { Lab } from '../lab/lab.js';
import { surveyDemands, type Split, type Survey } from './demand-probes.js';
import { offeredLoads, overCapacityBps, type Stream } from './fluid.js';
import { metricOfPath, type Pair } from './pair-probes.js';

const NOTHING: Subject = { links: [], nodes: [], label: '' };

type IsConnected = (pair: Pick<Pair, 'from' | 'to'>) => boolean;

export function summariseMatrix({ demands }: TrafficMatrix): NonNullable<SweepHeader['matrix']> {
  const totalBps = Math.round(demands.reduce((sum, { bps }) => sum + bps, 0));
  return { demands: demands.length, totalBps, method: 'weighted-probes' };
}

export class LoadGauge {
  private constructor(
    private readonly matrix: TrafficMatrix,
    private readonly intact: Survey,
    private readonly intactUtilisation: number | null,
  ) {}

  /** Call while nothing is broken. Undefined if the scenario has no matrix. */
  static async open(lab: Lab): Promise<LoadGauge | undefined> {
    const { matrix, topology } = lab.scenario;
    if (!matrix) return undefined;
    const intact = await surveyDemands(lab, matrix, () => true);
    return new LoadGauge(matrix, intact, crowding(topology, intact, NOTHING).utilisation);
  }

  /** Call once the network has settled after the failure. */
  async read(lab: Lab, failure: Subject, isConnected: IsConnected): Promise<FailureLoad> {
    const survey = await surveyDemands(lab, this.matrix, isConnected);
    const undelivered = (splits: readonly Split[]): number =>
      Math.round(splits.reduce((sum, split) => sum + split.demand.bps - deliveredBps(split), 0));
    return {
      ...crowding(lab.scenario.topology, survey, failure),
      intactUtilisation: this.intactUtilisation,
      relativeLoad: Number((carriedBps(survey, failure) / (carriedBps(this.intact, NOTHING) || 1)).toPrecision(5)),
      droppedBps: undelivered(survey.splits.filter(({ demand }) => isConnected(demand))),
      cutOffBps: undelivered(survey.splits.filter(({ demand }) => !isConnected(demand))),
      stretches: this.stretches(survey, failure),
    };
  }

  /** Of the demands that had a path across the failure and still arrive. */
  private stretches({ splits }: Survey, failure: Subject): FailureLoad['stretches'] {
    const isUp = surviving(failure);
    const bpsByStretch = new Map<number, number>();
    splits.forEach((split, index) => {
      const before = this.intact.splits[index];
      const stretch = Math.round((100 * meanMetric(split)) / meanMetric(before)) / 100;
      if (!Number.isFinite(stretch) || before.paths.every(({ arcs }) => arcs.every(isUp))) return;
      bpsByStretch.set(stretch, (bpsByStretch.get(stretch) ?? 0) + deliveredBps(split));
    });
    return [...bpsByStretch].sort(([a], [b]) => a - b).map(([stretch, bps]) => [stretch, Math.round(bps)]);
  }
}

function crowding(
  topology: Topology,
  { splits, growth }: Survey,
  failure: Subject,
): Pick<FailureLoad, 'utilisation' | 'busiest' | 'overCapacityBps'> {
  const isUp = surviving(failure);
  const streams = splits.flatMap((split) =>
    split.paths.map((path): Stream => {
      return { arcs: path.arcs.filter(isUp).map(({ id }) => id), bps: split.bpsOf(path), delivered: path.delivered };
    }),
  );
  const capacities = topology.arcs.map(({ id }) => topology.linkOf(id).bandwidthBps / growth[id]);
  const shares = offeredLoads(streams, capacities.length).map((bps, arc) => bps / capacities[arc]);
  const most = shares.reduce((a, b) => Math.max(a, b), 0);
  if (most === 0) return { utilisation: null, busiest: null, overCapacityBps: 0 };
  const { link, from, to } = topology.arcs[shares.indexOf(most)];
  return {
    utilisation: Number(most.toPrecision(4)),
    busiest: { link: topology.links[link].name, from: topology.name(from), to: topology.name(to) },
    overCapacityBps: most > 1 ? Math.round(overCapacityBps(streams, capacities)) : 0,
  };
}

function carriedBps({ splits, growth }: Survey, failure: Subject): number {
  const isUp = surviving(failure);
  const lengthOf = (arcs: readonly Arc[]): number =>
    arcs.reduce((sum, arc) => sum + (isUp(arc) ? growth[arc.id] : 0), 0);
  const loadOf = (split: Split): number =>
    split.paths.reduce((sum, path) => sum + split.bpsOf(path) * lengthOf(path.arcs), 0);
  return splits.reduce((sum, split) => sum + loadOf(split), 0);
}

function deliveredBps(split: Split): number {
  return split.paths.reduce((sum, path) => sum + (path.delivered ? split.bpsOf(path) : 0), 0);
}

/** NaN if none of its flows arrived. */
function meanMetric(split: Split): number {
  const delivered = split.paths.filter((path) => path.delivered);
  return delivered.reduce((sum, path) => sum + split.bpsOf(path) * metricOfPath(path.arcs), 0) / deliveredBps(split);
}
