// A probe is a UDP payload: an RTP header (RFC 3550 5.1), which a switch may read, and then the harness's own
// fields, which none does.
//
//   0 RTP flags, 2 RTP sequence, 4 RTP timestamp, 8 SSRC, 12 mark, 16 flow, 20 sequence, 24 time sent (a double, ns)
import type { Family } from '../topology/addresses.js';
import type { HostId } from '../topology/topology.js';

/** Evenly spaced probes. A flow that pauses or restarts is several streams. */
export interface ProbeStream {
  readonly flow: number;
  readonly from: HostId;
  readonly to: readonly HostId[];
  readonly family: Family;
  readonly group?: string;
  readonly sourcePort: number;
  readonly destinationPort: number;
  /** Of the Ethernet frame. */
  readonly bytes: number;
  readonly startNs: number;
  readonly intervalNs: number;
  readonly count: number;
  readonly firstSequence: number;
  readonly firstRtpSequence: number;
  readonly ssrc: number;
}

export const PROBE_BYTES = 32;

const RTP_VERSION_2_DYNAMIC_PAYLOAD = 0x8060;
const RTP_TICKS_PER_NS = 90_000 / 1e9;
const MARK = 0x50345357; // "P4SW"

/** The Ethernet, IP and UDP headers before the payload. */
export function headerBytes(family: Family): number {
  return family === 'ipv4' ? 42 : 62;
}

/** Writes a stream's `index`th probe at `offset`. */
export function writeProbe(buffer: Buffer, offset: number, stream: ProbeStream, index: number, sentNs: number): void {
  buffer.writeUInt16BE(RTP_VERSION_2_DYNAMIC_PAYLOAD, offset);
  buffer.writeUInt16BE((stream.firstRtpSequence + index) & 0xffff, offset + 2);
  buffer.writeUInt32BE((sentNs * RTP_TICKS_PER_NS) >>> 0, offset + 4);
  buffer.writeUInt32BE(stream.ssrc, offset + 8);
  buffer.writeUInt32BE(MARK, offset + 12);
  buffer.writeUInt32BE(stream.flow, offset + 16);
  buffer.writeUInt32BE(stream.firstSequence + index, offset + 20);
  buffer.writeDoubleBE(sentNs, offset + 24);
}

export interface Probe {
  readonly flow: number;
  readonly sequence: number;
  readonly sentNs: number;
}

export function hasProbeAt(buffer: Buffer, offset: number): boolean {
  const at = offset + 12;
  return offset >= 0 && ((buffer[at] << 24) | (buffer[at + 1] << 16) | (buffer[at + 2] << 8) | buffer[at + 3]) === MARK;
}

/** The probe at `offset`, if there is one that ends by `end`. */
export function readProbe(buffer: Buffer, offset: number, end = buffer.length): Probe | undefined {
  if (offset + PROBE_BYTES > end || !hasProbeAt(buffer, offset)) return undefined;
  return {
    flow: buffer.readUInt32BE(offset + 16),
    sequence: buffer.readUInt32BE(offset + 20),
    sentNs: buffer.readDoubleBE(offset + 24),
  };
}

/** The probe in a captured frame, whatever a switch has wrapped it in. */
export function findProbe(frame: Buffer): Probe | undefined {
  return readProbe(frame, frame.indexOf('P4SW', 0, 'latin1') - 12);
}
