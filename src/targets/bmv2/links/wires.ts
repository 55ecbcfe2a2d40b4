// The links between BMv2's switches, as the relay runs them. All times are the scenario's.
import { findProbe, type Probe } from '../../../packet/probe.js';
import type { ArcId, Link, Topology } from '../../../topology/topology.js';
import { PortQueue } from '../../embedded/queue.js';
import { isNetworkControl } from '../../embedded/wire.js';
import type { Drop } from '../../drops.js';
import { exceedsMtu, ImpairedArcs, type ImpairedArc } from '../../link-model.js';
import { Agenda, type Timebase } from '../../realtime/timing/time.js';
import type { Lateness, LoopingProbe, NetworkChange } from '../../target.js';
import { LoopWatch } from './loop-watch.js';

/** One direction of a link, as plain data for the relay's process. */
export interface WireSpec {
  readonly link: Link;
  /** The opposite direction, which leaves by the port that this one arrives at. */
  readonly reverse: ArcId;
}

/** By arc id. */
export function wireSpecsOf(topology: Topology): WireSpec[] {
  return topology.arcs.map((arc) => ({ link: topology.links[arc.link], reverse: topology.reverse(arc).id }));
}

/** When a frame reaches the far switch, or why it does not. */
type Fate = number | Drop;

/** One direction of a link: a queue, a bandwidth and a delay, and perhaps an MTU and an impairment. */
class Wire {
  readonly queue: PortQueue;
  up = true;
  /** What each of its cuts does to a frame. */
  readonly cuts: Drop[] = [];
  /** How many times the port that it leaves by has been isolated, and not yet rejoined. */
  isolations = 0;
  impaired: ImpairedArc | undefined;

  constructor(
    readonly spec: WireSpec,
    private readonly arc: ArcId,
  ) {
    this.queue = new PortQueue(spec.link.bandwidthBps, spec.link.queuePackets);
  }

  setUp(up: boolean, nowNs: number): void {
    if (this.up && !up) this.cuts.push({ cause: 'failure', arc: this.arc, sinceNs: nowNs });
    this.up = up;
  }

  /** A switch that is rebooting is still down from the failure before. */
  lastCut(): Drop {
    return this.cuts.at(-1) ?? { cause: 'failure', arc: this.arc, sinceNs: 0 };
  }

  /** Decides all that happens to a frame, but for a cut while it is on its way. */
  fateOf(frame: Buffer, nowNs: number): Fate {
    if (!this.up || this.isolations > 0) return this.lastCut();
    const { mtu = Infinity, delayNs } = this.spec.link;
    if (exceedsMtu(frame.length, mtu)) return { cause: 'mtu', arc: this.arc };
    const sentNs = this.enqueue(frame, nowNs);
    if (sentNs < 0) return { cause: 'queue', arc: this.arc };
    return this.impaired?.loses(nowNs) ? this.impaired.drop : sentNs + delayNs + (this.impaired?.jitterNs() ?? 0);
  }

  private enqueue(frame: Buffer, nowNs: number): number {
    const { queue } = this;
    if (queue.bandwidthBps === Infinity) return nowNs;
    return isNetworkControl(frame) ? queue.overtake(frame.length, nowNs) : queue.join(frame.length, nowNs);
  }
}

export interface WiresReport {
  /** Frames that were passed on late. */
  readonly late: Lateness[];
  readonly drops: { readonly probe: Probe; readonly drop: Drop }[];
  readonly loopingProbes: LoopingProbe[];
}

export class Wires {
  probesInFlight = 0;
  /** When the last of them is due at its far switch. */
  lastProbeDueNs = 0;
  private readonly wires: readonly Wire[];
  private readonly agenda: Agenda;
  private readonly drops: WiresReport['drops'] = [];
  private readonly impairedArcs: ImpairedArcs;
  private readonly loops = new LoopWatch();

  constructor(
    private readonly time: Timebase,
    specs: readonly WireSpec[],
    /** Hands a frame to the port that this arc leaves by. */
    private readonly deliver: (arc: ArcId, frame: Buffer) => void,
    seed = 0,
  ) {
    this.impairedArcs = new ImpairedArcs(seed);
    this.wires = specs.map((spec, arc) => new Wire(spec, arc));
    this.agenda = new Agenda(time);
  }

  /** Takes a frame that a switch has just sent. */
  carry(arc: ArcId, frame: Buffer): void {
    const nowNs = this.time.now();
    this.agenda.runDue(nowNs);
    const wire = this.wires[arc];
    const probe = findProbe(frame);
    const fate = wire.fateOf(frame, nowNs);
    if (typeof fate !== 'number') return this.noteDrop(probe, fate);

    const [cuts, { spec }] = [wire.cuts.length, wire];
    if (probe) {
      this.probesInFlight++;
      this.lastProbeDueNs = Math.max(this.lastProbeDueNs, fate);
      this.loops.cross(probe, arc, nowNs, fate);
    }
    this.agenda.at(fate, () => {
      if (probe) this.probesInFlight--;
      if (wire.cuts.length > cuts) this.noteDrop(probe, wire.cuts[cuts]);
      else if (this.wires[spec.reverse].isolations > 0) this.noteDrop(probe, wire.lastCut());
      else this.deliver(spec.reverse, frame);
    });
  }

  /** Makes a change at its time, or now if that has passed. Resolves with the time that it took effect. */
  change({ arcs = [], bandwidths = [], impairments = [] }: NetworkChange, atNs: number): Promise<number> {
    return this.at(atNs, (effectiveNs) => {
      for (const { arc, up } of arcs) this.wires[arc].setUp(up, effectiveNs);
      for (const { link, bandwidthBps } of bandwidths) {
        for (const { spec, queue } of this.wires) if (spec.link.id === link) queue.bandwidthBps = bandwidthBps;
      }
      for (const { arc, impairment } of impairments) {
        this.wires[arc].impaired = this.impairedArcs.start(arc, impairment, effectiveNs);
      }
    });
  }

  /** Stops or restarts the ports that these arcs leave by. Frames that have already left them still arrive. */
  isolate(arcs: readonly ArcId[], isolated: boolean, atNs: number): Promise<number> {
    return this.at(atNs, () => {
      for (const arc of arcs) this.wires[arc].isolations += isolated ? 1 : -1;
    });
  }

  /** What has happened since the last call. */
  takeReport(): WiresReport {
    return { late: this.agenda.lateness.take(), drops: this.drops.splice(0), loopingProbes: this.loops.take() };
  }

  private noteDrop(probe: Probe | undefined, drop: Drop): void {
    if (probe) this.drops.push({ probe, drop });
  }

  private at(atNs: number, task: (effectiveNs: number) => void): Promise<number> {
    const effectiveNs = Math.max(atNs, this.time.now());
    return new Promise((resolve) => {
      this.agenda.at(effectiveNs, () => {
        task(effectiveNs);
        resolve(effectiveNs);
      });
    });
  }
}
