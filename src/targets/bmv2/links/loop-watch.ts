// A hop takes no time on the embedded target. On BMv2 it takes a little, which a looping packet pays up to 255 times.
// The packet then outlives a loop that its time to live should have ended, and the outage looks shorter than it is.
import type { Probe } from '../../../packet/probe.js';
import type { ArcId } from '../../../topology/topology.js';
import { LOOP_CROSSINGS } from '../../trails.js';
import type { LoopingProbe } from '../../target.js';

/** How many probes are followed. When there are more, the half that was seen first is forgotten. */
const MAX_JOURNEYS = 8192;

interface Journey {
  readonly crossings: Map<ArcId, number>;
  /** When it was last due at a switch. */
  dueNs: number;
  looping?: { readonly flow: number; readonly sequence: number; heldNs: number };
}

/** Follows probes from link to link, and adds up the time that those which loop spend off the links. */
export class LoopWatch {
  private older = new Map<string, Journey>();
  private newer = new Map<string, Journey>();
  private readonly looping: LoopingProbe[] = [];

  /** A switch has just sent a probe over this arc, whose far end it will reach at `dueNs`. */
  cross(probe: Probe, arc: ArcId, nowNs: number, dueNs: number): void {
    const journey = this.journeyOf(probe);
    const crossings = (journey.crossings.get(arc) ?? 0) + 1;
    journey.crossings.set(arc, crossings);
    if (crossings >= LOOP_CROSSINGS && !journey.looping) {
      journey.looping = { flow: probe.flow, sequence: probe.sequence, heldNs: 0 };
      this.looping.push(journey.looping);
    }
    if (journey.looping) journey.looping.heldNs += Math.max(0, nowNs - journey.dueNs);
    journey.dueNs = dueNs;
  }

  /** The probes that have looped since the last call. */
  take(): LoopingProbe[] {
    return this.looping.splice(0);
  }

  /** Each measurement numbers its probes anew, so the time of sending is part of a probe's name. */
  private journeyOf({ flow, sequence, sentNs }: Probe): Journey {
    const key = `${flow} ${sequence} ${sentNs}`;
    const journey = this.newer.get(key) ?? this.older.get(key) ?? { crossings: new Map(), dueNs: Infinity };
    if (this.newer.size >= MAX_JOURNEYS / 2) [this.older, this.newer] = [this.newer, new Map()];
    this.newer.set(key, journey);
    return journey;
  }
}
