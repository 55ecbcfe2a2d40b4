/** Making a view to copy from costs about as much as copying this many bytes in a loop. */
const MAX_BYTES_BY_LOOP = 320;

/** Bytes that come with their DataView. Making one for each packet would cost as much as parsing it. */
export type Viewed<Bytes extends Uint8Array = Uint8Array> = Bytes & { readonly view: DataView };

export function withView<Bytes extends Uint8Array>(bytes: Bytes): Viewed<Bytes> {
  return Object.assign(bytes, { view: viewOf(bytes) });
}

export function viewOf(bytes: Uint8Array): DataView {
  return (bytes as Partial<Viewed>).view ?? new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The two must not overlap. */
export function copyBytes(source: DataView, start: number, end: number, target: DataView, at: number): void {
  const count = end - start;
  if (count > MAX_BYTES_BY_LOOP || count < 8) return copyOddSize(source, start, count, target, at);
  for (let done = 0; done < count - 8; done += 8) copyEight(source, start + done, target, at + done);
  copyEight(source, end - 8, target, at + count - 8);
}

function copyEight(source: DataView, from: number, target: DataView, to: number): void {
  const bits = source.getFloat64(from, true);
  if (bits === bits) return target.setFloat64(to, bits, true);
  // Only a NaN may change its bits on the way through a double.
  target.setInt32(to, source.getInt32(from));
  target.setInt32(to + 4, source.getInt32(from + 4));
}

function copyOddSize(source: DataView, start: number, count: number, target: DataView, at: number): void {
  if (count < 8) for (let done = 0; done < count; done++) target.setUint8(at + done, source.getUint8(start + done));
  else bytesIn(target, at, count).set(bytesIn(source, start, count));
}

function bytesIn({ buffer, byteOffset }: DataView, start: number, count: number): Uint8Array {
  return new Uint8Array(buffer, byteOffset + start, count);
}
