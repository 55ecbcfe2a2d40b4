import type { Arc, ArcId, Link } from '../../topology/topology.js';
import { ETHERTYPE } from '../../packet/frames.js';
import type { Drop } from '../drops.js';
import { exceedsMtu, type ImpairedArc } from '../link-model.js';
import type { PcapWriter } from '../pcap.js';
import type { Packet } from './packet.js';
import { PortQueue } from './queue.js';
import type { Attachment, EmbeddedSwitch, World } from './switch.js';

/** One direction of a link: a queue, a bandwidth and a delay, and perhaps an MTU and an impairment. */
export class Wire implements Attachment {
  readonly queue: PortQueue;
  private up = true;
  /** What each of its cuts does to a packet. */
  private readonly cuts: Drop[] = [];
  private impaired: ImpairedArc | undefined = undefined;
  /** These are copies, so that a packet reads one object and not four. */
  private isLimited: boolean;
  private readonly mtu: number;
  private readonly delayNs: number;
  private readonly arcId: ArcId;
  private readonly farPort: number;

  constructor(
    private readonly world: World,
    private readonly arc: Arc,
    link: Link,
    private readonly far: EmbeddedSwitch,
    private readonly capture: PcapWriter | undefined,
  ) {
    this.queue = new PortQueue(link.bandwidthBps, link.queuePackets);
    this.isLimited = link.bandwidthBps < Infinity;
    this.mtu = link.mtu ?? 0;
    this.delayNs = link.delayNs;
    this.arcId = arc.id;
    this.farPort = arc.peerPort;
  }

  setBandwidth(bandwidthBps: number): void {
    this.queue.bandwidthBps = bandwidthBps;
    this.isLimited = bandwidthBps < Infinity;
  }

  impair(impaired: ImpairedArc | undefined): void {
    this.impaired = impaired;
  }

  /** A cut also loses the packets that are on the wire. */
  setUp(up: boolean): void {
    if (this.up && !up) this.cuts.push({ cause: 'failure', arc: this.arcId, sinceNs: this.world.clock.now() });
    this.up = up;
  }

  send(packet: Packet): void {
    const { clock } = this.world;
    const now = clock.now();
    if (this.mtu !== 0 && this.up && exceedsMtu(packet.length, this.mtu))
      return this.drop(packet, { cause: 'mtu', arc: this.arcId });
    const sentNs = this.up && this.isLimited ? this.enqueue(packet, now) : now;
    if (sentNs < 0) return this.overflow(packet);
    packet.source?.follow(packet, this.arc, now);
    if (!this.up) return this.drop(packet, this.cuts.at(-1)!);
    const { impaired } = this;
    if (impaired?.loses(now)) return this.drop(packet, impaired.drop);
    packet.source?.countCrossing(this.arcId, packet.length, sentNs);
    packet.wire = this;
    packet.cuts = this.cuts.length;
    clock.schedule(sentNs + this.delayNs + (impaired ? impaired.jitterNs() : 0), packet);
  }

  arrive(packet: Packet): void {
    if (packet.cuts !== this.cuts.length) return this.drop(packet, this.cuts[packet.cuts]);
    this.capture?.write(packet.bytes.subarray(0, packet.length), this.world.clock.now());
    this.far.receive(this.farPort, packet);
  }

  overflow(packet: Packet): void {
    this.drop(packet, { cause: 'queue', arc: this.arcId });
  }

  private drop(packet: Packet, drop: Drop): void {
    packet.source?.drop(packet, drop);
    this.world.pool.give(packet);
  }

  private enqueue({ bytes, length }: Packet, now: number): number {
    return isNetworkControl(bytes) ? this.queue.overtake(length, now) : this.queue.join(length, now);
  }
}

/** Class 6 and 7 go first, as in a router (RFC 4594 3.2), so that congestion does not look like a dead link. */
export function isNetworkControl(frame: Uint8Array): boolean {
  switch ((frame[12] << 8) | frame[13]) {
    case ETHERTYPE.ipv4:
      return frame[15] >= 0xc0;
    case ETHERTYPE.ipv6:
      return (frame[14] & 0x0f) >= 0x0c;
    case ETHERTYPE.mpls:
      return (frame[16] & 0x0e) >= 0x0c;
    default:
      return false;
  }
}
