import type { GrpcServer } from './grpc.js';
import type { P4RuntimeService } from './service.js';

export type { GrpcServer };
export { consoleTransport, inProcessTransport } from './in-process.js';
export { P4RuntimeService, type ServiceOptions } from './service.js';

/** Serves over gRPC on 127.0.0.1. Port 0 takes any that is free. gRPC is loaded here, and not before. */
export async function serveGrpc(service: P4RuntimeService, port = 0): Promise<GrpcServer> {
  return (await import('./grpc.js')).listen(service, port);
}
