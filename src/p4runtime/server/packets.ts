// Packet I/O (P4Runtime 16.1). On the CPU port, a message's metadata is a header in front of the frame.
import type { Packet } from '../messages.js';
import type { Directory, Field } from '../schema.js';
import { fromBytes, toBytes } from '../values.js';
import { fieldValue, find, invalid } from './checks.js';

function headerBits(header: Directory<Field>): number {
  return header.all.reduce((sum, field) => sum + field.width, 0);
}

/** Nothing for a frame that is shorter than the header. The frame is copied, since its buffer will be used again. */
export function frameToPacket(header: Directory<Field>, frame: Uint8Array): Packet | undefined {
  const length = Math.ceil(headerBits(header) / 8);
  if (frame.length < length) return undefined;
  const bits = BigInt(fromBytes(frame.subarray(0, length)));
  let remaining = length * 8;
  const metadata = header.all.map(({ id, width }) => {
    remaining -= width;
    return { metadataId: id, value: toBytes(BigInt.asUintN(width, bits >> BigInt(remaining))) };
  });
  return { payload: new Uint8Array(frame.subarray(length)), metadata };
}

/** A field that the message leaves out is zero, as on BMv2. */
export function packetToFrame(
  header: Directory<Field>,
  { payload = new Uint8Array(), metadata = [] }: Packet,
): Uint8Array {
  const values = new Map<Field, bigint>();
  for (const { metadataId, value } of metadata) {
    const field = find(header, metadataId);
    if (values.has(field)) throw invalid(`${field.name} is given twice`);
    values.set(field, BigInt(fieldValue(field, value)));
  }
  const length = Math.ceil(headerBits(header) / 8);
  let bits = header.all.reduce((sum, field) => (sum << BigInt(field.width)) | (values.get(field) ?? 0n), 0n);
  bits <<= BigInt(length * 8 - headerBits(header));
  const frame = new Uint8Array(length + payload.length);
  for (let index = length - 1; index >= 0; index--, bits >>= 8n) frame[index] = Number(bits & 0xffn);
  frame.set(payload, length);
  return frame;
}
