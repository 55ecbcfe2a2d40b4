/** Making a view to copy from costs about as much as copying this many bytes in a loop. */
const MAX_BYTES_BY_LOOP = 320;

/** Bytes that come with their DataView. Making one for each packet would cost as much as parsing it. */
export class ViewedBytes extends Uint8Array {
  readonly view = new DataView(this.buffer, this.byteOffset, this.length);

  /** Makes `subarray` and `slice` give plain bytes. */
  static readonly [Symbol.species] = Uint8Array;
}

export function viewOf(bytes: Uint8Array): DataView {
  return bytes instanceof ViewedBytes ? bytes.view : new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The two must not overlap. */
export function copyBytes(source: DataView, start: number, end: number, target: DataView, at: number): void {
  const count = end - start;
  if (count > MAX_BYTES_BY_LOOP || count < 8) return copyOddSize(source, start, count, target, at);
  // Eight bytes go at a time, as a double. The last eight may overlap those before.
  let sum = 0;
  for (let done = 0; done < count; done += 8) {
    const offset = done > count - 8 ? count - 8 : done;
    const bits = source.getFloat64(start + offset, true);
    target.setFloat64(at + offset, bits, true);
    sum += bits;
  }
  // Only a NaN may change its bits on the way through a double.
  if (sum !== sum) copyOddSize(source, start, count, target, at);
}

function copyOddSize(source: DataView, start: number, count: number, target: DataView, at: number): void {
  if (count < 8) for (let done = 0; done < count; done++) target.setUint8(at + done, source.getUint8(start + done));
  else bytesIn(target, at, count).set(bytesIn(source, start, count));
}

function bytesIn({ buffer, byteOffset }: DataView, start: number, count: number): Uint8Array {
  return new Uint8Array(buffer, byteOffset + start, count);
}
