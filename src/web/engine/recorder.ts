// Notes where frames went during a run, for the page to play back. It sees only what switches receive and send.
import { MS } from '../../common/time.js';
import type { Lab } from '../../harness/lab/lab.js';
import type { FlowRecord } from '../../harness/measure/flow-result.js';
import { formatAddress, viewOf, whyDiscarded } from '../../harness/trace/frame.js';
import { ETHERNET_BYTES, ETHERTYPE } from '../../packet/frames.js';
import { findProbe, type Probe } from '../../packet/probe.js';
import type { Flow, Scenario } from '../../scenario/types.js';
import type { EmbeddedNetwork } from '../../targets/embedded/index.js';
import type { Arc, HostId, NodeId } from '../../topology/topology.js';
import type { Crossing, Ending, PacketCrossing, Recording } from '../views.js';
import { packetKey, packetsOf } from './packet-fates.js';
import { watchArrivals, watchDepartures } from './watch.js';

/** Beyond this many packets, one in so many is recorded. */
const MAX_PACKETS = 12_000;
const MAX_CROSSINGS = 150_000;
const MAX_SIGNALS = 40_000;
/** A quicker crossing could not be followed by eye, so it is drawn as taking this long. */
const SHORTEST_DRAWN_MS = 0.25;

const IPV6 = { nextHeader: ETHERNET_BYTES + 6, destination: ETHERNET_BYTES + 24, end: ETHERNET_BYTES + 40 };
const ROUTING_HEADER = 43;

/** A frame on a link, and when it really set out. */
interface Awaited<Kind> {
  readonly crossing: Kind;
  readonly sinceMs: number;
}

/** The recorded packet that a switch is working on. */
interface Visit {
  readonly packet: number;
  /** When it is drawn as arriving. */
  readonly atMs: number;
  hasLeft: boolean;
}

export class Recorder {
  /** The packets that switches have seen. Until the end, crossings and endings go by their places here. */
  private readonly seen: Probe[] = [];
  private readonly duplicated = new Set<string>();
  private readonly crossings: PacketCrossing[] = [];
  private readonly endings: Ending[] = [];
  private signals: Crossing[] | undefined = [];
  private readonly indexes = new Map<string, number>();
  private readonly receivers: HostId[][] = [];
  /** By arc and packet. */
  private readonly awaited = new Map<string, Awaited<PacketCrossing>[]>();
  private readonly awaitedSignals = new Map<Arc, Awaited<Crossing>[]>();
  private readonly stacks = new Map<string, string[]>();
  private visit: Visit | undefined;

  private readonly scenario: Scenario;
  private readonly network: EmbeddedNetwork;
  private readonly originNs: number;
  private readonly stride: number;
  private readonly gapMs: number;
  private readonly shortestMs: number;
  private fullAtMs: number | undefined;

  /** The run must start now. `onFrame` hears the time of every arrival. */
  constructor({ scenario, network }: Lab, onFrame: (atMs: number) => void) {
    this.scenario = scenario;
    this.network = network as EmbeddedNetwork;
    this.originNs = network.clock.now();
    const total = scenario.flows.reduce((sum, flow) => sum + (flow.stopNs - flow.startNs) / flow.intervalNs, 0);
    this.stride = Math.max(1, Math.ceil(total / MAX_PACKETS));
    const intervalNs = scenario.flows.reduce((least, flow) => Math.min(least, flow.intervalNs), scenario.durationNs);
    this.gapMs = (this.stride * intervalNs) / MS;
    this.shortestMs = Math.min(SHORTEST_DRAWN_MS, this.gapMs / 4);
    watchArrivals(this.network, (node, port, frame, proceed) => {
      onFrame(this.nowMs());
      const visit = (this.visit = this.arrive(node, port, frame));
      proceed();
      if (visit && !visit.hasLeft) this.endings.push({ packet: visit.packet, node, atMs: visit.atMs, kind: 'dropped' });
      this.visit = undefined;
    });
    watchDepartures(this.network, (node, port, frame, proceed) => {
      this.depart(node, port, frame);
      proceed();
    });
  }

  finish(records: readonly FlowRecord[]): Recording {
    const { stride, shortestMs, fullAtMs, signals } = this;
    const packets = packetsOf(records, stride, fullAtMs ?? Infinity, (key) => this.duplicated.has(key));
    const indexes = new Map(packets.map(({ flow, sequence }, index) => [packetKey(flow, sequence), index]));
    const renumbered = <Kind extends { readonly packet: number }>(all: readonly Kind[]): Kind[] =>
      all.flatMap((one) => {
        const packet = indexes.get(packetKey(this.seen[one.packet].flow, this.seen[one.packet].sequence));
        return packet === undefined ? [] : [{ ...one, packet }];
      });
    const crossings = renumbered(this.crossings).sort((a, b) => a.startMs - b.startMs);
    const durations = Float64Array.from(crossings, ({ startMs, endMs }) => endMs - startMs).sort();
    const isStretched = this.scenario.topology.links.some(({ delayNs }) => delayNs / MS < shortestMs);
    const caveats = [
      stride > 1 && `One packet in ${stride} is drawn. All are counted.`,
      isStretched && `A hop of less than ${Number(shortestMs.toPrecision(2))} ms is drawn as taking that long.`,
      fullAtMs !== undefined && `The recording was full at ${fullAtMs.toFixed(0)} ms, so no later packet is drawn.`,
      !signals && 'There are too many hellos to draw.',
    ];
    return {
      packets,
      crossings,
      endings: renumbered(this.endings).sort((a, b) => a.atMs - b.atMs),
      signals: signals ?? [],
      hopMs: durations[durations.length >> 1] || shortestMs,
      gapMs: this.gapMs,
      caveats: caveats.filter((caveat) => caveat !== false),
    };
  }

  private nowMs(): number {
    return (this.network.clock.now() - this.originNs) / MS;
  }

  private arrive(node: NodeId, port: number, frame: Buffer): Visit | undefined {
    const { topology, flows } = this.scenario;
    const back = topology.arcAt(node, port);
    const arc = back && topology.reverse(back);
    const probe = findProbe(frame);
    if (!probe) {
      if (arc && this.signals) this.land(arc, this.awaitedSignals.get(arc));
      return undefined;
    }
    if (probe.sequence % this.stride !== 0 || !flows[probe.flow]) return undefined;
    const key = packetKey(probe.flow, probe.sequence);
    const packet = this.indexes.get(key);
    if (packet !== undefined) {
      const crossing = arc && this.land(arc, this.awaited.get(`${arc.id} ${packet}`));
      return crossing && { packet, atMs: crossing.endMs, hasLeft: false };
    }
    if (arc) return undefined;
    if (this.crossings.length >= MAX_CROSSINGS) return void (this.fullAtMs ??= this.nowMs());
    this.indexes.set(key, this.seen.length);
    return { packet: this.seen.push(probe) - 1, atMs: this.nowMs(), hasLeft: false };
  }

  /** Of frames that look alike, the one that arrives is the last that can have come so far. Earlier ones were lost. */
  private land<Kind extends Crossing>(arc: Arc, awaited: Awaited<Kind>[] = []): Kind | undefined {
    const now = this.nowMs();
    const latestMs = now - this.scenario.topology.links[arc.link].delayNs / MS + 1e-6;
    const index = Math.max(
      0,
      awaited.findLastIndex(({ sinceMs }) => sinceMs <= latestMs),
    );
    const first = awaited.findIndex(({ sinceMs }) => sinceMs === awaited[index].sinceMs);
    const crossing = awaited.splice(0, first + 1).at(-1)?.crossing;
    return crossing && Object.assign(crossing, { hasArrived: true, endMs: Math.max(crossing.endMs, now) });
  }

  private depart(node: NodeId, port: number, frame: Buffer): void {
    const { topology, flows } = this.scenario;
    const arc = topology.arcAt(node, port);
    const { visit } = this;
    if (!findProbe(frame)) return arc && this.sendSignal(arc);
    if (!visit) return;
    const { packet, atMs } = visit;
    const flow = flows[this.seen[packet].flow];
    if (arc) {
      visit.hasLeft = true;
      if (this.crossings.length >= 2 * MAX_CROSSINGS) return;
      const crossing = { ...this.crossingOf(arc, atMs), packet, stack: this.stackOf(frame, flow) };
      this.crossings.push(crossing);
      this.await(this.awaited, `${arc.id} ${packet}`, crossing);
      return;
    }
    const host = topology.hostsAt(node).find((each) => each.port === port);
    if (!host || !flow.to.some((receiver) => receiver.host === host.id) || whyDiscarded(host, frame)) return;
    visit.hasLeft = true;
    const reached = (this.receivers[packet] ??= []);
    this.endings.push({ packet, node, atMs, kind: reached.includes(host.id) ? 'duplicate' : 'delivered' });
    if (reached.includes(host.id)) this.duplicated.add(packetKey(flow.id, this.seen[packet].sequence));
    reached.push(host.id);
  }

  private sendSignal(arc: Arc): void {
    if (!this.signals) return;
    const crossing = this.crossingOf(arc, this.nowMs());
    this.await(this.awaitedSignals, arc, crossing);
    if (this.signals.push(crossing) > MAX_SIGNALS) this.signals = undefined;
  }

  private crossingOf(arc: Arc, startMs: number): Crossing {
    const takesMs = Math.max(this.shortestMs, this.scenario.topology.links[arc.link].delayNs / MS);
    return { arc: arc.id, startMs, endMs: startMs + takesMs, hasArrived: false };
  }

  private await<Key, Kind>(lists: Map<Key, Awaited<Kind>[]>, key: Key, crossing: Kind): void {
    if (!lists.has(key)) lists.set(key, []);
    lists.get(key)!.push({ crossing, sinceMs: this.nowMs() });
  }

  private stackOf(frame: Buffer, flow: Flow): string[] {
    const key = frame.toString('latin1', 12, IPV6.end + Math.max(0, frame.length - flow.bytes));
    if (!this.stacks.has(key)) {
      const isTunnelled = frame.readUInt16BE(12) === ETHERTYPE.ipv6 && frame.length > flow.bytes;
      this.stacks.set(key, isTunnelled ? segmentsLeft(frame) : viewOf(frame).labels.map(({ label }) => String(label)));
    }
    return this.stacks.get(key)!;
  }
}

/** The active segment, and those still to come. RFC 8754 2 stores them last first. */
function segmentsLeft(frame: Buffer): string[] {
  const left = frame[IPV6.nextHeader] === ROUTING_HEADER ? frame[IPV6.end + 3] : 0;
  const later = Array.from({ length: left }, (_, index) => IPV6.end + 8 + 16 * index).reverse();
  return [IPV6.destination, ...later]
    .filter((at) => at + 16 <= frame.length)
    .map((at) => formatAddress(frame.subarray(at, at + 16)));
}
