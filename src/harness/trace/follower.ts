// Follows one packet, and every copy made of it, through an embedded network that goes on with its other work.
import { Buffer } from '../../common/platform/platform.js';
import { MS, SECOND, toMs } from '../../common/time.js';
import type { Device } from '../../switch/device.js';
import type { TraceEvent } from '../../switch/trace.js';
import type { EmbeddedNetwork } from '../../targets/embedded/index.js';
import type { Arc, Host, NodeId } from '../../topology/topology.js';
import type { Faults } from '../lab/faults.js';
import { ETHERNET_BYTES } from '../../packet/frames.js';
import { exceedsMtu } from '../../targets/link-model.js';
import { explainDrop } from './drops.js';
import { viewOf, whyDiscarded } from './frame.js';
import { StepMaker } from './steps.js';
import type { Hop, Outcome } from './types.js';

/** Enough for a packet that starts with the highest TTL to be seen running out of it. */
const MAX_HOPS = 512;

/** A copy on a link. The frame is how it is known at the far end. */
interface InFlight {
  readonly arc: Arc;
  readonly frame: Buffer;
  readonly hop: number;
  readonly dueNs: number;
  readonly wasBroken: boolean;
}

export class Follower {
  readonly hops: Hop[] = [];
  readonly outcomes: Outcome[] = [];
  private inFlight: InFlight[] = [];
  private readonly stepMaker = new StepMaker();
  private readonly devices: (Device | undefined)[];

  /** Watches every switch until `detach`. The packet is the first from `sender` that `isWanted` accepts. */
  constructor(
    private readonly network: EmbeddedNetwork,
    private readonly faults: Faults,
    private readonly originNs: number,
    private readonly sender: Host,
    private readonly isWanted: (frame: Buffer) => boolean,
  ) {
    this.devices = network.switches.map(({ device }) => device);
    for (const [node, device] of this.devices.entries()) {
      if (!device) continue;
      // The same device, but for `receive`, so that nothing on the packet path has to ask whether a trace is on.
      const watched: Device = Object.create(device);
      watched.receive = (port, frame, length) =>
        this.receive(device, node, port, Buffer.from(frame.buffer, frame.byteOffset, length));
      network.switches[node].device = watched;
    }
  }

  /** Lets time pass until every copy has arrived or is overdue. */
  async finish(): Promise<void> {
    const { clock } = this.network;
    await clock.runUntil(clock.now());
    while (this.inFlight.length > 0) {
      await clock.runUntil(Math.min(clock.now() + MS, ...this.inFlight.map(({ dueNs }) => dueNs)));
      for (const copy of this.inFlight) if (copy.dueNs <= clock.now()) this.lose(copy);
      this.inFlight = this.inFlight.filter(({ dueNs }) => dueNs > clock.now());
    }
  }

  detach(): void {
    this.devices.forEach((device, node) => (this.network.switches[node].device = device));
  }

  private receive(device: Device, node: NodeId, port: number, frame: Buffer): void {
    const hop = this.recognise(node, port, frame);
    if (hop !== undefined) device.setTraceListener((event) => this.record(node, hop, event));
    try {
      device.receive(port, frame, frame.length, this.network.clock.now());
    } finally {
      if (hop !== undefined) device.setTraceListener(undefined);
    }
  }

  /** Starts a hop if the frame is ours, and gives its index. */
  private recognise(node: NodeId, port: number, frame: Buffer): number | undefined {
    const { topology, clock } = this.network;
    const copy = this.inFlight.find(
      (each) => each.arc.to === node && each.arc.peerPort === port && each.frame.equals(frame),
    );
    const isFirst =
      this.hops.length === 0 && node === this.sender.node && port === this.sender.port && this.isWanted(frame);
    if (!copy && !isFirst) return undefined;
    this.inFlight = this.inFlight.filter((each) => each !== copy);
    if (copy && this.hops.length >= MAX_HOPS) {
      this.end(copy.hop, { kind: 'abandoned', text: `still going after ${MAX_HOPS} hops: the program loops it` });
      return undefined;
    }
    this.hops.push({
      switch: topology.name(node),
      atMs: toMs(clock.now() - this.originNs),
      port,
      from: copy ? topology.name(copy.arc.from) : this.sender.name,
      previous: copy?.hop,
      packet: viewOf(frame),
      steps: [],
    });
    return this.hops.length - 1;
  }

  private record(node: NodeId, hop: number, event: TraceEvent): void {
    const { steps, switch: name } = this.hops[hop];
    if (event.kind === 'receive') return;
    if (event.kind === 'transmit') {
      const frame = Buffer.from(event.frame);
      steps.push({
        kind: 'transmit',
        port: event.port,
        to: this.transmit(node, hop, event.port, frame),
        packet: viewOf(frame),
      });
      return;
    }
    if (event.kind === 'drop') {
      const text = `dropped by ${name}: ${explainDrop(this.hops[hop], event)}`;
      this.end(hop, { kind: 'dropped', text, at: event.at });
    }
    steps.push(this.stepMaker.stepOf(event));
  }

  /** Sees to a copy that leaves by a port, and names what is there. */
  private transmit(node: NodeId, hop: number, port: number, frame: Buffer): string | undefined {
    const { topology } = this.network;
    const arc = topology.arcAt(node, port);
    if (arc) {
      this.inFlight.push({
        arc,
        frame,
        hop,
        dueNs: this.latestArrival(arc, frame),
        wasBroken: this.faults.isBroken(arc.link),
      });
      return topology.name(arc.to);
    }
    const host = topology.hostsAt(node).find((each) => each.port === port);
    if (host) {
      const reason = whyDiscarded(host, frame);
      if (reason)
        this.end(hop, {
          kind: 'discarded',
          host: host.name,
          text: `reached ${host.name}, which discards it: ${reason}`,
        });
      else this.end(hop, { kind: 'delivered', host: host.name, text: `delivered to ${host.name}` });
      return host.name;
    }
    if (port === this.network.cpuPort(node)) {
      this.end(hop, { kind: 'controller', text: `sent to the controller by ${topology.name(node)}` });
      return 'the controller';
    }
    const hint = port === 0 ? ' (it is the port of a packet that the program gives none)' : '';
    this.end(hop, { kind: 'lost', text: `lost at ${topology.name(node)}: nothing is attached to port ${port}${hint}` });
    return undefined;
  }

  /** Generous, since control packets may overtake it in the queue, and the scenario may have slowed the link. */
  private latestArrival(arc: Arc, frame: Buffer): number {
    const { topology, clock, switches } = this.network;
    const { delayNs, bandwidthBps } = topology.links[arc.link];
    const queuedNs = switches[arc.from].queueDelayNs(arc.port) + (8 * frame.length * SECOND) / bandwidthBps;
    return clock.now() + delayNs + (this.faults.isBroken(arc.link) ? 0 : 2 * queuedNs + SECOND);
  }

  private lose(copy: InFlight): void {
    const { name } = this.network.topology.links[copy.arc.link];
    this.end(copy.hop, { kind: 'lost', text: `lost on link ${name}${this.whyLost(copy)}` });
  }

  private whyLost({ arc, frame, wasBroken }: InFlight): string {
    const { topology } = this.network;
    const { mtu = Infinity } = topology.links[arc.link];
    if (wasBroken || this.faults.isBroken(arc.link)) return ', which is down';
    if (exceedsMtu(frame.length, mtu)) return `: it is ${frame.length - ETHERNET_BYTES} bytes, and the MTU is ${mtu}`;
    if (this.faults.isImpaired(arc.link)) return ', which is impaired';
    return `: the queue at ${topology.name(arc.from)} was full, or the link went down for a time`;
  }

  private end(last: number, outcome: Omit<Outcome, 'path'>): void {
    const path: string[] = [];
    for (let hop: number | undefined = last; hop !== undefined; hop = this.hops[hop].previous)
      path.unshift(this.hops[hop].switch);
    this.outcomes.push({ ...outcome, path });
  }
}
