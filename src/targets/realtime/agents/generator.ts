// The switches' packet generator. It runs in the namespace that has a wire to each switch's generator port.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import type { NodeId } from '../../../topology/topology.js';
import { APP, GENERATOR_ADDRESSES, GENERATOR_UDP_PORT, generatorPayload, type Timer } from '../../generator.js';
import type { Lateness } from '../../target.js';
import { Ticker } from '../ticker.js';
import { now, serve } from './serve.js';

// Node's own lookup answers on a later turn, even for an address. This one lets a packet leave during `send`.
const socket = createSocket({ type: 'udp4', lookup: (address, _options, found) => found(null, address, 4) });
let addresses: readonly string[] = [];
let failedSends = 0;

function send(node: NodeId, payload: Uint8Array): void {
  socket.send(payload, GENERATOR_UDP_PORT, addresses[node], countFailure);
}

function countFailure(error: Error | null): void {
  if (error) failedSends++;
}

const ticker = new Ticker(now, (node, app, packetId) => send(node, generatorPayload(app, packetId)));

const api = {
  /** Takes the address that leads to each switch. */
  async open(switchAddresses: readonly string[]): Promise<void> {
    addresses = switchAddresses;
    const listening = once(socket, 'listening');
    socket.bind(GENERATOR_UDP_PORT, GENERATOR_ADDRESSES.source);
    await listening;
  },

  start(timers: readonly (readonly [NodeId, Timer])[]): void {
    for (const [node, timer] of timers) ticker.start(node, timer);
  },

  mute(node: NodeId, muted: boolean): void {
    ticker.mute(node, muted);
  },

  signal(node: NodeId, port: number, up: boolean, dueNs: number): void {
    send(node, generatorPayload(up ? APP.portUp : APP.portDown, 0, port));
    ticker.noteSent(dueNs);
  },

  /** What has gone wrong since the last call. */
  takeNoise(): { late: Lateness[]; drops: number } {
    const drops = failedSends;
    failedSends = 0;
    return { late: ticker.takeLateness(), drops };
  },
};

export type GeneratorApi = typeof api;

serve(api);
