import { fileURLToPath } from 'node:url';
import { compileFile } from '#src/compiler/index.js';
import { P4RuntimeClient } from '#src/p4runtime/index.js';
import { inProcessTransport, P4RuntimeService, serveGrpc } from '#src/p4runtime/server/index.js';
import { loadProgram } from '#src/switch/index.js';

export const CPU_PORT = 510;
export const DEVICE_ID = 7;
export const TRANSPORTS = ['in-process', 'grpc'];
export const EVERYTHING_P4 = fileURLToPath(new URL('../p4runtime/everything.p4', import.meta.url));

const compiled = compileFile(EVERYTHING_P4);
const program = loadProgram(compiled);
export const pipeline = { p4info: compiled.p4info, deviceConfig: Uint8Array.of(1, 2, 3) };

/** One embedded switch that runs everything.p4, behind a P4Runtime service. */
export async function startSwitch(transport) {
  const clients = [];
  let sent = [];
  let device;

  function inject(port, frame) {
    sent = [];
    device.receive(port, frame, frame.length, 0);
    for (const each of sent) if (each.port === CPU_PORT) service.packetIn(each.frame);
    return sent.map((each) => each.port);
  }
  const ports = {
    allocate: (length) => new Uint8Array(length),
    transmit: (port, frame, length) => sent.push({ port, frame: frame.subarray(0, length) }),
    queueDepth: () => 0,
    queueDelayNs: () => 0,
  };
  const portStatus = new Map([0, 1, 2, 3].map((port) => [port, true]));
  const service = new P4RuntimeService({
    deviceId: DEVICE_ID,
    install: () => (device = program.createDevice({ ports, portStatus })),
    packetOut: (frame) => inject(CPU_PORT, frame),
  });
  const server = transport === 'grpc' ? await serveGrpc(service) : undefined;

  return {
    service,
    server,
    portStatus,
    /** Returns the ports that the packet left by. */
    inject,
    async connect(options) {
      const way = server ? { address: server.address } : { transport: inProcessTransport(service) };
      clients.push(await P4RuntimeClient.connect({ ...way, deviceId: DEVICE_ID, ...options }));
      return clients.at(-1);
    },
    close() {
      for (const client of clients) client.close();
      server?.close();
    },
  };
}

/** A packet of everything.p4's `data_t`. */
export function dataPacket(kind, { tag = 0, address = 0 } = {}) {
  const frame = Buffer.alloc(23);
  frame.writeUInt8(kind, 0);
  frame.writeUInt16BE(tag, 1);
  frame.writeUInt32BE(address, 3);
  return frame;
}

/** What a promise rejects with. */
export function rejection(promise) {
  return promise.then(
    () => Promise.reject(new Error('expected a rejection')),
    (error) => error,
  );
}
