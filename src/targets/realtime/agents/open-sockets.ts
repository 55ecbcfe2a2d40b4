// Runs in a host's namespace, opens the sockets that its parent asks for, and hands them over (see sockets.ts).
import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import type { Binding } from './sockets.js';

/** The kernel gives no more than net.core.rmem_max. */
const RECEIVE_BUFFER_BYTES = 4 << 20;
/** As on the embedded target: enough for the longest ring. */
const TTL = 255;

async function open({ family, port, group }: Binding): Promise<Socket> {
  const kind = family === 'ipv4' ? ({ type: 'udp4' } as const) : ({ type: 'udp6', ipv6Only: true } as const);
  const socket = createSocket({ ...kind, reuseAddr: true, recvBufferSize: RECEIVE_BUFFER_BYTES });
  // Bound to its group, a socket gets no copy of the other groups that use its port.
  socket.bind(port, group && family === 'ipv6' ? `${group}%eth0` : group);
  await once(socket, 'listening');
  socket.setTTL(TTL);
  socket.setMulticastTTL(TTL);
  // A copy that never left the host would count as delivered.
  socket.setMulticastLoopback(false);
  if (group) socket.addMembership(group);
  return socket;
}

process.once('message', async (bindings: Binding[]) => {
  try {
    for (const [index, binding] of bindings.entries()) {
      const socket = await open(binding);
      await new Promise((sent) => process.send?.(index, socket, {}, sent));
    }
    process.exit();
  } catch (error) {
    console.error((error as Error).message);
    process.exit(1);
  }
});
