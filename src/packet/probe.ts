// A probe is a UDP payload: an RTP header (RFC 3550 5.1), which a switch may read, and then the harness's own
// fields, which none does.
//
//   0 RTP flags, 2 RTP sequence, 4 RTP timestamp, 8 SSRC, 12 mark, 16 flow, 20 sequence, 24 time sent (a double, ns)
import { viewOf } from '../common/bytes.js';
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
  /** A lone probe of which only the path is wanted. A target may then give it as the `tip` of trails that it shares. */
  readonly pathOnly?: boolean;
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
export function writeProbe(
  buffer: Uint8Array,
  offset: number,
  stream: ProbeStream,
  index: number,
  sentNs: number,
): void {
  const view = viewOf(buffer);
  view.setUint16(offset, RTP_VERSION_2_DYNAMIC_PAYLOAD);
  view.setUint16(offset + 2, (stream.firstRtpSequence + index) & 0xffff);
  view.setUint32(offset + 4, (sentNs * RTP_TICKS_PER_NS) >>> 0);
  view.setUint32(offset + 8, stream.ssrc);
  view.setUint32(offset + 12, MARK);
  view.setUint32(offset + 16, stream.flow);
  view.setUint32(offset + 20, stream.firstSequence + index);
  view.setFloat64(offset + 24, sentNs);
}

export interface Probe {
  readonly flow: number;
  readonly sequence: number;
  readonly sentNs: number;
}

/** The bytes must not end within a probe's length of `offset`. */
export function hasProbeAt(view: DataView, offset: number): boolean {
  return offset >= 0 && view.getInt32(offset + 12) === MARK;
}

/** The probe at `offset`, if there is one that ends by `end`. */
export function readProbe(buffer: Uint8Array, offset: number, end = buffer.length): Probe | undefined {
  const view = viewOf(buffer);
  if (offset + PROBE_BYTES > end || !hasProbeAt(view, offset)) return undefined;
  return {
    flow: view.getUint32(offset + 16),
    sequence: view.getUint32(offset + 20),
    sentNs: view.getFloat64(offset + 24),
  };
}

/** The probe in a captured frame, whatever a switch has wrapped it in. */
export function findProbe(frame: Buffer): Probe | undefined {
  return readProbe(frame, frame.indexOf('P4SW', 0, 'latin1') - 12);
}
