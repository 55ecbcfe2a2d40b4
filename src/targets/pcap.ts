import { files } from '../common/files/files.js';
import { Buffer } from '../common/platform/platform.js';
import { SECOND } from '../common/time.js';
import type { Link } from '../topology/topology.js';

const NANOSECOND_MAGIC = 0xa1b23c4d;
const ETHERNET = 1;
const RECORD_HEADER_BYTES = 16;
const FLUSH_BYTES = 1 << 15;

/** A name that is safe on any file system. The id keeps it unique where two links' names differ only in case. */
export function captureFileName(link: Link): string {
  return `${link.id}-${link.name.replace(/[^A-Za-z0-9_-]+/g, '_').slice(0, 80)}.pcap`;
}

/** Writes a pcap file. It holds no descriptor between writes, so a network of any size can have one for each link. */
export class PcapWriter {
  private pending: Buffer[] = [];
  private pendingBytes = 0;

  constructor(private readonly path: string) {
    const header = Buffer.alloc(24);
    header.writeUInt32LE(NANOSECOND_MAGIC, 0);
    header.writeUInt16LE(2, 4);
    header.writeUInt16LE(4, 6);
    header.writeUInt32LE(0x40000, 16);
    header.writeUInt32LE(ETHERNET, 20);
    files.write(path, header);
  }

  write(frame: Uint8Array, timeNs: number): void {
    const record = Buffer.allocUnsafe(RECORD_HEADER_BYTES + frame.length);
    record.writeUInt32LE(Math.floor(timeNs / SECOND), 0);
    record.writeUInt32LE(Math.floor(timeNs % SECOND), 4);
    record.writeUInt32LE(frame.length, 8);
    record.writeUInt32LE(frame.length, 12);
    record.set(frame, RECORD_HEADER_BYTES);
    this.pending.push(record);
    this.pendingBytes += record.length;
    if (this.pendingBytes >= FLUSH_BYTES) this.flush();
  }

  flush(): void {
    if (this.pending.length > 0) files.append(this.path, Buffer.concat(this.pending));
    this.pending = [];
    this.pendingBytes = 0;
  }
}
