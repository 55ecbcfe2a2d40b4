import type { Buffer } from '../../common/platform/platform.js';
import { MS } from '../../common/time.js';
import type { Arc, ArcId, HostId } from '../../topology/topology.js';
import {
  addressBytes,
  groupMac,
  macBytes,
  nextHopMac,
  onesSum,
  PROTOCOL_UDP,
  writeUdpHeaders,
} from '../../packet/frames.js';
import { hasProbeAt, headerBytes, PROBE_BYTES, readProbe, writeProbe } from '../../packet/probe.js';
import { Drops, type Drop } from '../drops.js';
import type { ArcLoad, Observations, ProbeListener, Traffic } from '../target.js';
import type { ProbeStream } from '../../packet/probe.js';
import { FlowTrails, SPAN_GAP_INTERVALS, UNNUMBERED, type Trail } from '../trails.js';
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
  readonly drops = new Drops();
  private readonly trails = new Map<number, FlowTrails>();
  /** By source host, for the probes of which only the path is wanted. */
  private readonly sharedRoots: Trail[] = [];
  private lastSendNs = 0;

  constructor(
    readonly world: World,
    arcCount: number,
    readonly onProbe: ProbeListener,
  ) {
    this.loads = Array.from({ length: arcCount }, () => ({ packets: 0, bytes: 0, lastSentNs: 0 }));
  }

  add(stream: ProbeStream, hosts: readonly EmbeddedHost[]): void {
    if (stream.count === 0) return;
    const trails = this.trails.get(stream.flow) ?? this.newTrails(stream);
    this.trails.set(stream.flow, trails);
    this.lastSendNs = Math.max(this.lastSendNs, stream.startNs + (stream.count - 1) * stream.intervalNs);
    this.world.clock.schedule(stream.startNs, new ProbeSource(this, stream, trails, hosts));
  }

  async finish(): Promise<Observations> {
    const { clock } = this.world;
    await clock.runUntil(this.lastSendNs);
    while (this.inFlight > 0) await clock.runUntil(clock.now() + MS);
    return { trails: this.trails, loads: this.loads, drops: this.drops };
  }

  private newTrails({ pathOnly, from }: ProbeStream): FlowTrails {
    if (!pathOnly) return new FlowTrails();
    const trails = new FlowTrails(this.sharedRoots[from]);
    trails.tip = this.sharedRoots[from] = trails.root;
    return trails;
  }
}

/** Sends one stream, and follows its packets. */
export class ProbeSource implements Happening {
  readonly group: Buffer | undefined;
  private readonly sender: EmbeddedHost;
  private readonly receiver: EmbeddedHost;
  /** The first frame, from which the others are copied. */
  private template: Uint8Array | undefined = undefined;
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
    this.receiver = hosts[stream.to[0]];
  }

  happen(): void {
    const { clock, pool } = this.traffic.world;
    const { stream } = this;
    const packet = this.template ? pool.copyOf(this.template) : this.firstPacket();
    const payload = headerBytes(stream.family);
    writeProbe(packet.bytes, payload, stream, this.sent, clock.now());
    if (stream.family === 'ipv6') {
      // RFC 8200 8.1. Everything after the probe's own fields is zero.
      const sum = onesSum(packet.bytes, IPV6_SOURCE, payload + PROBE_BYTES, PROTOCOL_UDP + 8 + this.payloadBytes);
      packet.bytes.view.setUint16(IPV6_UDP_CHECKSUM, 0xffff - sum || 0xffff);
    }
    const sequence = stream.pathOnly ? UNNUMBERED : stream.firstSequence + this.sent;
    this.claim(packet, sequence, this.trails.start(sequence));
    if (++this.sent < stream.count) clock.schedule(stream.startNs + this.sent * stream.intervalNs, this);
    this.sender.emit(packet);
  }

  /** Whether a frame that a switch made from one of these probes still carries it. */
  isIn(packet: Packet): boolean {
    return hasProbeAt(packet.view, packet.length - this.payloadBytes);
  }

  claim(packet: Packet, sequence: number, trail: Trail | undefined): void {
    packet.source = this;
    packet.sequence = sequence;
    packet.trail = trail;
    this.traffic.inFlight++;
  }

  follow(packet: Packet, arc: Arc, nowNs: number): void {
    const before = packet.trail;
    packet.trail = before?.follow(arc, nowNs, packet.sequence);
    if (before === this.trails.tip) this.trails.tip = packet.trail;
  }

  countCrossing(arc: ArcId, bytes: number, sentNs: number): void {
    const load = this.traffic.loads[arc];
    load.packets++;
    load.bytes += bytes;
    load.lastSentNs = sentNs;
  }

  drop({ sequence }: Packet, drop: Drop): void {
    if (sequence !== UNNUMBERED) this.traffic.drops.add(this.stream.flow, sequence, drop);
  }

  /** The sequence number and the time are read from the bytes that arrived. */
  deliver(host: HostId, packet: Packet, payloadAt: number): void {
    const probe = readProbe(packet.bytes, payloadAt, packet.length);
    if (!probe || !this.stream.to.includes(host)) return;
    const now = this.traffic.world.clock.now();
    if (!this.stream.pathOnly) packet.trail?.deliver(host, now, SPAN_GAP_INTERVALS * this.stream.intervalNs, probe);
    this.traffic.onProbe(probe.flow, host, probe.sequence, probe.sentNs, now);
  }

  private firstPacket(): Packet {
    const { stream, sender, group, payloadBytes } = this;
    const packet = this.traffic.world.pool.take(headerBytes(stream.family) + payloadBytes);
    packet.bytes.fill(0, 0, packet.length);
    const headers = {
      sourceMac: sender.mac,
      destinationMac: this.destinationMac(),
      source: sender.addressIn(stream.family),
      destination: group ?? this.receiver.addressIn(stream.family),
      sourcePort: stream.sourcePort,
      destinationPort: stream.destinationPort,
      ttl: 255,
    };
    writeUdpHeaders(packet.bytes, headers, payloadBytes);
    if (stream.count > 1) this.template = packet.bytes.slice(0, packet.length);
    return packet;
  }

  private destinationMac(): Buffer {
    const { sender, receiver, group } = this;
    if (group) return groupMac(group);
    const mac = nextHopMac(sender.host, receiver.host, this.stream.family);
    return mac === sender.host.gatewayMac ? sender.gatewayMac : macBytes(mac);
  }
}
