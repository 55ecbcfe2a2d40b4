import { readFileSync } from 'node:fs';
import type { Arc, Topology } from '../../topology/topology.js';
import { cut, mend, type Namespace } from '../realtime/namespace.js';
import type { NetworkChange } from '../target.js';
import { arcInterface } from './ports.js';
import { asChanges, classCommands, CLASSIFIER, hasBucket, longestQueue, shapeCommands } from './shaping.js';
import { kernelHas } from './tools.js';

/** What the kernel can do to a link. */
export interface Abilities {
  readonly delay: boolean;
  readonly bandwidth: boolean;
  readonly twoClasses: boolean;
  readonly socketBufferBytes: number;
}

export async function findAbilities(): Promise<Abilities> {
  const [delay, bandwidth, twoClasses] = await Promise.all([
    kernelHas('netem delay 1ms'),
    kernelHas('tbf rate 1mbit burst 10000 limit 10000'),
    kernelHas(CLASSIFIER, ...classCommands('lo', '1:', 1)),
  ]);
  return { delay, bandwidth, twoClasses, socketBufferBytes: socketBufferBytes() };
}

/** Linux's default, where a container hides the setting. */
function socketBufferBytes(): number {
  try {
    return Number(readFileSync('/proc/sys/net/core/wmem_default', 'latin1'));
  } catch {
    return 212_992;
  }
}

/** One direction of a link. */
interface Wire {
  readonly arc: Arc;
  up: boolean;
  bandwidthBps: number;
  /** The commands that made its interface's queueing as it is now. */
  made: readonly string[];
  /** What its earlier queues dropped. */
  earlierDrops: number;
}

/** The links between the switches: their delay and bandwidth, and their failures. */
export class Wires {
  private readonly wires: Wire[];
  private longestQueue = Infinity;

  constructor(
    private readonly namespace: Pick<Namespace, 'tc'>,
    private readonly topology: Topology,
    private readonly abilities: Abilities,
    private readonly notice: (text: string) => void,
  ) {
    this.wires = topology.arcs.map((arc) => {
      return { arc, up: true, bandwidthBps: topology.links[arc.link].bandwidthBps, made: [], earlierDrops: 0 };
    });
  }

  /** Gives every link its shape, with queues that suit frames of up to this size. */
  shapeAll(frameBytes: number): Promise<void> {
    this.longestQueue = longestQueue(frameBytes, this.abilities.socketBufferBytes);
    return this.update(this.wires);
  }

  change({ arcs = [], bandwidths = [] }: NetworkChange): Promise<void> {
    const slowed = bandwidths.flatMap(({ link, bandwidthBps }) =>
      this.topology.arcIdsOf(link).map((arc) => ({ arc, bandwidthBps })),
    );
    for (const { arc, up } of arcs) this.wires[arc].up = up;
    for (const { arc, bandwidthBps } of slowed) this.wires[arc].bandwidthBps = bandwidthBps;
    return this.update([...new Set([...arcs, ...slowed].map(({ arc }) => this.wires[arc]))]);
  }

  /** The delay of all links together, there and back: no path without a loop takes longer. */
  flightNs(): number {
    return this.abilities.delay ? this.topology.links.reduce((sum, { delayNs }) => sum + 2 * delayNs, 0) : 0;
  }

  /** What each arc's queue has dropped since the start, by arc id. */
  async queueDrops(): Promise<number[]> {
    const limited = this.wires.filter(({ made }) => hasBucket(made));
    const answers = await this.namespace.tc(limited.map(show));
    const drops = this.wires.map(({ earlierDrops }) => earlierDrops);
    limited.forEach(({ arc }, index) => (drops[arc.id] += dropsIn(answers[index])));
    return drops;
  }

  private async update(wires: readonly Wire[]): Promise<void> {
    const commands: string[] = [];
    const counted: Wire[] = [];
    for (const wire of wires) {
      const wanted = wire.up ? this.shapeOf(wire) : [cut(arcInterface(wire.arc))];
      if (wanted.join() === wire.made.join()) continue;
      if (hasBucket(wire.made) && hasBucket(wanted)) {
        commands.push(...asChanges(wanted));
      } else {
        if (hasBucket(wire.made)) counted.push(wire);
        if (wire.up && wire.made.length > 0) commands.push(mend(arcInterface(wire.arc)));
        commands.push(...wanted);
      }
      wire.made = wanted;
    }
    const answers = await this.namespace.tc([...counted.map(show), ...commands]);
    counted.forEach((wire, index) => (wire.earlierDrops += dropsIn(answers[index])));
  }

  private shapeOf({ arc, bandwidthBps }: Wire): string[] {
    const { delay, bandwidth, twoClasses } = this.abilities;
    const { delayNs, queuePackets } = this.topology.links[arc.link];
    if (delayNs > 0 && !delay) this.notice('Link delays were not applied: this kernel has no netem.');
    if (bandwidthBps < Infinity) this.noticeLimits(queuePackets);
    return shapeCommands(arcInterface(arc), {
      delayNs: delay ? delayNs : 0,
      bandwidthBps: bandwidth ? bandwidthBps : Infinity,
      queuePackets: Math.min(queuePackets, this.longestQueue),
      twoClasses,
    });
  }

  private noticeLimits(queuePackets: number): void {
    if (!this.abilities.bandwidth) return this.notice('Link bandwidths were not applied: this kernel has no tbf.');
    if (!this.abilities.twoClasses)
      this.notice('Hellos wait in the same queue as data: this kernel has no htb or u32.');
    if (queuePackets <= this.longestQueue) return;
    this.notice(`Queues hold at most ${this.longestQueue} packets, as net.core.wmem_default lets BMv2 queue no more.`);
  }
}

function show({ arc }: Wire): string {
  return `qdisc show dev ${arcInterface(arc)}`;
}

/** Some versions of `tc` print HTB's options as plain text amid the JSON, so it is searched and not parsed. */
function dropsIn(answer: string): number {
  return Number(/"kind":"tbf".*?"drops":(\d+)/.exec(answer)?.[1] ?? 0);
}
