import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { endianness } from 'node:os';
import { SECOND, US } from '../../../common/time.js';
import { Timebase } from '../../realtime/timing/time.js';

const FILE_HEADER_BYTES = 24;
const RECORD_HEADER_BYTES = 16;
const IS_LITTLE_ENDIAN = endianness() === 'LE';

export interface Frame {
  /** On the network's clock. */
  readonly atNs: number;
  readonly bytes: Buffer;
}

/** Follows a pcap file that BMv2 is still writing: microseconds, in this machine's byte order. */
export class Dump {
  /** How much has been read. */
  offset = FILE_HEADER_BYTES;

  constructor(
    readonly path: string,
    /** The calendar time at which the network's clock read 0, in microseconds. */
    private readonly epochUs: number,
    private readonly time = new Timebase(),
  ) {}

  /** The frames written since the last call, up to the first that is later than `untilNs`. */
  read(untilNs: number): Frame[] {
    const unread = this.unread();
    const word = (at: number): number => (IS_LITTLE_ENDIAN ? unread.readUInt32LE(at) : unread.readUInt32BE(at));
    const frames: Frame[] = [];
    let at = 0;
    while (at + RECORD_HEADER_BYTES <= unread.length) {
      const atNs = this.time.fromReal((word(at) * (SECOND / US) + word(at + 4) - this.epochUs) * US);
      const end = at + RECORD_HEADER_BYTES + word(at + 8);
      if (end > unread.length || atNs > untilNs) break;
      frames.push({ atNs, bytes: unread.subarray(at + RECORD_HEADER_BYTES, end) });
      at = end;
    }
    this.offset += at;
    return frames;
  }

  private unread(): Buffer {
    const size = statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
    if (size <= this.offset) return Buffer.alloc(0);
    const bytes = Buffer.allocUnsafe(size - this.offset);
    const descriptor = openSync(this.path, 'r');
    try {
      return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, this.offset));
    } finally {
      closeSync(descriptor);
    }
  }
}
