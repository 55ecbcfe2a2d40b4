import { Buffer } from '../../common/platform/platform.js';
import type { Device } from '../../switch/device.js';
import type { EmbeddedNetwork } from '../../targets/embedded/index.js';
import type { NodeId } from '../../topology/topology.js';

/** The frame is the watcher's only until it returns. It must call `proceed`, once. */
type Watcher = (node: NodeId, port: number, frame: Buffer, proceed: () => void) => void;

const viewOf = (frame: Uint8Array, length: number): Buffer => Buffer.from(frame.buffer, frame.byteOffset, length);

// These wrap one network's switches from outside, so a network that nobody watches pays nothing.

export function watchArrivals({ switches }: EmbeddedNetwork, watcher: Watcher): void {
  for (const [node, watched] of switches.entries()) {
    const { device } = watched;
    if (!device) continue;
    const receive: Device['receive'] = (port, frame, length, nowNs) =>
      watcher(node, port, viewOf(frame, length), () => device.receive(port, frame, length, nowNs));
    watched.device = Object.assign(Object.create(device) as Device, { receive });
  }
}

export function watchDepartures({ switches }: EmbeddedNetwork, watcher: Watcher): void {
  for (const [node, watched] of switches.entries()) {
    const transmit = watched.transmit.bind(watched);
    watched.transmit = (port, frame, length) =>
      watcher(node, port, viewOf(frame, length), () => transmit(port, frame, length));
  }
}
