// The harness's side of real traffic: it has the agents open their sockets, and collects what they saw.
import { MS, SECOND } from '../../common/time.js';
import type { Topology } from '../../topology/topology.js';
import type { Lateness, ProbeListener } from '../target.js';
import type { ProbeStream } from '../../packet/probe.js';
import type { Agent } from './agent.js';
import type { ReceiverApi } from './agents/receiver.js';
import type { SenderApi } from './agents/sender.js';
import { keyOf, type Binding, type SocketOrder } from './agents/sockets.js';
import type { RealClock } from './timing/clock.js';
import { inTurns } from '../../common/concurrency.js';
import type { Namespace } from './namespaces/namespace.js';

/** The real time between collections of what has arrived: long while the switches need the CPU, then short. */
const COLLECTION_NS = { sending: 250 * MS, draining: 25 * MS };
/** The network has drained when this many collections in a row bring nothing. A stall counts as only one. */
const QUIET_COLLECTIONS = 4;
/** A program that multiplies packets in a loop never drains. It is given up on when the links hold no fewer for this long. */
const MAX_DRAIN_NS = 10 * SECOND;

export interface SendingNoise {
  readonly late: Lateness[];
  readonly drops: number;
}

/** The probes that are on links or in their queues, and when the last of them is due at a switch. */
export interface HeldProbes {
  readonly count: number;
  readonly untilNs: number;
}

/** What a target knows of the probes that are between its switches. */
export interface Links {
  /** The longest that their delays can keep a probe which does not loop. */
  readonly flightNs: number;
  held(): Promise<HeldProbes>;
}

export class Probes {
  private readonly opened = new Set<string>();
  private readonly receiving = new Set<Namespace>();

  constructor(
    private readonly clock: RealClock,
    private readonly topology: Topology,
    /** By host id. */
    private readonly hosts: readonly Namespace[],
    private readonly sender: Agent<SenderApi>,
    private readonly receiver: Agent<ReceiverApi>,
  ) {}

  /** Sockets stay open from one measurement to the next. */
  async prepare(streams: readonly ProbeStream[]): Promise<void> {
    const sources = streams.map(({ from, family, sourcePort }) => ({ host: from, family, port: sourcePort }));
    const sinks = streams.flatMap(({ to, family, destinationPort, group }) =>
      to.map((host) => ({ host, family, port: destinationPort, group })),
    );
    for (const { host } of sinks) this.receiving.add(this.hosts[host]);
    await this.receiver.call(
      'expectMulticast',
      streams.filter(({ group }) => group !== undefined).map(({ flow }) => flow),
    );
    // Of two sockets on one port the later gets the packets, so those that receive are opened last.
    await inTurns(this.ordersFor('source', sources), (order) => this.sender.call('open', order));
    await inTurns(this.ordersFor('sink', sinks), (order) => this.receiver.call('open', order));
  }

  /** Resolves when every probe has been sent and the network has drained. */
  async run(streams: readonly ProbeStream[], onProbe: ProbeListener, links: Links): Promise<SendingNoise> {
    const { clock } = this;
    const [longNs, shortNs] = [clock.fromReal(COLLECTION_NS.sending), clock.fromReal(COLLECTION_NS.draining)];
    const patienceNs = links.flightNs + clock.fromReal(MAX_DRAIN_NS);
    const transmissions = streams.map((stream) => ({
      stream,
      address: stream.group ?? this.topology.hosts[stream.to[0]][stream.family],
    }));
    const startNs = clock.now();
    const endNs = streams.reduce(
      (last, stream) => Math.max(last, stream.startNs + stream.count * stream.intervalNs),
      0,
    );
    let sentNs = Infinity;
    const sending = this.sender.call('send', transmissions).finally(() => (sentNs = clock.now()));
    const collecting = async (): Promise<void> => {
      let [fewest, giveUpNs] = [Infinity, Infinity];
      for (let quiet = 0; quiet < QUIET_COLLECTIONS && clock.now() < giveUpNs;) {
        const pauseNs = Math.min(longNs, Math.max(shortNs, endNs - clock.now()));
        await clock.runUntil(clock.now() + pauseNs);
        // Stragglers from an earlier measurement have the same flow and sequence numbers as this one's probes.
        const arrivals = (await this.receiver.call('take')).filter(([, , , probeSentNs]) => probeSentNs >= startNs);
        for (const arrival of arrivals) onProbe(...arrival);
        if (clock.now() <= sentNs) continue;
        const { count, untilNs } = await links.held();
        // In a slowed run, a queue can take minutes of the host's time to empty.
        if (count < fewest) [fewest, giveUpNs] = [count, Math.max(clock.now(), untilNs) + patienceNs];
        quiet = arrivals.length === 0 && count === 0 ? quiet + 1 : 0;
      }
    };
    const [noise] = await Promise.all([sending, collecting()]);
    return noise;
  }

  /** Packets that the receiving sockets have had no room for, since the hosts were made. */
  async overflows(): Promise<number> {
    const counts = await Promise.all([...this.receiving].map((host) => host.udpOverflows()));
    return counts.reduce((sum, count) => sum + count, 0);
  }

  private ordersFor(use: 'source' | 'sink', bindings: readonly Binding[]): SocketOrder[] {
    const byHost = new Map<number, Binding[]>();
    for (const binding of bindings) {
      const key = `${use} ${keyOf(binding)}`;
      if (!this.opened.has(key)) byHost.set(binding.host, [...(byHost.get(binding.host) ?? []), binding]);
      this.opened.add(key);
    }
    return [...byHost].map(([host, wanted]) => ({
      name: this.topology.hosts[host].name,
      prefix: this.hosts[host].prefix,
      bindings: wanted,
    }));
  }
}
