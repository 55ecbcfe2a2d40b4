// The switches' packet generator. It runs in the namespace that has a wire to each switch's generator port.
import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import type { NodeId } from '../../../topology/topology.js';
import {
  APP,
  GENERATOR_ADDRESSES,
  GENERATOR_UDP_PORT,
  generatorPayload,
  type Timer,
} from '../../../packet/generator.js';
import type { Lateness } from '../../target.js';
import { PhasedTicker } from '../timing/phased-ticker.js';
import { Ticker, type Feed } from '../timing/ticker.js';
import { Agenda } from '../timing/time.js';
import { serve, time } from './serve.js';

/** By node id. A connected socket sends at once, and without looking up a route. */
const sockets = new Map<NodeId, Socket>();
let failedSends = 0;

function send(node: NodeId, payload: Uint8Array): void {
  sockets.get(node)?.send(payload, countFailure);
}

function countFailure(error: Error | null): void {
  if (error) failedSends++;
}

const muted = new Set<NodeId>();
const feed: Feed = (node, app, packetId) => void (muted.has(node) || send(node, generatorPayload(app, packetId)));
let ticker: Ticker | PhasedTicker = new Ticker(time, feed);
/** Port events, and switches that fail or come back. */
const events = new Agenda(time);

const api = {
  /** Takes the address that leads to each switch. */
  async open(addresses: readonly (readonly [NodeId, string])[]): Promise<void> {
    for (const [node, address] of addresses) {
      const socket = createSocket({ type: 'udp4', reuseAddr: true });
      await once(socket.bind(GENERATOR_UDP_PORT, GENERATOR_ADDRESSES.source), 'listening');
      socket.connect(GENERATOR_UDP_PORT, address);
      await once(socket, 'connect');
      sockets.set(node, socket.on('error', countFailure));
    }
  },

  usePhases(phases: readonly number[]): void {
    ticker = new PhasedTicker(time, feed, phases);
  },

  start(timers: readonly (readonly [NodeId, Timer])[], startNs: number): void {
    for (const [node, timer] of timers) ticker.start(node, timer, startNs);
  },

  shift(byNs: number): void {
    if (ticker instanceof PhasedTicker) ticker.shift(byNs);
  },

  mute(node: NodeId, isMuted: boolean, dueNs: number): void {
    events.at(dueNs, () => muted[isMuted ? 'add' : 'delete'](node));
  },

  signal(node: NodeId, port: number, up: boolean, dueNs: number): void {
    events.at(dueNs, () => send(node, generatorPayload(up ? APP.portUp : APP.portDown, 0, port)));
  },

  /** What has gone wrong since the last call. */
  takeNoise(): { late: Lateness[]; drops: number } {
    const drops = failedSends;
    failedSends = 0;
    return { late: [...ticker.takeLateness(), ...events.lateness.take()], drops };
  },
};

export type GeneratorApi = typeof api;

serve(api);
