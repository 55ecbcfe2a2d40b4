import type { ArcId } from '../topology/topology.js';

/** Why a link that was up dropped a frame: its random loss, its MTU, or its full queue. */
export type DropCause = 'loss' | 'mtu' | 'queue';

/** The probes of one flow that one arc dropped for one cause, a bit for each. */
export class DroppedProbes {
  private bits = new Uint8Array(0);

  constructor(
    readonly arc: ArcId,
    readonly cause: DropCause,
  ) {}

  has(sequence: number): boolean {
    return (this.bits[sequence >>> 3] & (1 << (sequence & 7))) !== 0;
  }

  add(sequence: number): void {
    const at = sequence >>> 3;
    if (at >= this.bits.length) {
      const grown = new Uint8Array(2 * at + 1);
      grown.set(this.bits);
      this.bits = grown;
    }
    this.bits[at] |= 1 << (sequence & 7);
  }
}

/** Which probes the links dropped. Each is known by its number, because another copy of it may still arrive. */
export class LinkDrops {
  private readonly byFlow = new Map<number, DroppedProbes[]>();
  private readonly byArc = new Map<ArcId, Record<DropCause, number>>();

  add(arc: ArcId, cause: DropCause, { flow, sequence }: { readonly flow: number; readonly sequence: number }): void {
    const known = this.byFlow.get(flow) ?? [];
    this.byFlow.set(flow, known);
    let dropped = known.find((each) => each.arc === arc && each.cause === cause);
    if (!dropped) known.push((dropped = new DroppedProbes(arc, cause)));
    dropped.add(sequence);
    const counts = this.countsAt(arc);
    counts[cause]++;
    this.byArc.set(arc, counts);
  }

  ofFlow(flow: number): readonly DroppedProbes[] {
    return this.byFlow.get(flow) ?? [];
  }

  countsAt(arc: ArcId): Record<DropCause, number> {
    return this.byArc.get(arc) ?? { loss: 0, mtu: 0, queue: 0 };
  }
}
