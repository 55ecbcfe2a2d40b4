// Tells the packets that working links dropped from those that a switchover cost.
import type { FlowResult } from '../../results/run.js';
import type { DropCause, DroppedProbes, LinkDrops } from '../../targets/link-drops.js';
import type { ArcId } from '../../topology/topology.js';
import type { Gap } from './flow-counter.js';
import type { Reception } from './measure.js';
import type { ObservedPath } from './observed-paths.js';

/** Why one receiver's missing probes are missing, as far as the links saw. */
export class LossCauses {
  private readonly dropped: readonly DroppedProbes[];
  private readonly overflowed: readonly DroppedProbes[];

  constructor(
    private readonly reception: Reception,
    drops: LinkDrops | undefined,
    paths: readonly ObservedPath[],
  ) {
    const { flow } = reception;
    // A copy of a multicast packet that was dropped on another branch was never this receiver's.
    const own = new Set(paths.flatMap(({ arcs }) => arcs.map(({ id }) => id)));
    const isOwn = ({ arc }: DroppedProbes): boolean => flow.group === undefined || own.size === 0 || own.has(arc);
    const all = drops?.ofFlow(flow.id).filter(isOwn) ?? [];
    this.dropped = all.filter(({ cause }) => cause !== 'queue');
    this.overflowed = all.filter(({ cause }) => cause === 'queue');
  }

  counts(congestionLost: number): Required<Pick<FlowResult, 'linkLost' | 'mtuLost' | 'switchoverLost'>> {
    const { counter } = this.reception;
    const counts = { loss: 0, mtu: 0, queue: 0 };
    for (const { first, lost } of this.dropped.length > 0 ? counter.gaps() : []) {
      for (let sequence = first; sequence < first + lost; sequence++) {
        const cause = this.causeOf(sequence);
        if (cause) counts[cause]++;
      }
    }
    const rest = counter.schedule.count - counter.received - counts.loss - counts.mtu - congestionLost;
    return { linkLost: counts.loss, mtuLost: counts.mtu, switchoverLost: Math.max(0, rest) };
  }

  /** How many of a gap's probes no link dropped. */
  unexplained({ first, lost }: Gap): number {
    if (this.dropped.length === 0) return lost;
    let count = 0;
    for (let sequence = first; sequence < first + lost; sequence++) if (!this.causeOf(sequence)) count++;
    return count;
  }

  /** The random losses at a gap's two ends. They lengthen it by chance; those within it would have been lost anyway. */
  randomAtEnds({ first, lost }: Gap): number {
    let [start, end] = [first, first + lost];
    while (start < end && this.causeOf(start) === 'loss') start++;
    while (start < end && this.causeOf(end - 1) === 'loss') end--;
    return lost - (end - start);
  }

  /** Whether a flow still gets through at the end: its last probe came, or only chance took the last ones. */
  isRecovered(losesAll: (arc: ArcId) => boolean): boolean {
    const { counter } = this.reception;
    const byChance = this.dropped.filter(({ cause, arc }) => cause === 'loss' && !losesAll(arc));
    let last = counter.schedule.count - 1;
    while (last >= 0 && !counter.has(last) && byChance.some((dropped) => dropped.has(last))) last--;
    return last >= 0 && (counter.has(last) || this.endsInUsualOverflow());
  }

  /** A full queue takes a packet now and then, and may take the last. One that starves the flow takes ever more. */
  private endsInUsualOverflow(): boolean {
    if (this.overflowed.length === 0) return false;
    const isOverflow = ({ first, lost }: Gap): boolean =>
      Array.from({ length: lost }, (_, nth) => first + nth).every((one) => this.overflowed.some((by) => by.has(one)));
    const gaps = [...this.reception.counter.gaps()];
    const final = gaps.pop()!;
    return gaps.some((gap) => gap.lost >= final.lost && isOverflow(gap)) && isOverflow(final);
  }

  private causeOf(sequence: number): DropCause | undefined {
    return this.dropped.find((dropped) => dropped.has(sequence))?.cause;
  }
}
