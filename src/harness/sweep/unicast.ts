// Sweeps every pair of switches on a live network: time a failure, probe the pairs, and mend it.
import { MS } from '../../common/time.js';
import type { Flow, Scenario, Subject } from '../../scenario/types.js';
import { hasOwnWires } from '../../targets/abilities.js';
import type { TimeScale } from '../../targets/target.js';
import { partsOf } from '../../topology/connectivity.js';
import type { Arc, Topology } from '../../topology/topology.js';
import { flowResult, recordOf } from '../measure/flow-result.js';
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
const TIMING_INTERVAL_NS = MS;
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
  private intact: IntactPaths | undefined;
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
    const intact = (this.intact ??= await this.survey());
    const lab = this.lab ?? (await this.open());
    const waits = new Waits(lab.scenario, lab.network.clock);
    const tally = new Tally(lab, failure);
    const cuts = intact.cutBy(failure);
    const timed = spread(
      cuts.filter(({ pair }) => tally.isConnected(pair)),
      this.settings.timed,
    );
    const { flows, noise } = await timeFailure(
      lab,
      failure,
      timed,
      phaseNs(lab.scenario, index),
      waits.settleNs(failure),
    );
    const arrived = await this.probeInto(tally, lab, intact, cuts, timed);
    const load = await this.gauge?.read(lab, failure, (pair) => tally.isConnected(pair));
    await this.mend(lab, intact, failure, cuts, waits);

    const recovered = flows.filter((_, place) => arrived.has(timed[place].pair));
    const result = tally.result(index, noise?.spoiled ? [] : recovered);
    return { ...result, ...(load && { load }), ...(noise && { noise, timeScale: lab.network.clock.scale }) };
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
    return lab;
  }

  /** Sees where the pairs and the demands go while nothing is broken. */
  private async survey(): Promise<IntactPaths> {
    const lab = await this.open();
    const intact = new IntactPaths(lab.scenario.topology, this.pairs);
    await probeSurely(
      lab,
      this.pairs,
      () => true,
      (pair, outcome) => intact.add(pair, outcome),
    );
    this.gauge = await LoadGauge.open(lab);
    if (servesOnce(lab)) await this.close();
    return intact;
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
  private async probeInto(
    tally: Tally,
    lab: Lab,
    intact: IntactPaths,
    cuts: readonly Cut[],
    timed: readonly Cut[],
  ): Promise<Set<Pair>> {
    const { pairs } = this;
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
  private async mend(
    lab: Lab,
    intact: IntactPaths,
    failure: Subject,
    cuts: readonly Cut[],
    waits: Waits,
  ): Promise<void> {
    if (servesOnce(lab)) return this.close();
    await lab.apply({ kind: 'restore', atNs: 0, index: 0, subject: failure });
    await lab.wait(waits.revertNs(failure));
    if (reactsLocally(lab.scenario)) return;
    let hasReverted = true;
    await probeSurely(
      lab,
      cuts.map(({ pair }) => pair),
      () => true,
      (pair, { delivered, path }) => (hasReverted &&= delivered && intact.isPathOf(pair, path)),
    );
    if (!hasReverted) await this.close();
  }
}

/**
 * A controller, or a switch that signals, remembers earlier failures in its timers and its random draws. So there each
 * failure gets a new network, as it does under `emulate`. Real switches take too long to start for that, unless they
 * have a user's writes, whose traces may show only in a later failure.
 */
function servesOnce({ scenario, network }: Lab): boolean {
  return portWritesNs(scenario) > 0 || (network.clock.kind === 'virtual' && !reactsLocally(scenario));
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
): Promise<{ flows: FlowResult[]; noise: Noise | undefined }> {
  const { clock } = lab.network;
  const { detection } = lab.scenario;
  const leadNs = ({ farNs }: Cut): number => farNs + PROBES_BEFORE * TIMING_INTERVAL_NS;
  const longestLeadNs = timed.reduce((longest, cut) => Math.max(longest, leadNs(cut)), 0);
  const ticks = Math.ceil((clock.now() + longestLeadNs) / detection.intervalNs);
  const atNs = ticks * detection.intervalNs + phase - clock.now();
  const flows = timed.map((cut): Flow => {
    // A probe meets a local repair only when it has come as far as the failure.
    const stopNs = atNs - (reactsLocally(lab.scenario) ? cut.nearNs : 0) + watchNs + PROBES_BEFORE * TIMING_INTERVAL_NS;
    return flowBetween(cut.pair, { startNs: atNs - leadNs(cut), stopNs, intervalNs: TIMING_INTERVAL_NS });
  });
  const measurement = await measure(lab, {
    flows,
    events: [failEvent(lab.scenario, failure, atNs)],
    durationNs: atNs + watchNs,
  });
  const results = measurement.receptions.map((reception) =>
    flowResult(lab, measurement, recordOf(lab, measurement, reception)),
  );
  const { hostNoise } = measurement.observations;
  return {
    flows: results,
    noise: hostNoise && judgeNoise(lab, measurement, results, hostNoise),
  };
}
