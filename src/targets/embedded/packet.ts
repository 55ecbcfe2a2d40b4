import { ViewedBytes } from '../../common/bytes.js';
import { RunError } from '../../common/errors.js';
import type { Trail } from '../trails.js';
import type { Happening } from './clock.js';
import type { ProbeSource } from './traffic.js';
import type { Wire } from './wire.js';

/** Past these, a program is taken to loop for ever. */
export const MAX_HOPS = 1024;
const MAX_PACKETS_IN_FLIGHT = 1_000_000;

const SMALLEST_BUFFER = 256;

/** A frame, and what the harness knows of it. The switch sees the frame alone. */
export class Packet implements Happening {
  bytes = new ViewedBytes(SMALLEST_BUFFER);
  /** That of `bytes`. A hop needs only this, and so reads one object less. */
  view = this.bytes.view;
  length = 0;
  hops = 0;
  /** Set for a probe. */
  source: ProbeSource | undefined = undefined;
  sequence = 0;
  trail: Trail | undefined = undefined;
  /** The wire that it is on, and how often that had been cut when it set out. */
  wire: Wire | undefined = undefined;
  cuts = 0;

  enlarge(size: number): void {
    this.bytes = new ViewedBytes(size);
    this.view = this.bytes.view;
  }

  /** It is no longer a probe. */
  disown(): void {
    if (this.source) this.source.traffic.inFlight--;
    this.source = this.trail = undefined;
  }

  happen(): void {
    this.wire?.arrive(this);
  }
}

/** Packets are used again, so memory follows those in flight and not those sent. */
export class PacketPool {
  /** The first `freeCount` of these. */
  private readonly free: Packet[] = [];
  private freeCount = 0;
  private made = 0;

  take(length: number): Packet {
    const packet = this.freeCount > 0 ? this.free[--this.freeCount] : this.make();
    if (packet.bytes.length < length) packet.enlarge(length + SMALLEST_BUFFER);
    packet.length = length;
    packet.hops = 0;
    return packet;
  }

  copyOf(frame: Uint8Array): Packet {
    const packet = this.take(frame.length);
    packet.bytes.set(frame);
    return packet;
  }

  give(packet: Packet): void {
    packet.disown();
    this.free[this.freeCount++] = packet;
  }

  private make(): Packet {
    if (++this.made > MAX_PACKETS_IN_FLIGHT) {
      throw new RunError(
        `more than ${MAX_PACKETS_IN_FLIGHT} packets are in flight at once. Does the program replicate packets in a loop?`,
      );
    }
    return new Packet();
  }
}
