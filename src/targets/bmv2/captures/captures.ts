// Each switch writes what it receives and sends (its own --pcap), so no capture tool, and no right to use one, is needed.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { MS, SECOND, US } from '../../../common/time.js';
import type { Topology } from '../../../topology/topology.js';
import type { Drops } from '../../drops.js';
import { captureFileName, PcapWriter } from '../../pcap.js';
import type { RealClock } from '../../realtime/timing/clock.js';
import { failureOf, findProgram } from '../../realtime/system/tools.js';
import type { ProbeStream } from '../../../packet/probe.js';
import { Dump, type Frame } from './dump.js';
import { portInterface, portsOf } from '../links/ports.js';
import type { Post } from './tracker.js';
import { Watch } from './watch.js';

/** Long enough that a short run is over before the first reading, which takes CPU time from the switches. */
const READING_INTERVAL_NS = 5 * SECOND;
/** A frame is in its file well within this time, so the files can be merged in order up to then. */
const WRITING_NS = 200 * MS;
/** A probe that has not been seen for this long has arrived or been lost. */
const FLIGHT_NS = 2 * SECOND;
/** The space of what has been read is given back in steps of this size. */
const RELEASE_BYTES = 1 << 20;

interface Tap {
  readonly post: Post;
  readonly dump: Dump;
  released: number;
}

export class Captures {
  private readonly arcTaps: Tap[];
  private readonly hostTaps: Tap[];
  private readonly writers: PcapWriter[];
  private watch: Watch | undefined;
  private nextReadingNs = 0;

  /** Call before the switches start. With `captureDir`, each link's frames are kept there. */
  constructor(
    private readonly clock: RealClock,
    private readonly topology: Topology,
    folder: string,
    captureDir: string | undefined,
  ) {
    const epochUs = (performance.timeOrigin + performance.now()) * (MS / US) - clock.toReal(clock.now()) / US;
    const file = (node: number, port: number, way: 'in' | 'out'): string =>
      join(folder, `${portInterface(node, port)}_${way}.pcap`);
    const tap = (post: Post, path: string): Tap => ({ post, dump: new Dump(path, epochUs, clock), released: 0 });
    this.arcTaps = topology.arcs.map((arc) =>
      tap({ kind: 'cross', arc, delayNs: topology.links[arc.link].delayNs }, file(arc.to, arc.peerPort, 'in')),
    );
    this.hostTaps = topology.hosts.flatMap(({ id, node, port }) => [
      tap({ kind: 'start', node }, file(node, port, 'in')),
      tap({ kind: 'deliver', node, host: id }, file(node, port, 'out')),
    ]);

    // BMv2 writes both directions of every port or nothing.
    const wanted = new Set(this.taps().map(({ dump }) => dump.path));
    const all = topology.nodes.flatMap(({ id }) =>
      portsOf(topology, id).flatMap((port) => [file(id, port, 'in'), file(id, port, 'out')]),
    );
    for (const path of all) if (!wanted.has(path)) symlinkSync('/dev/null', path);

    this.writers = captureDir
      ? topology.links.map((link) => new PcapWriter(join(captureDir, captureFileName(link))))
      : [];
    this.readLater();
  }

  startWatching(streams: readonly ProbeStream[], drops: Drops): Watch {
    this.watch = new Watch(streams, this.topology, this.clock.now(), drops);
    // The next reading would otherwise fall at any time in the measurement.
    this.readLater();
    return this.watch;
  }

  /** Reads all that has been written, and ends the watch. */
  catchUp(): void {
    this.read(this.clock.now());
    this.watch?.settle(Infinity);
    this.watch = undefined;
    for (const writer of this.writers) writer.flush();
  }

  private taps(): Tap[] {
    return [...this.arcTaps, ...this.hostTaps];
  }

  private readLater(): void {
    const dueNs = (this.nextReadingNs = this.clock.now() + READING_INTERVAL_NS);
    this.clock.at(dueNs, async () => {
      if (dueNs !== this.nextReadingNs) return;
      this.read(dueNs - WRITING_NS);
      this.watch?.settle(dueNs - FLIGHT_NS);
      this.readLater();
      await this.release();
    });
  }

  private read(untilNs: number): void {
    const framesAt = ({ post, dump }: Tap): Frame[] => {
      const frames = dump.read(untilNs);
      for (const frame of frames) this.watch?.see(post, frame);
      return frames;
    };
    this.hostTaps.forEach(framesAt);
    for (const { id } of this.topology.links) {
      const frames = this.topology.arcIdsOf(id).flatMap((arc) => framesAt(this.arcTaps[arc]));
      const writer = this.writers.at(id);
      if (writer)
        for (const { bytes, atNs } of frames.sort((a, b) => a.atNs - b.atNs)) writer.write(bytes, Math.max(0, atNs));
    }
  }

  /** A file cannot be shortened under its writer, but the part that has been read can be made a hole. */
  private async release(): Promise<void> {
    const fallocate = findProgram('fallocate');
    for (const tap of this.taps()) {
      const { path, offset } = tap.dump;
      if (!fallocate || offset - tap.released < RELEASE_BYTES) continue;
      tap.released = offset;
      await failureOf([fallocate, '--punch-hole', '--length', String(offset), path]);
    }
  }
}
