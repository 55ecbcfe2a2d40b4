import {
  Metadata,
  Server,
  ServerCredentials,
  setLogVerbosity,
  logVerbosity,
  type handleUnaryCall,
  type ServerDuplexStream,
  type ServerWritableStream,
  type StatusObject,
} from '@grpc/grpc-js';
import { messageOf, RunError } from '../../common/errors.js';
import type * as wire from '../messages.js';
import { statusOf } from './checks.js';
import type { P4RuntimeService } from './service.js';
import { BatchError, codeNumber } from '../status.js';
import { CHANNEL_OPTIONS, encodeStatuses, P4RUNTIME, STATUS_TRAILER } from '../grpc/codec.js';

export interface GrpcServer {
  /** `127.0.0.1:PORT`. */
  readonly address: string;
  /** Stops listening and drops every connection. */
  close(): void;
}

/** There is no authentication, so only this machine may connect. */
const HOST = '127.0.0.1';
/** Keeps each response of a Read far below the 4 MiB that other clients accept by default. */
const ENTITIES_PER_RESPONSE = 1000;
/** Packet-ins and digests are dropped, as a real switch drops them, when a controller is this many behind. */
const MAX_BACKLOG = 10_000;

function toGrpcStatus(error: unknown): StatusObject {
  const { code, message } = statusOf(error);
  const metadata = new Metadata();
  if (error instanceof BatchError) metadata.set(STATUS_TRAILER, encodeStatuses(error, error.statuses));
  return { code: codeNumber(code), details: message, metadata };
}

function unary<Request>(handle: (request: Request) => object | void): handleUnaryCall<Request, object> {
  return (call, respond) => {
    try {
      respond(null, handle(call.request) ?? {});
    } catch (error) {
      respond(toGrpcStatus(error));
    }
  };
}

function read(service: P4RuntimeService, call: ServerWritableStream<wire.ReadRequest, object>): void {
  try {
    const entities = service.read(call.request);
    // Some clients expect a response even when nothing matched.
    do call.write({ entities: entities.splice(0, ENTITIES_PER_RESPONSE) });
    while (entities.length > 0);
    call.end();
  } catch (error) {
    call.emit('error', toGrpcStatus(error));
  }
}

function streamChannel(
  service: P4RuntimeService,
  call: ServerDuplexStream<wire.StreamRequest, wire.StreamResponse>,
): void {
  const stream = service.openStream({
    message: (response) => {
      if (response.arbitration || call.writableLength < MAX_BACKLOG) call.write(response);
    },
    closed: (error) => call.emit('error', toGrpcStatus(error)),
  });
  call.on('data', stream.send);
  call.on('cancelled', stream.close);
  call.on('end', () => {
    stream.close();
    call.end();
  });
}

export async function listen(service: P4RuntimeService, port: number): Promise<GrpcServer> {
  // gRPC would print a failure to bind, as well as report it.
  if (!process.env.GRPC_VERBOSITY) setLogVerbosity(logVerbosity.NONE);
  // Channelz stays on: without it, grpc-js's forceShutdown leaves connections open.
  const server = new Server(CHANNEL_OPTIONS);
  server.addService(P4RUNTIME, {
    Capabilities: unary(() => ({ p4runtimeApiVersion: service.capabilities() })),
    SetForwardingPipelineConfig: unary((request: wire.SetPipelineRequest) => service.setPipeline(request)),
    GetForwardingPipelineConfig: unary((request: wire.GetPipelineRequest) => ({
      config: service.getPipeline(request),
    })),
    Write: unary((request: wire.WriteRequest) => service.write(request)),
    Read: (call: Parameters<typeof read>[1]) => read(service, call),
    StreamChannel: (call: Parameters<typeof streamChannel>[1]) => streamChannel(service, call),
  });
  const boundPort = await new Promise<number>((resolve, reject) => {
    server.bindAsync(`${HOST}:${port}`, ServerCredentials.createInsecure(), (error, bound) => {
      if (!error) return resolve(bound);
      const reason = error.message.includes('EADDRINUSE') ? 'the port is in use' : messageOf(error);
      reject(new RunError(`cannot serve P4Runtime on ${HOST}:${port}: ${reason}`));
    });
  });
  return { address: `${HOST}:${boundPort}`, close: () => server.forceShutdown() };
}
