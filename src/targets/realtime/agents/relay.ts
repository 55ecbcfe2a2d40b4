// Carries every frame between BMv2's switches. Each link port is a VXLAN device whose tunnel ends at this socket.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { decapsulate, encapsulate, TUNNEL } from '../../bmv2/links/vxlan.js';
import { Wires, type WireSpec } from '../../bmv2/links/wires.js';
import type { NetworkChange } from '../../target.js';
import type { HeldProbes } from '../probes.js';
import { serve, time } from './serve.js';

/** The kernel gives no more than net.core.rmem_max. */
const BUFFER_BYTES = 16 << 20;

/** An echo that takes this long was sent before its switch was listening. */
const ECHO_PATIENCE_MS = 100;
const ECHO_BYTES = 128;

const socket = createSocket({ type: 'udp4', recvBufferSize: BUFFER_BYTES, sendBufferSize: BUFFER_BYTES });
let failedSends = 0;
let wires: Wires;

function countFailure(error: Error | null): void {
  if (error) failedSends++;
}

function send(port: number, frame: Buffer): void {
  socket.send(encapsulate(port, frame), TUNNEL.udpPort, TUNNEL.switches, countFailure);
}

/** The real time that a frame takes to come back from the first port, if it does. */
function echo(byte: number): Promise<number | undefined> {
  return new Promise((resolve) => {
    const sentNs = time.now();
    const patience = setTimeout(resolve, ECHO_PATIENCE_MS);
    socket.removeAllListeners('message').once('message', () => {
      resolve(time.toReal(time.now() - sentNs));
      clearTimeout(patience);
    });
    send(0, Buffer.alloc(ECHO_BYTES, byte));
  });
}

const api = {
  /** Takes a wire for each port. */
  async open(specs: readonly WireSpec[], seed: number): Promise<void> {
    wires = new Wires(time, specs, send, seed);
    socket.on('error', countFailure).on('message', (datagram) => wires.carry(...decapsulate(datagram)));
    await once(socket.bind(TUNNEL.udpPort, TUNNEL.relay), 'listening');
  },

  change(change: NetworkChange, atNs: number): Promise<number> {
    return wires.change(change, atNs);
  },

  isolate(arcs: readonly number[], isolated: boolean, atNs: number): Promise<number> {
    return wires.isolate(arcs, isolated, atNs);
  },

  heldProbes(): HeldProbes {
    return { count: wires.probesInFlight, untilNs: wires.lastProbeDueNs };
  },

  /** What has happened since the last call. */
  takeReport(): ReturnType<Wires['takeReport']> & { failedSends: number } {
    const report = { ...wires.takeReport(), failedSends };
    failedSends = 0;
    return report;
  },

  /**
   * Times a frame full of each byte, on a switch that sends every frame back. It rests between frames, as a switch in a
   * slowed run does.
   */
  async timeEchoes(bytes: readonly number[]): Promise<number[]> {
    const timesNs: number[] = [];
    while (timesNs.length < bytes.length) {
      const ns = await echo(bytes[timesNs.length]);
      if (ns !== undefined) timesNs.push(ns);
      await sleep(1);
    }
    return timesNs;
  },
};

export type RelayApi = typeof api;

serve(api);
