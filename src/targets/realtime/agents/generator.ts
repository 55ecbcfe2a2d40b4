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
import { Ticker } from '../ticker.js';
import type { Command } from '../tools.js';
import { IdleBarrier } from '../idle-barrier.js';
import { now, serve } from './serve.js';

/** By node id. A connected socket sends at once, and without looking up a route. */
const sockets = new Map<NodeId, Socket>();
let failedSends = 0;

function send(node: NodeId, payload: Uint8Array): void {
  sockets.get(node)?.send(payload, countFailure);
}

function countFailure(error: Error | null): void {
  if (error) failedSends++;
}

let barrier = new IdleBarrier([]);
const ticker = new Ticker(
  now,
  (node, app, packetId) => send(node, generatorPayload(app, packetId)),
  (task) => barrier.pass(task),
);

const WARM_UP_PACKETS = 64;
let warming: Promise<void> | undefined;

/**
 * BMv2 takes long over a packet whenever its queue is deeper than it has ever been, so the first small stall would grow
 * into a large one. A burst that every program drops gets that done before the first tick.
 */
async function warmUp(): Promise<void> {
  if (!barrier.hasMarkers) return;
  for (const node of sockets.keys()) {
    for (let count = 0; count < WARM_UP_PACKETS; count++) send(node, new Uint8Array(1));
  }
  await new Promise<void>((resolve) => barrier.pass(resolve));
}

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

  keepBehind(markers: readonly Command[]): void {
    barrier = new IdleBarrier(markers);
  },

  async start(timers: readonly (readonly [NodeId, Timer])[]): Promise<void> {
    await (warming ??= warmUp());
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
