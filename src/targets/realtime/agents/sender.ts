// Sends every flow's probes, each at its time, from a socket in its source host.
import type { Socket } from 'node:dgram';
import { MinHeap } from '../../../common/heap.js';
import { headerBytes, PROBE_BYTES, writeProbe } from '../../../packet/probe.js';
import type { Lateness } from '../../target.js';
import type { ProbeStream } from '../../../packet/probe.js';
import { LatenessLog, PreciseTimer } from '../timing/time.js';
import { serve, time } from './serve.js';
import { keyOf, openSockets, type SocketOrder } from './sockets.js';

/** A stream and the address that it is sent to. */
export interface Transmission {
  readonly stream: ProbeStream;
  readonly address: string;
}

interface Source extends Transmission {
  readonly socket: Socket;
  sent: number;
}

/** After a stall the probes that are overdue all go, but with a turn of the event loop after this many. */
const MAX_AT_ONCE = 64;

const sockets = new Map<string, Socket>();

class Sending {
  readonly lateness = new LatenessLog();
  readonly done: Promise<void>;
  drops = 0;
  private readonly due = new MinHeap<Source>();
  private readonly timer = new PreciseTimer(time, () => this.sendDue());
  private unconfirmed = 0;
  private finish = (): void => {};

  constructor(transmissions: readonly Transmission[]) {
    this.done = new Promise((resolve) => (this.finish = resolve));
    for (const { stream, address } of transmissions) {
      const socket = sockets.get(keyOf({ host: stream.from, family: stream.family, port: stream.sourcePort }));
      if (!socket) throw new Error('traffic was started before it was prepared');
      if (stream.count > 0) this.due.push(stream.startNs, { stream, address, socket, sent: 0 });
      this.unconfirmed += stream.count;
    }
    if (this.unconfirmed === 0) this.finish();
    this.timer.set(this.due.lowestKey());
  }

  private sendDue(): void {
    const nowNs = time.now();
    this.lateness.note(this.due.lowestKey(), nowNs);
    for (let count = 0; count < MAX_AT_ONCE && this.due.lowestKey() <= nowNs; count++) this.send(this.due.pop());
    this.timer.set(this.due.lowestKey());
  }

  private send(source: Source): void {
    const { stream, socket, address } = source;
    const payload = Buffer.allocUnsafe(Math.max(PROBE_BYTES, stream.bytes - headerBytes(stream.family))).fill(0);
    writeProbe(payload, 0, stream, source.sent++, time.now());
    socket.send(payload, stream.destinationPort, address, this.confirm);
    if (source.sent < stream.count) this.due.push(stream.startNs + source.sent * stream.intervalNs, source);
  }

  private readonly confirm = (error: Error | null): void => {
    if (error) this.drops++;
    if (--this.unconfirmed === 0) this.finish();
  };
}

const api = {
  open(order: SocketOrder): Promise<void> {
    return openSockets(order, (binding, socket) => sockets.set(keyOf(binding), socket));
  },

  /** Resolves when the last probe has gone. */
  async send(transmissions: readonly Transmission[]): Promise<{ late: Lateness[]; drops: number }> {
    const sending = new Sending(transmissions);
    await sending.done;
    return { late: sending.lateness.take(), drops: sending.drops };
  },
};

export type SenderApi = typeof api;

serve(api);
