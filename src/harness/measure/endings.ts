// Where a probe that did not reach a receiver ended, from the trails that it took and the drops that were seen.
import type { Drop, Dropped } from '../../targets/drops.js';
import type { FlowTrails, Step, Trail } from '../../targets/trails.js';
import { distancesBy } from '../../topology/paths.js';
import type { NodeId, Topology } from '../../topology/topology.js';
import type { Reception } from './measure.js';

/** A link or a host dropped it, or else it came to the switch at the end of a trail, which did not send it on. */
export type Ending = Drop | Trail;

export class Endings {
  /** The trails by which probes reached this receiver, and which probes. */
  private readonly delivered;
  private hopsToReceiver: Float64Array | undefined;

  constructor(
    private readonly topology: Topology,
    private readonly reception: Reception,
    private readonly trails: FlowTrails | undefined,
  ) {
    this.delivered = (trails?.all() ?? []).flatMap((trail) =>
      trail.deliveries.filter(({ host }) => host === reception.receiver.host).map(({ probes }) => ({ trail, probes })),
    );
  }

  /** The ways by which the probes from `first` up to but not including `end` arrived. */
  stepsAmong(first: number, end: number): Step[][] {
    return this.delivered.filter(({ probes }) => probes.meets(first, end)).map(({ trail }) => trail.steps());
  }

  /**
   * A probe may have had several copies, of which most were never meant for this receiver. The one that counts took
   * one of the `guides`: the ways by which the probes before and after it came. Undefined if it was not followed.
   */
  endingOf(sequence: number, dropped: readonly Dropped[], guides: () => readonly Step[][]): Ending | undefined {
    const drops = dropped.filter(({ probes }) => probes.has(sequence)).map(({ drop }) => drop);
    const isMulticast = this.reception.flow.group !== undefined;
    if (!isMulticast && drops.length === 1) return drops[0];
    const root = this.trails?.root;
    if (!root?.probes?.has(sequence)) return undefined;

    const ends = guides().map((steps) => this.endAlong(root, steps, sequence, drops));
    const drop = ends.find((end) => 'cause' in end);
    // A multicast probe that a switch kept from this branch may well have gone on to others.
    return drop ?? (isMulticast ? ends.at(0) : undefined) ?? this.nearest(this.allEnds(root, sequence, drops));
  }

  private endAlong(root: Trail, steps: readonly Step[], sequence: number, drops: readonly Drop[]): Ending {
    let reached = root;
    for (const step of steps) {
      const drop = drops.find((each) => 'arc' in each && each.arc === step.arc.id);
      if (drop) return drop;
      if (!step.probes?.has(sequence)) return reached;
      reached = step;
    }
    return drops.find((each) => 'host' in each && each.host === this.reception.receiver.host) ?? reached;
  }

  private allEnds(root: Trail, sequence: number, drops: readonly Drop[]): Ending[] {
    const ends: Ending[] = [...drops];
    const reached = [root];
    for (const trail of reached) {
      const onward = trail.next.filter(({ probes }) => probes?.has(sequence));
      const wasDropped = drops.some((drop) => 'arc' in drop && drop.arc === trail.arc?.id);
      if (onward.length === 0 && !wasDropped) ends.push(trail);
      reached.push(...onward);
    }
    return ends;
  }

  /** With nothing else to go by, the copy that came nearest to the receiver. */
  private nearest(ends: readonly Ending[]): Ending {
    if (ends.length === 1) return ends[0];
    const { topology } = this;
    const hops = (this.hopsToReceiver ??= distancesBy(topology, this.reception.receiver.node, () => 1));
    const nodeOf = (end: Ending): NodeId => {
      if (!('cause' in end)) return end.arc?.to ?? this.reception.flow.from.node;
      return 'arc' in end ? topology.arcs[end.arc].to : topology.hosts[end.host].node;
    };
    return ends.reduce((best, end) => (hops[nodeOf(end)] < hops[nodeOf(best)] ? end : best));
  }
}
