// Where a flow's packets were seen to go, as a tree of arcs: its size follows paths and outages, not packets.
import { SequenceSet } from '../common/sequence-set.js';
import type { Probe } from '../packet/probe.js';
import type { Arc, HostId } from '../topology/topology.js';

/** A path that delivers nothing for this many probe intervals has gone out of use. */
export const SPAN_GAP_INTERVALS = 3;

/** A repair may take a packet over a link again, the same way, but only a loop does it a third time. */
export const LOOP_CROSSINGS = 3;

/** In place of the number of a probe of which only the path is wanted. */
export const UNNUMBERED = -1;

/** Later spans of one path are merged into the last. */
const MAX_SPANS = 64;

/** A sweep makes millions of trails, and an array that has been pushed to reserves room for many items. */
const NONE: readonly never[] = [];

/** The packets that came to a host by one trail. */
export interface Delivery {
  readonly host: HostId;
  /** When the first of them left its source. */
  readonly firstSentNs: number;
  packets: number;
  readonly probes: SequenceSet;
  /** When packets arrived, as [first, last] times without a long gap between. */
  readonly spans: [number, number][];
}

/** The packets that have crossed the same arcs so far. */
export class Trail {
  /** How many came this far. */
  packets = 0;
  /** Which ones. Undefined where only their path is wanted. */
  probes: SequenceSet | undefined = undefined;
  next: readonly Trail[] = NONE;
  deliveries: readonly Delivery[] = NONE;
  /** Where the last packet went from here. Most go the same way. */
  private latest: Trail | undefined = undefined;

  constructor(
    /** The arc that led here; undefined at the flow's first switch. */
    readonly arc: Arc | undefined,
    readonly previous: Trail | undefined,
    /** When the first packet was sent over that arc. */
    readonly firstAtNs: number,
  ) {}

  /** Counts a packet sent on over `arc`. */
  follow(arc: Arc, atNs: number, sequence = UNNUMBERED): Trail {
    const trail = this.latest?.arc === arc ? this.latest : (this.latest = this.over(arc, atNs));
    return trail.count(sequence);
  }

  count(sequence: number): this {
    this.packets++;
    if (sequence !== UNNUMBERED) (this.probes ??= new SequenceSet()).add(sequence);
    return this;
  }

  private over(arc: Arc, atNs: number): Trail {
    const { next } = this;
    for (let index = 0; index < next.length; index++) if (next[index].arc === arc) return next[index];
    const trail = new Trail(arc, this, atNs);
    this.next = next.length === 0 ? [trail] : [...next, trail];
    return trail;
  }

  /** Counts a packet handed to a host. One that comes more than `gapNs` after the last starts a new span. */
  deliver(host: HostId, atNs: number, gapNs: number, { sequence, sentNs }: Pick<Probe, 'sequence' | 'sentNs'>): void {
    let delivery: Delivery | undefined;
    for (const known of this.deliveries) if (known.host === host) delivery = known;
    if (!delivery) {
      delivery = { host, firstSentNs: sentNs, packets: 0, probes: new SequenceSet(), spans: [[atNs, atNs]] };
      this.deliveries = [...this.deliveries, delivery];
    }
    delivery.packets++;
    delivery.probes.add(sequence);
    const span = delivery.spans[delivery.spans.length - 1];
    if (atNs - span[1] > gapNs && delivery.spans.length < MAX_SPANS) delivery.spans.push([atNs, atNs]);
    else span[1] = atNs;
  }

  /** The trails that lead here, from the first arc to the last. */
  steps(): Step[] {
    const steps: Step[] = [];
    for (let trail = this as Trail; trail.previous; trail = trail.previous) steps.push(trail as Step);
    return steps.reverse();
  }
}

export type Step = Trail & { readonly arc: Arc };

export class FlowTrails {
  /** How far a `pathOnly` probe has come, where other probes grow the same tree. */
  tip: Trail | undefined = undefined;

  /** The root is the flow's first switch. */
  constructor(readonly root = new Trail(undefined, undefined, 0)) {}

  /** Counts a packet sent by the source. */
  start(sequence = UNNUMBERED): Trail {
    return this.root.count(sequence);
  }

  /** The arcs that a lone probe was sent over. Of its copies, the first is followed. */
  firstPath(): Arc[] {
    let end = this.tip ?? this.root;
    if (!this.tip) while (end.next.length > 0) end = end.next[0];
    const path: Arc[] = [];
    for (; end.previous; end = end.previous) path.push(end.arc!);
    return path.reverse();
  }

  /** Every trail, each after the one that it grew from. */
  all(): Trail[] {
    const trails = [this.root];
    for (const trail of trails) trails.push(...trail.next);
    return trails;
  }
}
