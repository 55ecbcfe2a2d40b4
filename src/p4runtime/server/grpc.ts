import {
  Metadata,
  Server,
  ServerCredentials,
  setLogVerbosity,
  logVerbosity,
  type handleUnaryCall,
  type ServerDuplexStream,
  type ServerWritableStream,
  type ServiceDefinition,
  type StatusObject,
} from '@grpc/grpc-js';
import { messageOf, RunError } from '../../common/errors.js';
import type * as wire from '../messages.js';
import { statusOf } from './checks.js';
import { ReadError, type P4RuntimeService } from './service.js';
import { BatchError, codeNumber } from '../status.js';
import { CHANNEL_OPTIONS, definitions, encodeStatuses, P4RUNTIME, STATUS_TRAILER } from '../grpc/codec.js';
import { markUnknownFields } from './unknown-fields.js';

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
  // Some clients expect a response even when nothing matched.
  const send = (entities: wire.Entity[]): void => {
    do call.write({ entities: entities.splice(0, ENTITIES_PER_RESPONSE) });
    while (entities.length > 0);
  };
  try {
    send(service.read(call.request));
    call.end();
  } catch (error) {
    if (error instanceof ReadError) send(error.entities);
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

/** The service, with decoders that notice the fields which they skip. */
function strictService(): ServiceDefinition {
  const { methodsArray } = definitions.resolveAll().root.lookupService('p4.v1.P4Runtime');
  return Object.fromEntries(
    methodsArray.map(({ name, resolvedRequestType }) => {
      const method = P4RUNTIME[name];
      const requestDeserialize = (bytes: Buffer): object =>
        markUnknownFields(resolvedRequestType!, bytes, method.requestDeserialize(bytes));
      return [name, { ...method, requestDeserialize }];
    }),
  );
}

export async function listen(service: P4RuntimeService, port: number): Promise<GrpcServer> {
  // gRPC would print a failure to bind, as well as report it.
  if (!process.env.GRPC_VERBOSITY) setLogVerbosity(logVerbosity.NONE);
  // Channelz stays on: without it, grpc-js's forceShutdown leaves connections open.
  const server = new Server(CHANNEL_OPTIONS);
  server.addService(strictService(), {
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
