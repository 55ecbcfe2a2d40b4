import type { Family } from '../../../topology/addresses.js';
import type { Host, Topology } from '../../../topology/topology.js';
import { addressBytes, macBytes } from '../../../packet/frames.js';
import { udpPayloadAt, type Socket } from '../../../packet/host-check.js';
import { findProbe, headerBytes, PROBE_BYTES } from '../../../packet/probe.js';
import type { Drops } from '../../drops.js';
import type { ArcLoad } from '../../target.js';
import type { ProbeStream } from '../../../packet/probe.js';
import type { FlowTrails } from '../../trails.js';
import type { Frame } from './dump.js';
import { Tracker, type Post } from './tracker.js';

/** From the start of the UDP payload back to the TTL or hop limit. */
const TTL_BEFORE_PAYLOAD: Record<Family, number> = { ipv4: 20, ipv6: 41 };

/** What the captures show of one measurement's probes. */
export class Watch {
  readonly loads: ArcLoad[];
  private readonly flows = new Map<number, { readonly stream: ProbeStream; readonly tracker: Tracker }>();

  constructor(
    streams: readonly ProbeStream[],
    private readonly topology: Topology,
    private readonly startNs: number,
    /** Gets the probes that hosts will have discarded. */
    private readonly drops: Drops,
  ) {
    this.loads = topology.arcs.map(() => ({ packets: 0, bytes: 0, lastSentNs: 0 }));
    for (const stream of streams) {
      this.flows.set(stream.flow, { stream, tracker: new Tracker(stream.intervalNs, stream.group !== undefined) });
    }
  }

  see(post: Post, { atNs, bytes }: Frame): void {
    const probe = findProbe(bytes);
    const flow = probe && probe.sentNs >= this.startNs && this.flows.get(probe.flow);
    if (!flow) return;
    if (post.kind === 'deliver') {
      const reason = udpPayloadAt(bytes, socketOf(this.topology.hosts[post.host], flow.stream));
      if (typeof reason === 'string')
        return this.drops.add(probe.flow, probe.sequence, { cause: 'host', host: post.host, reason });
    }
    const { family, bytes: frameBytes } = flow.stream;
    const payloadAt = bytes.length - Math.max(PROBE_BYTES, frameBytes - headerBytes(family));
    const ttl = bytes[payloadAt - TTL_BEFORE_PAYLOAD[family]];
    flow.tracker.add({ ...post, atNs, sequence: probe.sequence, sentNs: probe.sentNs, ttl });
    if (post.kind !== 'cross') return;
    const load = this.loads[post.arc.id];
    load.packets++;
    load.bytes += bytes.length;
    load.lastSentNs = atNs - post.delayNs;
  }

  /** Traces the probes that have not been seen since this time. */
  settle(quietSinceNs: number): void {
    for (const { tracker } of this.flows.values()) tracker.settle(quietSinceNs);
  }

  trails(): Map<number, FlowTrails> {
    return new Map([...this.flows].map(([flow, { tracker }]) => [flow, tracker.trails]));
  }

  /** Whether any probe's feed had to be inferred from other probes. */
  hasInferred(): boolean {
    return [...this.flows.values()].some(({ tracker }) => tracker.inferred > 0);
  }
}

function socketOf(host: Host, { group, family, destinationPort }: ProbeStream): Socket {
  return { mac: macBytes(host.mac), address: addressBytes(group ?? host[family]), port: destinationPort };
}
