// Adds up one receiver's lost probes, in one pass over their fates.
import { toMs } from '../../common/time.js';
import type { FlowResult } from '../../results/run.js';
import { LOSS_CAUSES, type LossCause } from '../../results/terms.js';
import type { Breakage } from './breakages.js';
import { isChance, type Fate, type FatedGap, type Fates, type LostRun } from './fates.js';
import type { Gap } from './flow-counter.js';
import { Impacts, type Impact } from './impacts.js';
import type { Measurement } from './measure.js';

const MAX_OUTAGES = 32;
const MAX_PLACES = 16;

/** What the scenario itself asks for, so that it is no sign of a disturbance. */
const EXPECTED: readonly LossCause[] = ['random', 'mtu', 'absent'];

/** A run of lost probes. The receiver was absent for all of them or for none. */
export interface Outage extends Gap {
  /** The random losses at its two ends. They lengthen it by chance; those within it would have been lost anyway. */
  readonly atRandom: number;
  /** Whether chance took them all. */
  readonly isChance: boolean;
  readonly isAbsent: boolean;
}

export class Losses {
  readonly impacts: readonly Impact[];
  /** The longest, in order of time. */
  readonly outages: readonly Outage[];
  /** How many probes the longest has, of those for which the receiver was there. */
  longest = 0;
  /** The same of those before the first arrival or after the last. */
  longestAtEdge = 0;
  beforeFailure = 0;
  /** Whether the flow still gets through at the end. */
  isRecovered: boolean;
  /** Whether the receiver was absent for the last probe. */
  hasLeft = false;
  private readonly byCause = new Map<LossCause, number>();
  private readonly byFate = new Map<Fate, number>();
  private longestOverflow = 0;

  constructor(
    readonly fates: Fates,
    measurement: Measurement,
  ) {
    const { schedule, phases } = fates.reception.counter;
    const impacts = new Impacts(fates, measurement);
    const undisturbed = schedule.countBefore(phases.disturbedNs - fates.flightNs);
    let outages: Outage[] = [];
    this.isRecovered = schedule.count > 0;
    for (const gap of fates.gaps()) {
      const isBlamed = impacts.add(gap);
      const isEarly = !isBlamed && (gap.first + gap.lost < undisturbed || phases.disturbedNs === Infinity);
      for (const run of gap.runs) this.count(run, isEarly);
      const isLast = gap.first + gap.lost === schedule.count;
      for (const outage of outagesIn(gap)) {
        const owed = outage.isAbsent ? 0 : outage.lost;
        this.longest = Math.max(this.longest, owed);
        if (isLast || gap.first === 0) this.longestAtEdge = Math.max(this.longestAtEdge, owed);
        if (outages.push(outage) > 8 * MAX_OUTAGES) outages = gravest(outages);
      }
      if (isLast) this.judgeEnd(gap);
      else if (gap.runs.every(isChance)) this.longestOverflow = Math.max(this.longestOverflow, overflowIn(gap));
    }
    this.impacts = impacts.all();
    this.outages = gravest(outages).sort((a, b) => a.first - b.first);
  }

  of(...causes: LossCause[]): number {
    return causes.reduce((sum, cause) => sum + (this.byCause.get(cause) ?? 0), 0);
  }

  /** The keys of a flow's result that say where and why. */
  figures(breakages: readonly Breakage[]): Required<Pick<FlowResult, 'lostBy' | 'losses' | 'impacts'>> {
    const { schedule, phases } = this.fates.reception.counter;
    const places = new Map<string, Omit<Fate, 'breakage'> & { packets: number }>();
    for (const [{ breakage, ...fate }, packets] of this.byFate) {
      const key = JSON.stringify(fate);
      places.set(key, { ...fate, packets: packets + (places.get(key)?.packets ?? 0) });
    }
    const indexes = new Map(this.impacts.length === 0 ? [] : breakages.map((breakage, index) => [breakage, index]));
    return {
      lostBy: Object.fromEntries(LOSS_CAUSES.flatMap((cause) => (this.of(cause) ? [[cause, this.of(cause)]] : []))),
      losses: [...places.values()].sort((a, b) => b.packets - a.packets).slice(0, MAX_PLACES),
      impacts: this.impacts.map(({ breakage, first, outageNs, end }) => ({
        failure: indexes.get(breakage)!,
        startMs: toMs(schedule.dueNs(first) - phases.originNs),
        outageMs: toMs(outageNs),
        end,
      })),
    };
  }

  private count({ fate, lost }: LostRun, isEarly: boolean): void {
    this.byCause.set(fate.cause, this.of(fate.cause) + lost);
    this.byFate.set(fate, (this.byFate.get(fate) ?? 0) + lost);
    if (isEarly && !EXPECTED.includes(fate.cause)) this.beforeFailure += lost;
  }

  /** Chance may take the last probes of a flow that works. A queue that starves a flow takes more than ever before. */
  private judgeEnd(gap: FatedGap): void {
    this.hasLeft = gap.runs.at(-1)!.fate.cause === 'absent';
    this.isRecovered = gap.first > 0 && gap.runs.every(isChance) && overflowIn(gap) <= this.longestOverflow;
  }
}

function overflowIn({ runs }: FatedGap): number {
  return runs.reduce((sum, { fate, lost }) => sum + (fate.cause === 'queue' ? lost : 0), 0);
}

/** A gap, parted where the receiver came or left. */
function outagesIn({ runs }: FatedGap): Outage[] {
  const isAbsent = ({ fate }: LostRun): boolean => fate.cause === 'absent';
  const parts: LostRun[][] = [];
  for (const [index, run] of runs.entries()) {
    if (index === 0 || isAbsent(run) || isAbsent(runs[index - 1])) parts.push([]);
    parts.at(-1)!.push(run);
  }
  const isOwn = ({ fate }: LostRun): boolean => fate.cause !== 'random';
  const sum = (some: readonly LostRun[]): number => some.reduce((total, { lost }) => total + lost, 0);
  return parts.map((part) => {
    const own = part.slice(Math.max(0, part.findIndex(isOwn)), part.findLastIndex(isOwn) + 1);
    return {
      first: part[0].first,
      lost: sum(part),
      atRandom: sum(part) - sum(own),
      isChance: part.every(isChance),
      isAbsent: isAbsent(part[0]),
    };
  });
}

/** Bursts of loss and full queues do not crowd out the switchovers. */
function gravest(outages: Outage[]): Outage[] {
  return outages
    .sort((a, b) => Number(a.isChance) - Number(b.isChance) || b.lost - a.lost || a.first - b.first)
    .slice(0, MAX_OUTAGES);
}
