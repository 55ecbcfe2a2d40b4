// Where probes were seen to be thrown away, outside the P4 program. What a program drops shows in the trails.
import { SequenceSet } from '../common/sequence-set.js';
import type { ArcId, HostId } from '../topology/topology.js';

/** Why a link that works drops a frame. */
export type LinkDropCause = 'random' | 'mtu' | 'queue';

export type Drop =
  /** The arc carries nothing, and has not since `sinceNs`. */
  | { readonly cause: 'failure'; readonly arc: ArcId; readonly sinceNs: number }
  | { readonly cause: LinkDropCause; readonly arc: ArcId }
  /** In the queue of the port that leads to a host. */
  | { readonly cause: 'queue'; readonly host: HostId }
  | { readonly cause: 'host'; readonly host: HostId; readonly reason: string };

/** The probes of one flow that met one drop. */
export interface Dropped {
  readonly drop: Drop;
  readonly probes: SequenceSet;
}

/** Each probe is known by its number, because another copy of it may still arrive. */
export class Drops {
  private readonly byFlow = new Map<number, Dropped[]>();
  private readonly byArc = new Map<ArcId, Record<LinkDropCause, number>>();

  add(flow: number, sequence: number, drop: Drop): void {
    const known = this.byFlow.get(flow) ?? [];
    this.byFlow.set(flow, known);
    let dropped = known.findLast((each) => isSame(each.drop, drop));
    if (!dropped) known.push((dropped = { drop, probes: new SequenceSet() }));
    dropped.probes.add(sequence);
    if (drop.cause === 'failure' || !('arc' in drop)) return;
    const counts = this.countsAt(drop.arc);
    counts[drop.cause]++;
    this.byArc.set(drop.arc, counts);
  }

  ofFlow(flow: number): readonly Dropped[] {
    return this.byFlow.get(flow) ?? [];
  }

  countsAt(arc: ArcId): Record<LinkDropCause, number> {
    return this.byArc.get(arc) ?? { random: 0, mtu: 0, queue: 0 };
  }
}

type Parts = { cause: string; arc?: ArcId; host?: HostId; sinceNs?: number; reason?: string };

function isSame(a: Parts, b: Parts): boolean {
  return (
    a.cause === b.cause && a.arc === b.arc && a.host === b.host && a.sinceNs === b.sinceNs && a.reason === b.reason
  );
}
