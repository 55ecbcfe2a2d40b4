import { MS } from '../../common/time.js';
import type { ArcId, HostId } from '../../topology/topology.js';
import { addressBytes, groupMac, macBytes, nextHopMac, onesSum, PROTOCOL_UDP, udpFrame } from '../../packet/frames.js';
import { hasProbeAt, headerBytes, PROBE_BYTES, readProbe, writeProbe } from '../../packet/probe.js';
import { LinkDrops, type DropCause } from '../link-drops.js';
import type { ArcLoad, Observations, ProbeListener, Traffic } from '../target.js';
import type { ProbeStream } from '../../packet/probe.js';
import { FlowTrails, SPAN_GAP_INTERVALS, type Trail } from '../trails.js';
import type { Happening } from './clock.js';
import type { EmbeddedHost } from './host.js';
import type { Packet } from './packet.js';
import type { World } from './switch.js';

/** Offsets in a frame of UDP over IPv6. */
const IPV6_SOURCE = 22;
const IPV6_UDP_CHECKSUM = 60;

/** The probes of one measurement, and what was seen of them. */
export class EmbeddedTraffic implements Traffic {
  inFlight = 0;
  readonly loads: ArcLoad[];
  readonly queueDrops = new Map<number, number>();
  readonly linkDrops = new LinkDrops();
  private readonly trails = new Map<number, FlowTrails>();
  private lastSendNs = 0;

  constructor(
    readonly world: World,
    arcCount: number,
    readonly onProbe: ProbeListener,
  ) {
    this.loads = Array.from({ length: arcCount }, () => ({ packets: 0, bytes: 0, queueDrops: 0 }));
  }

  add(stream: ProbeStream, hosts: readonly EmbeddedHost[]): void {
    if (stream.count === 0) return;
    const trails = this.trails.get(stream.flow) ?? new FlowTrails();
    this.trails.set(stream.flow, trails);
    this.lastSendNs = Math.max(this.lastSendNs, stream.startNs + (stream.count - 1) * stream.intervalNs);
    this.world.clock.schedule(stream.startNs, new ProbeSource(this, stream, trails, hosts));
  }

  async finish(): Promise<Observations> {
    const { clock } = this.world;
    await clock.runUntil(this.lastSendNs);
    while (this.inFlight > 0) await clock.runUntil(clock.now() + MS);
    return { trails: this.trails, loads: this.loads, queueDrops: this.queueDrops, linkDrops: this.linkDrops };
  }
}

/** Sends one stream, and follows its packets. */
export class ProbeSource implements Happening {
  readonly group: Buffer | undefined;
  private readonly sender: EmbeddedHost;
  private readonly template: Buffer;
  private readonly payloadBytes: number;
  private sent = 0;

  constructor(
    readonly traffic: EmbeddedTraffic,
    readonly stream: ProbeStream,
    private readonly trails: FlowTrails,
    hosts: readonly EmbeddedHost[],
  ) {
    this.sender = hosts[stream.from];
    this.group = stream.group === undefined ? undefined : addressBytes(stream.group);
    this.payloadBytes = Math.max(PROBE_BYTES, stream.bytes - headerBytes(stream.family));
    this.template = udpFrame({
      sourceMac: this.sender.mac,
      destinationMac: this.group
        ? groupMac(this.group)
        : macBytes(nextHopMac(this.sender.host, hosts[stream.to[0]].host, stream.family)),
      source: this.sender.addresses[stream.family],
      destination: this.group ?? hosts[stream.to[0]].addresses[stream.family],
      sourcePort: stream.sourcePort,
      destinationPort: stream.destinationPort,
      payload: new Uint8Array(this.payloadBytes),
      ttl: 255,
    });
  }

  happen(): void {
    const { clock, pool } = this.traffic.world;
    const { stream } = this;
    const packet = pool.copyOf(this.template);
    const payload = headerBytes(stream.family);
    writeProbe(packet.bytes, payload, stream, this.sent, clock.now());
    if (stream.family === 'ipv6') {
      // RFC 8200 8.1. Everything after the probe's own fields is zero.
      const sum = onesSum(packet.bytes, IPV6_SOURCE, payload + PROBE_BYTES, PROTOCOL_UDP + 8 + this.payloadBytes);
      packet.bytes.writeUInt16BE(0xffff - sum || 0xffff, IPV6_UDP_CHECKSUM);
    }
    this.claim(packet, this.trails.start());
    if (++this.sent < stream.count) clock.schedule(stream.startNs + this.sent * stream.intervalNs, this);
    this.sender.emit(packet);
  }

  /** Whether a frame that a switch made from one of these probes still carries it. */
  isIn(packet: Packet): boolean {
    return hasProbeAt(packet.bytes, packet.length - this.payloadBytes);
  }

  claim(packet: Packet, trail: Trail | undefined): void {
    packet.source = this;
    packet.trail = trail;
    this.traffic.inFlight++;
  }

  countCrossing(arc: ArcId, bytes: number): void {
    const load = this.traffic.loads[arc];
    load.packets++;
    load.bytes += bytes;
  }

  countQueueDrop(arc: ArcId): void {
    const { loads, queueDrops } = this.traffic;
    loads[arc].queueDrops++;
    queueDrops.set(this.stream.flow, (queueDrops.get(this.stream.flow) ?? 0) + 1);
  }

  countLinkDrop(arc: ArcId, cause: DropCause, { bytes, length }: Packet): void {
    const probe = readProbe(bytes, length - this.payloadBytes, length);
    if (probe) this.traffic.linkDrops.add(arc, cause, probe);
  }

  /** The sequence number and the time are read from the bytes that arrived. */
  deliver(host: HostId, packet: Packet, payloadAt: number): void {
    const probe = readProbe(packet.bytes, payloadAt, packet.length);
    if (!probe || !this.stream.to.includes(host)) return;
    const now = this.traffic.world.clock.now();
    packet.trail?.deliver(host, now, SPAN_GAP_INTERVALS * this.stream.intervalNs, probe.sentNs);
    this.traffic.onProbe(probe.flow, host, probe.sequence, probe.sentNs, now);
  }
}
