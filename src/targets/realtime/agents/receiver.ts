// Receives probes in every destination host, and notes when each came.
import type { HostId } from '../../../topology/topology.js';
import { readProbe } from '../../../packet/probe.js';
import { serve, time } from './serve.js';
import { openSockets, type SocketOrder } from './sockets.js';

/** The arguments of a `ProbeListener`. */
type Arrival = [flow: number, host: HostId, sequence: number, sentNs: number, arrivedNs: number];

const arrivals: Arrival[] = [];

/** A socket for unicast also hears every group that its host has joined on that port, and must not count those again. */
let multicastFlows = new Set<number>();

const api = {
  expectMulticast(flows: readonly number[]): void {
    multicastFlows = new Set(flows);
  },

  open(order: SocketOrder): Promise<void> {
    return openSockets(order, ({ host, group }, socket) => {
      socket.on('message', (payload) => {
        const probe = readProbe(payload, 0);
        if (!probe || (group === undefined && multicastFlows.has(probe.flow))) return;
        arrivals.push([probe.flow, host, probe.sequence, probe.sentNs, time.now()]);
      });
    });
  },

  /** What has come since the last call. */
  take(): Arrival[] {
    return arrivals.splice(0);
  },
};

export type ReceiverApi = typeof api;

serve(api);
