import { Buffer } from '../../common/platform/platform.js';
import type { Family } from '../../topology/addresses.js';
import type { Host } from '../../topology/topology.js';
import { addressBytes, macBytes } from '../../packet/frames.js';
import { udpPayloadAt } from '../../packet/host-check.js';
import type { Packet } from './packet.js';
import type { Attachment, EmbeddedSwitch, World } from './switch.js';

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
      const payloadAt = udpPayloadAt(packet.bytes, { mac: this.mac, address, port: source.stream.destinationPort });
      if (typeof payloadAt === 'number') source.deliver(this.host.id, packet, payloadAt);
      else source.drop(packet, { cause: 'host', host: this.host.id, reason: payloadAt });
    } else if (this.listener) {
      const frame = Buffer.from(packet.bytes.subarray(0, packet.length));
      this.world.clock.schedule(this.world.clock.now(), { happen: () => void this.listener?.(frame) });
    }
    this.world.pool.give(packet);
  }

  overflow(packet: Packet): void {
    packet.source?.drop(packet, { cause: 'queue', host: this.host.id });
    this.world.pool.give(packet);
  }
}
