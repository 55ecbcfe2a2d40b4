import { Buffer } from '../../common/platform/platform.js';
import type { ViewedBytes } from '../../common/bytes.js';
import type { Family } from '../../topology/addresses.js';
import type { Host } from '../../topology/topology.js';
import {
  addressBytes,
  ETHERNET_BYTES,
  ETHERTYPE,
  macBytes,
  onesSum,
  PROTOCOL_UDP,
  UDP_BYTES,
} from '../../packet/frames.js';
import type { Packet } from './packet.js';
import type { Attachment, EmbeddedSwitch, World } from './switch.js';

const IPV6_BYTES = 40;

/** A host on a wire of no length. It takes only what a real stack would hand to the probe's socket. */
export class EmbeddedHost implements Attachment {
  readonly mac: Buffer;
  readonly gatewayMac: Buffer;
  readonly addresses: { readonly ipv4: Buffer; readonly ipv6: Buffer };
  /** Hears every frame that is not a probe, and may keep it. It may call `inject`. */
  listener: ((frame: Buffer) => void) | undefined;

  constructor(
    private readonly world: World,
    readonly host: Host,
    private readonly attachedTo: EmbeddedSwitch,
  ) {
    this.mac = macBytes(host.mac);
    this.gatewayMac = macBytes(host.gatewayMac);
    this.addresses = { ipv4: addressBytes(host.ipv4), ipv6: addressBytes(host.ipv6) };
  }

  addressIn(family: Family): Buffer {
    return family === 'ipv4' ? this.addresses.ipv4 : this.addresses.ipv6;
  }

  /** Hands a packet to the switch at once. */
  emit(packet: Packet): void {
    this.attachedTo.receive(this.host.port, packet);
  }

  /** Sends a frame when the clock next runs. */
  inject(frame: Uint8Array): void {
    const packet = this.world.pool.copyOf(frame);
    this.world.clock.schedule(this.world.clock.now(), { happen: () => this.emit(packet) });
  }

  send(packet: Packet): void {
    const { source } = packet;
    if (source) {
      const address = source.group ?? this.addressIn(source.stream.family);
      source.deliver(this.host.id, packet, this.udpPayloadAt(packet.bytes, address, source.stream.destinationPort));
    } else if (this.listener) {
      const frame = Buffer.from(packet.bytes.subarray(0, packet.length));
      this.world.clock.schedule(this.world.clock.now(), { happen: () => void this.listener?.(frame) });
    }
    this.world.pool.give(packet);
  }

  /** Where the payload starts, or -1 if the frame is not a good datagram for that address and port. */
  private udpPayloadAt(frame: ViewedBytes, address: Buffer, port: number): number {
    const isGroupFrame = (frame[0] & 1) === 1;
    if (!isGroupFrame && !holds(frame, 0, this.mac)) return -1;
    const udp = address.length === 4 ? afterIpv4(frame, address) : afterIpv6(frame, address);
    return udp >= 0 && frame.view.getUint16(udp + 2) === port ? udp + UDP_BYTES : -1;
  }
}

function afterIpv4(frame: ViewedBytes, address: Buffer): number {
  const ip = ETHERNET_BYTES;
  const end = ip + 4 * (frame[ip] & 0x0f);
  const isOurs = frame.view.getUint16(12) === ETHERTYPE.ipv4 && holds(frame, ip + 16, address);
  return isOurs && frame[ip + 9] === PROTOCOL_UDP && onesSum(frame, ip, end) === 0xffff ? end : -1;
}

function afterIpv6(frame: ViewedBytes, address: Buffer): number {
  const ip = ETHERNET_BYTES;
  const isOurs = frame.view.getUint16(12) === ETHERTYPE.ipv6 && holds(frame, ip + 24, address);
  return isOurs && frame[ip + 6] === PROTOCOL_UDP ? ip + IPV6_BYTES : -1;
}

function holds(frame: ViewedBytes, offset: number, expected: Buffer): boolean {
  for (let at = 0; at < expected.length; at++) if (frame[offset + at] !== expected[at]) return false;
  return true;
}
