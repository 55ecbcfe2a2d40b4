// Sweeps every pair of switches on one live network: time a failure, probe the pairs, and mend it.
import { MS } from '../../common/time.js';
import type { Flow, Scenario, Subject } from '../../scenario/types.js';
import { hasOwnWires } from '../../targets/abilities.js';
import type { TimeScale } from '../../targets/target.js';
import { partsOf } from '../../topology/connectivity.js';
import type { Arc, Topology } from '../../topology/topology.js';
import { flowResult } from '../measure/flow-result.js';
import { openLab, type Lab } from '../lab/lab.js';
import { portWritesNs } from '../lab/writes.js';
import { measure } from '../measure/measure.js';
import { judgeNoise } from '../pacing/noise.js';
import type { RunOptions } from '../options.js';
import type { FlowResult, Noise } from '../../results/run.js';
import type { Outcome } from '../pacing/time-scale.js';
import { failEvent, phaseNs } from './failures.js';
import type { FailureResult, SweepSettings } from '../../results/sweep.js';
import { IntactPaths, type Cut } from './intact-paths.js';
import { flowBetween, probeSurely, type Pair } from './pair-probes.js';
import { LoadGauge } from './loads.js';
import { Tally, type Examiner } from './tally.js';
import { reactsLocally, Waits } from './waits.js';

/** The time between a timed pair's probes, and so the resolution of an outage. */
export const TIMING_INTERVAL_NS = MS;
/** How many of a timed pair's probes get through before the failure. */
const PROBES_BEFORE = 2;

/** The first host of each switch, to that of each other switch that it is connected to. */
export function unicastPairs(topology: Topology): Pair[] {
  const parts = partsOf(topology);
  const ends = topology.nodes.flatMap(({ id, name }) =>
    topology
      .hostsAt(id)
      .slice(0, 1)
      .map((host) => ({ name, node: id, host: host.id })),
  );
  const joined = ends.flatMap((from) =>
    ends.filter((to) => to !== from && parts[to.node] === parts[from.node]).map((to) => ({ from, to })),
  );
  return joined.map(({ from, to }, id) => ({ id, from, to }));
}

export class UnicastExaminer implements Examiner {
  private readonly pairs: Pair[];
  private intact!: IntactPaths;
  private gauge: LoadGauge | undefined;
  private lab: Lab | undefined;
  /** What the lab is opened with. */
  private timeScale: TimeScale = 1;

  constructor(
    private readonly scenario: Scenario,
    private readonly settings: SweepSettings,
    private readonly options: RunOptions,
  ) {
    this.pairs = unicastPairs(scenario.topology);
  }

  async examine(index: number, failure: Subject, timeScale: TimeScale): Promise<FailureResult & Outcome> {
    if (timeScale !== this.timeScale) await this.close();
    this.timeScale = timeScale;
    // An outage that outlasts its timing is timed again, for longer.
    for (let isPatient = false; ; isPatient = true) {
      const lab = this.lab ?? (await this.open());
      const waits = new Waits(lab.scenario, lab.network.clock);
      const tally = new Tally(lab, failure);
      const cuts = this.intact.cutBy(failure);
      const timed = spread(
        cuts.filter(({ pair }) => tally.isConnected(pair)),
        this.settings.timed,
      );
      const watchNs = isPatient ? waits.settleNs(failure) : waits.repairNs(failure);
      const timing = await timeFailure(lab, failure, timed, phaseNs(lab.scenario, index), watchNs);
      await lab.network.clock.runUntil(timing.failedNs + waits.settleNs(failure));
      const arrived = await this.probeInto(tally, lab, cuts, timed);
      const load = await this.gauge?.read(failure, (pair) => tally.isConnected(pair));
      await this.mend(lab, failure, cuts, waits);

      const recovered = timing.flows.filter((_, place) => arrived.has(timed[place].pair));
      if (!isPatient && recovered.some((flow) => !flow.recovered)) continue;
      const { noise } = timing;
      const outages = noise?.spoiled ? [] : recovered.map((flow) => flow.outageMs);
      const result = tally.result(index, outages);
      return { ...result, ...(load && { load }), ...(noise && { noise, timeScale: lab.network.clock.scale }) };
    }
  }

  async close(): Promise<void> {
    await this.lab?.close();
    this.lab = undefined;
  }

  private async open(): Promise<Lab> {
    const options = { ...this.options, timeScale: this.timeScale };
    const lab = (this.lab = await openLab(this.scenario, options, this.typicalFlows()));
    // All pairs at once are no traffic matrix: a sweep asks where packets go, not whether they fit.
    const limited = lab.scenario.topology.links.filter(({ bandwidthBps }) => bandwidthBps < Infinity);
    if (hasOwnWires(lab.network.target)) {
      await lab.network.change({ bandwidths: limited.map(({ id }) => ({ link: id, bandwidthBps: Infinity })) });
    }
    this.intact = new IntactPaths(lab.scenario.topology, this.pairs);
    await probeSurely(
      lab,
      this.pairs,
      () => true,
      (pair, outcome) => this.intact.add(pair, outcome),
    );
    this.gauge = await LoadGauge.open(lab);
    return lab;
  }

  /** As many as are timed in a failure. Which those are is not known until the network runs. */
  private typicalFlows(): Flow[] {
    const count = Math.min(this.settings.timed, this.pairs.length);
    const timing = { startNs: 0, stopNs: Infinity, intervalNs: TIMING_INTERVAL_NS };
    return Array.from({ length: count }, (_, nth) =>
      flowBetween(this.pairs[Math.floor((nth * this.pairs.length) / count)], timing),
    );
  }

  /** Gives those of the timed pairs whose probes arrived. */
  private async probeInto(tally: Tally, lab: Lab, cuts: readonly Cut[], timed: readonly Cut[]): Promise<Set<Pair>> {
    const { pairs, intact } = this;
    const isCut = new Uint8Array(pairs.length);
    for (const { pair } of cuts) isCut[pair.id] = 1;
    const affected = (): Pair[] => [...intact.lost, ...cuts.map(({ pair }) => pair)].sort((a, b) => a.id - b.id);
    const probed = this.settings.pairs === 'all' ? pairs : affected();
    const arrived = new Set(timed.map(({ pair }) => pair));
    await probeSurely(
      lab,
      probed,
      (pair) => tally.isConnected(pair),
      (pair, outcome) => {
        if (!outcome.delivered) arrived.delete(pair);
        tally.add(pair, outcome, isCut[pair.id] ? intact.metrics[pair.id] : undefined);
      },
    );
    tally.counts.unaffected += pairs.length - probed.length;
    return arrived;
  }

  /** Each failure must meet an intact network. One that does not go back to its intact paths is replaced. */
  private async mend(lab: Lab, failure: Subject, cuts: readonly Cut[], waits: Waits): Promise<void> {
    // What a port's writes leave behind may show only in a later failure.
    if (portWritesNs(lab.scenario) > 0) return this.close();
    await lab.apply({ kind: 'restore', atNs: 0, index: 0, subject: failure });
    await lab.wait(waits.revertNs(failure));
    if (reactsLocally(lab.scenario)) return;
    let hasReverted = true;
    await probeSurely(
      lab,
      cuts.map(({ pair }) => pair),
      () => true,
      (pair, { delivered, path }) => (hasReverted &&= delivered && this.intact.isPathOf(pair, path)),
    );
    if (!hasReverted) await this.close();
  }
}

/** At most `most` cuts, shared evenly among the arcs that they run into, since each of those has its own detector. */
function spread(cuts: readonly Cut[], most: number): Cut[] {
  const byArc = new Map<Arc, Cut[]>(cuts.map(({ arc }) => [arc, []]));
  for (const cut of cuts) byArc.get(cut.arc)!.push(cut);
  const groups = [...byArc.values()].sort((a, b) => a.length - b.length);
  let left = most;
  return groups.flatMap((group, place) => {
    const share = Math.min(group.length, Math.ceil(left / (groups.length - place)));
    left -= share;
    return Array.from({ length: share }, (_, nth) => group[Math.floor((nth * group.length) / share)]);
  });
}

/** Makes the failure happen under steady probes, which start just in time to reach it and go on for `watchNs`. */
async function timeFailure(
  lab: Lab,
  failure: Subject,
  timed: readonly Cut[],
  phase: number,
  watchNs: number,
): Promise<{ flows: FlowResult[]; failedNs: number; noise: Noise | undefined }> {
  const { clock } = lab.network;
  const { detection, topology } = lab.scenario;
  const leadNs = ({ reachNs }: Cut): number => reachNs + PROBES_BEFORE * TIMING_INTERVAL_NS;
  const longestLeadNs = timed.reduce((longest, cut) => Math.max(longest, leadNs(cut)), 0);
  const ticks = Math.ceil((clock.now() + longestLeadNs) / detection.intervalNs);
  const atNs = ticks * detection.intervalNs + phase - clock.now();
  const flows = timed.map((cut): Flow => {
    const toFailureNs = cut.reachNs - topology.links[cut.arc.link].delayNs;
    const stopNs = atNs - toFailureNs + watchNs + PROBES_BEFORE * TIMING_INTERVAL_NS;
    return flowBetween(cut.pair, { startNs: atNs - leadNs(cut), stopNs, intervalNs: TIMING_INTERVAL_NS });
  });
  const measurement = await measure(lab, {
    flows,
    events: [failEvent(lab.scenario, failure, atNs)],
    durationNs: atNs + watchNs,
  });
  const results = measurement.receptions.map((reception) => flowResult(lab, measurement, reception, []));
  const { hostNoise } = measurement.observations;
  return {
    flows: results,
    failedNs: measurement.phases.disturbedNs,
    noise: hostNoise && judgeNoise(lab, measurement, results, hostNoise),
  };
}
