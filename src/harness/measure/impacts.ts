// What each breakage did to one receiver's probes: when its outage began, and what ended it.
import { made } from '../../common/maps.js';
import type { ImpactEnd } from '../../results/terms.js';
import type { Breakage, Path } from './breakages.js';
import { isChance, type FatedGap, type Fates, type LostRun } from './fates.js';
import type { Gap } from './flow-counter.js';
import type { Measurement } from './measure.js';

/** Two times between probes count as one, in spite of rounding, up to this ratio. A pause makes it 2 or more. */
const STEADY = 1.5;

export interface Impact {
  readonly breakage: Breakage;
  /** The first probe of the outage, and how long that lasted. */
  readonly first: number;
  readonly outageNs: number;
  readonly end: ImpactEnd;
}

/**
 * It takes a receiver's gaps in order. Where probes were not followed, no path is known, and any breakage may be on
 * it. The same steps then give the black-box rule: an outage belongs to the latest failure, and any repair may end it.
 */
export class Impacts {
  /** By breakage, the longest outage with each end. */
  private readonly found = new Map<Breakage, Map<ImpactEnd, Impact>>();
  /** The gaps that hold those outages, or an absence. In them the flow was using no path. */
  private readonly idle: Gap[] = [];
  private readonly breakages: readonly Breakage[];

  constructor(
    private readonly fates: Fates,
    private readonly measurement: Pick<Measurement, 'breakages' | 'verdicts'>,
  ) {
    this.breakages = measurement.breakages;
  }

  /** Says whether any of the gap belongs to a breakage. */
  add(gap: FatedGap): boolean {
    /** The first probe of each outage that is under way, and the end of the last probe that belongs to them. */
    const starts = new Map<Breakage, number>();
    let [end, isBlamed] = [gap.first, false];
    const close = (next: number): void => {
      for (const [breakage, first] of starts) this.note(breakage, first, end, next, gap);
      isBlamed ||= starts.size > 0;
      starts.clear();
    };
    for (const run of gap.runs) {
      if (run.fate.cause === 'absent') close(run.first);
      else if (!isChance(run)) {
        const breakage = run.fate.breakage ?? (starts.size === 0 ? this.suspect(run, gap) : undefined);
        if (breakage && !starts.has(breakage)) starts.set(breakage, run.first);
        end = run.first + run.lost;
      }
    }
    close(gap.first + gap.lost);
    if (isBlamed || gap.runs.some(({ fate }) => fate.cause === 'absent'))
      this.idle.push({ first: gap.first, lost: gap.lost });
    return isBlamed;
  }

  /** In the order of the breakages. Call it after the last gap. */
  all(): Impact[] {
    return this.breakages.flatMap((breakage) => [...(this.found.get(breakage)?.values() ?? this.hitless(breakage))]);
  }

  /**
   * For probes that were lost elsewhere than in a broken part, such as in a switch that knows its port to be down. It is
   * the latest breakage of the flow's path, or else the latest to which the network may still be adapting.
   */
  private suspect({ first }: LostRun, gap: FatedGap): Breakage | undefined {
    const { fates } = this;
    const { flow, counter } = fates.reception;
    const path = fates.pathOf(gap.first - 1);
    if (fates.areObserved && !path) return undefined;
    const dueNs = counter.schedule.dueNs(first);
    const reachNs = dueNs + fates.flightNs + flow.intervalNs;
    const earlier = this.breakages.filter(({ effectNs }) => effectNs <= reachNs);
    const isBroken = (breakage: Breakage, on: Path | undefined): boolean => (breakage.mendedNs(on) ?? 0) > dueNs;
    return (
      earlier.findLast((each) => isBroken(each, path)) ??
      earlier.findLast((each) => each.kind === 'event' || (this.wasTouchedBy(each) && isBroken(each, undefined)))
    );
  }

  private wasTouchedBy(breakage: Breakage): boolean {
    return this.found.has(breakage) || this.hitless(breakage).length > 0;
  }

  /** The outage runs from `first` up to `end`. Only chance took the probes from there up to `next`. */
  private note(breakage: Breakage, first: number, end: number, next: number, gap: FatedGap): void {
    const { flow, counter } = this.fates.reception;
    const ending = this.endOf(breakage, first, next, gap);
    if (!ending) return;
    const outageNs = counter.schedule.dueNs(end - 1) - counter.schedule.dueNs(first) + flow.intervalNs;
    const byEnd = made(this.found, breakage, () => new Map<ImpactEnd, Impact>());
    if (outageNs > (byEnd.get(ending)?.outageNs ?? 0)) byEnd.set(ending, { breakage, first, outageNs, end: ending });
  }

  /** Undefined if the next probe only overtook the lost ones, and got through before the break. */
  private endOf(breakage: Breakage, first: number, next: number, gap: FatedGap): ImpactEnd | undefined {
    const { fates } = this;
    const { flow, counter } = fates.reception;
    const { schedule } = counter;
    if (next === schedule.count) return 'never';
    if (!counter.has(next)) return 'unseen';

    const path = fates.pathOf(next);
    const [startNs, arrivedNs] = [schedule.dueNs(first), schedule.dueNs(next) + fates.flightNs];
    const wasMended = (each: Breakage): boolean => {
      const mendedNs = each.mendedNs(path) ?? -Infinity;
      return mendedNs > Math.max(startNs, breakage.atNs) && mendedNs <= arrivedNs;
    };
    // A flow that had to wait for another failure to be mended has not been rerouted either.
    const wasInTheWay = (other: Breakage): boolean =>
      !path ||
      other === breakage ||
      gap.runs.some(({ fate }) => fate.breakage === other) ||
      this.measurement.verdicts.some(
        ({ arc, atNs }) => other.links.has(arc.link) && atNs >= other.atNs && atNs <= arrivedNs,
      );
    if (this.breakages.some((each) => wasMended(each) && wasInTheWay(each))) return 'repair';
    if (path && breakage.kind === 'event' && isSame(path, fates.pathOf(gap.first - 1))) return 'repair';
    if (path && breakage.blocks(path)) return undefined;

    // The length of an outage is known only if probes were being sent at both of its ends.
    const follows = (sequence: number): boolean =>
      sequence > 0 && schedule.dueNs(sequence) - schedule.dueNs(sequence - 1) < STEADY * flow.intervalNs;
    const wasAbsent = gap.runs.some((run) => run.fate.cause === 'absent' && run.first + run.lost === first);
    const sawStart = startNs < breakage.atNs + flow.intervalNs || (follows(first) && !wasAbsent);
    return sawStart && follows(next) ? 'reroute' : 'unseen';
  }

  /** A flow that was using the broken part, and moved off it without losing a probe. */
  private hitless(breakage: Breakage): Impact[] {
    const { fates } = this;
    const { flow, counter } = fates.reception;
    const { schedule } = counter;
    const first = schedule.countBefore(breakage.atNs);
    if (breakage.kind === 'event' || first === 0 || first === schedule.count) return [];
    if (this.idle.some((gap) => gap.first <= first && first < gap.first + gap.lost)) return [];
    const impact: Impact = { breakage, first, outageNs: 0, end: 'reroute' };
    if (!fates.areObserved) return [impact];

    const crosses = (path: Path): boolean => breakage.mendedNs(path) !== undefined;
    const recent = schedule.countBefore(breakage.atNs - fates.flightNs - flow.intervalNs);
    const wasUsing = recent < first && fates.pathsOf(counter.lastUpTo(recent), first).some(crosses);
    const whileBroken = schedule.countBefore(breakage.mendedNs(undefined)!);
    return wasUsing && !fates.pathsOf(first, whileBroken).every(crosses) ? [impact] : [];
  }
}

function isSame({ arcs }: Path, other: Path | undefined): boolean {
  return arcs.length === other?.arcs.length && arcs.every((arc, hop) => arc === other.arcs[hop]);
}
