// The fate of each probe at one receiver: it arrived, or it was lost at one place for one cause.
import { made } from '../../common/maps.js';
import type { LossCause } from '../../results/terms.js';
import type { Drop } from '../../targets/drops.js';
import type { Step, Trail } from '../../targets/trails.js';
import type { Topology } from '../../topology/topology.js';
import { absencesOf, type Absence } from './absences.js';
import type { Breakage, Path } from './breakages.js';
import { Endings, type Ending } from './endings.js';
import type { Gap } from './flow-counter.js';
import type { Lab } from '../lab/lab.js';
import { circuitOf, loopEntryOf } from './loops.js';
import type { Measurement, Reception } from './measure.js';

export interface Fate {
  readonly cause: LossCause;
  /** A link, a switch or a host, as a sentence would name it. */
  readonly place?: string;
  /** Why a host discarded it. */
  readonly reason?: string;
  /** What had broken the place. */
  readonly breakage?: Breakage;
}

/** Consecutive probes with one fate. */
export interface LostRun {
  readonly first: number;
  lost: number;
  readonly fate: Fate;
}

export interface FatedGap extends Gap {
  readonly runs: readonly LostRun[];
}

const UNKNOWN: Fate = { cause: 'unknown' };

/** Losses that say nothing of whether the path works. */
export function isChance({ fate }: LostRun): boolean {
  return fate.cause === 'random' || fate.cause === 'queue';
}

/** It holds no more than the target's own record, and works the fates out as they are asked for. */
export class Fates {
  /** Whether probes were followed from switch to switch. Otherwise little is known but which of them arrived. */
  readonly areObserved: boolean;
  /** The longest that a probe is known to have been on its way, so that an event may catch one sent this long before. */
  readonly flightNs: number;
  private readonly topology: Topology;
  private readonly endings: Endings;
  private readonly absences: readonly Absence[];
  /** Those that failed the flow's first switch. */
  private readonly atSource: readonly Breakage[];
  private readonly known = new Map<Ending | Breakage | Absence, Fate>();

  constructor(
    lab: Pick<Lab, 'scenario' | 'scheme'>,
    private readonly measurement: Measurement,
    readonly reception: Reception,
  ) {
    const { flow, receiver, counter } = reception;
    const trails = measurement.observations.trails.get(flow.id);
    this.topology = lab.scenario.topology;
    this.areObserved = trails !== undefined;
    this.flightNs = Math.max(0, counter.maxLatencyNs);
    this.endings = new Endings(this.topology, reception, trails);
    this.absences = absencesOf(measurement.happened, flow, receiver, lab.scheme);
    this.atSource = measurement.breakages.filter(({ kind, nodes }) => kind === 'fail' && nodes.has(flow.from.node));
  }

  /** The way by which a probe arrived, if it did and was followed. */
  pathOf(sequence: number): Path | undefined {
    return this.pathsOf(sequence, sequence + 1).at(0);
  }

  /** The ways by which the probes from `first` up to but not including `end` arrived. */
  pathsOf(first: number, end: number): Path[] {
    const source = this.reception.flow.from.node;
    return this.endings.stepsAmong(first, end).map((steps) => ({ source, arcs: steps.map(({ arc }) => arc) }));
  }

  /** In order. */
  *gaps(): Generator<FatedGap> {
    for (const gap of this.reception.counter.gaps()) yield { ...gap, runs: this.runsOf(gap) };
  }

  private runsOf({ first, lost }: Gap): LostRun[] {
    const { flow, counter } = this.reception;
    const end = first + lost;
    const dropped = this.measurement.observations.drops
      ?.ofFlow(flow.id)
      .filter(({ probes }) => probes.meets(first, end));
    let guides: Step[][] | undefined;
    const guidesOf = (): Step[][] =>
      (guides ??= [first - 1, end].flatMap((one) => this.endings.stepsAmong(one, one + 1)));

    // A receiver that has asked to leave is still there for as long as probes reach it.
    const nextNs = counter.has(end) ? counter.schedule.dueNs(end) : Infinity;
    const absences = this.absences.filter(({ untilNs }) => nextNs >= untilNs - this.flightNs);

    const runs: LostRun[] = [];
    for (let sequence = first; sequence < end; sequence++) {
      const dueNs = counter.schedule.dueNs(sequence);
      const last = runs.at(-1);
      let fate =
        this.fateAtEnds(dueNs, absences) ??
        this.fateOf(this.endings.endingOf(sequence, dropped ?? [], guidesOf), dueNs);
      // A receiver that has just come is still absent until the network has a way to it.
      const hasNoWay = fate.cause === 'program' || fate.cause === 'unknown';
      if (last?.fate.cause === 'absent' && hasNoWay && counter.has(end)) fate = last.fate;
      if (last?.fate === fate) last.lost++;
      else runs.push({ first: sequence, lost: 1, fate });
    }
    return runs;
  }

  /** Of a probe that had no source to start from, or no receiver to go to. */
  private fateAtEnds(dueNs: number, absences: readonly Absence[]): Fate | undefined {
    const absence = absences.find(({ fromNs, untilNs }) => dueNs >= fromNs - this.flightNs && dueNs < untilNs);
    if (absence) return made(this.known, absence, () => ({ cause: 'absent', place: absence.of }));
    const { node } = this.reception.flow.from;
    const breakage = this.atSource.find(({ atNs, nodes }) => dueNs >= atNs && dueNs < nodes.get(node)!);
    return breakage && made(this.known, breakage, () => ({ cause: 'failure', place: breakage.label, breakage }));
  }

  private fateOf(ending: Ending | undefined, dueNs: number): Fate {
    if (!ending) return UNKNOWN;
    if (!('cause' in ending)) return made(this.known, ending, () => this.fateInSwitch(ending));
    if (ending.cause !== 'failure') return made(this.known, ending, () => this.fateOfDrop(ending));
    // Failures overlap, so the one that cut the link may have been mended while another keeps it down.
    const { link } = this.topology.arcs[ending.arc];
    const brokenNs = Math.max(dueNs, ending.sinceNs);
    const holds = ({ atNs, links }: Breakage): boolean => atNs <= brokenNs && (links.get(link) ?? -Infinity) > brokenNs;
    const before = this.known.get(ending);
    if (before && (!before.breakage || holds(before.breakage))) return before;
    const fate = this.fateOnDeadLink(ending, this.measurement.breakages.find(holds));
    return this.known.set(ending, fate).get(ending)!;
  }

  private fateOnDeadLink({ arc }: Extract<Drop, { cause: 'failure' }>, breakage: Breakage | undefined): Fate {
    const { link, from, to } = this.topology.arcs[arc];
    const failed = [to, from].find((node) => breakage?.nodes.has(node));
    const place =
      failed === undefined ? `link ${this.topology.links[link].name}` : `switch ${this.topology.name(failed)}`;
    return { cause: 'failure', place, breakage };
  }

  private fateOfDrop(drop: Exclude<Drop, { cause: 'failure' }>): Fate {
    const { topology } = this;
    if (drop.cause === 'host') return { cause: 'host', place: topology.hosts[drop.host].name, reason: drop.reason };
    const [from, to] =
      'arc' in drop
        ? [topology.arcs[drop.arc].from, topology.name(topology.arcs[drop.arc].to)]
        : [topology.hosts[drop.host].node, topology.hosts[drop.host].name];
    return { cause: drop.cause, place: `${topology.name(from)} to ${to}` };
  }

  private fateInSwitch(trail: Trail): Fate {
    const { topology } = this;
    const entry = loopEntryOf(trail);
    if (entry) {
      const nodes = [...new Set(circuitOf(entry).map(({ from }) => from))].sort((a, b) => a - b);
      return { cause: 'loop', place: nodes.map((node) => topology.name(node)).join(', ') };
    }
    return { cause: 'program', place: topology.name(trail.arc?.to ?? this.reception.flow.from.node) };
  }
}
