import { Client, credentials, type ChannelOptions, type ServiceError } from '@grpc/grpc-js';
import ipaddr from 'ipaddr.js';
import { InputError, messageOf } from '../../common/errors.js';
import type * as wire from '../messages.js';
import { BatchError, codeName, P4RuntimeError, refusal } from '../status.js';
import type { Stream, StreamListener, Transport } from '../transport.js';
import { CHANNEL_OPTIONS, decodeStatuses, P4RUNTIME, STATUS_TRAILER } from './codec.js';

/** PEM text. Without `ca` the system's roots are trusted; `cert` and `key` are for mutual TLS. */
export interface TlsOptions {
  readonly ca?: string | Uint8Array;
  readonly cert?: string | Uint8Array;
  readonly key?: string | Uint8Array;
  /** The name that the switch's certificate must bear, when it is not the host of the address. */
  readonly serverName?: string;
}

export interface GrpcOptions {
  readonly address: string;
  readonly tls?: TlsOptions;
  /** Ends the wait for a connection. */
  readonly signal?: AbortSignal;
}

function isLocal(address: string): boolean {
  const host = address.replace(/:\d+$/, '').replace(/^\[(.*)\]$/, '$1');
  if (ipaddr.isValid(host)) return ['loopback', 'unspecified'].includes(ipaddr.process(host).range());
  return host.toLowerCase() === 'localhost' || address.startsWith('unix:');
}

function createClient(address: string, tls: TlsOptions | undefined): Client {
  const options: ChannelOptions = {
    ...CHANNEL_OPTIONS,
    // A proxy named in the environment would look for our loopback address on its own machine.
    'grpc.enable_http_proxy': isLocal(address) ? 0 : 1,
    // A switch that is still starting refuses the first attempts; gRPC's own pause of a second would dominate.
    'grpc.initial_reconnect_backoff_ms': 20,
    'grpc.max_reconnect_backoff_ms': 200,
    'grpc.use_local_subchannel_pool': 1,
    'grpc.enable_retries': 0,
    'grpc.enable_channelz': 0,
  };
  if (!tls) return new Client(address, credentials.createInsecure(), options);
  if (tls.serverName) options['grpc.ssl_target_name_override'] = tls.serverName;
  const [ca, key, cert] = [tls.ca, tls.key, tls.cert].map((pem) => (pem === undefined ? null : Buffer.from(pem)));
  return new Client(address, credentials.createSsl(ca, key, cert), options);
}

class GrpcTransport implements Transport {
  constructor(
    readonly peer: string,
    private readonly client: Client,
    private readonly deadlineMs: number,
  ) {}

  async write(request: wire.WriteRequest): Promise<void> {
    await this.call('Write', request);
  }

  async read(request: wire.ReadRequest): Promise<wire.Entity[]> {
    const { path, requestSerialize, responseDeserialize } = P4RUNTIME.Read;
    const call = this.client.makeServerStreamRequest(
      path,
      requestSerialize,
      responseDeserialize,
      request,
      this.deadline(),
    );
    try {
      const responses: { entities?: wire.Entity[] }[] = await call.toArray();
      return responses.flatMap(({ entities = [] }) => entities);
    } catch (error) {
      throw this.translate('Read', error as ServiceError);
    }
  }

  async setPipeline(request: wire.SetPipelineRequest): Promise<void> {
    await this.call('SetForwardingPipelineConfig', request);
  }

  async getPipeline(request: wire.GetPipelineRequest): Promise<wire.PipelineConfig> {
    return (await this.call<{ config?: wire.PipelineConfig }>('GetForwardingPipelineConfig', request)).config ?? {};
  }

  async capabilities(): Promise<string> {
    return (await this.call<{ p4runtimeApiVersion?: string }>('Capabilities', {})).p4runtimeApiVersion ?? '';
  }

  openStream(listener: StreamListener): Stream {
    const { path, requestSerialize, responseDeserialize } = P4RUNTIME.StreamChannel;
    const call = this.client.makeBidiStreamRequest(path, requestSerialize, responseDeserialize);
    let isOpen = true;
    const end = (error: P4RuntimeError): void => {
      if (isOpen) listener.closed(error);
      isOpen = false;
    };
    call.on('data', (response: wire.StreamResponse) => isOpen && listener.message(response));
    call.on('error', (error: ServiceError) => end(this.translate('StreamChannel', error)));
    call.on('status', () => end(new P4RuntimeError('UNAVAILABLE', `${this.peer}: the switch ended the stream`)));
    return {
      send: (request) => call.write(request),
      close: () => {
        isOpen = false;
        call.cancel();
      },
    };
  }

  close(): void {
    this.client.close();
  }

  private deadline(): { deadline: number } {
    return { deadline: Date.now() + this.deadlineMs };
  }

  private call<Response>(method: string, request: object): Promise<Response> {
    const { path, requestSerialize, responseDeserialize } = P4RUNTIME[method];
    return new Promise((resolve, reject) => {
      this.client.makeUnaryRequest(
        path,
        requestSerialize,
        responseDeserialize,
        request,
        this.deadline(),
        (error, response) => (error ? reject(this.translate(method, error)) : resolve(response)),
      );
    });
  }

  private translate(method: string, error: ServiceError): P4RuntimeError {
    const [trailer] = error.metadata?.get(STATUS_TRAILER) ?? [];
    const code = codeName(error.code);
    const statuses = code === 'UNKNOWN' && trailer instanceof Buffer ? decodeStatuses(trailer) : [];
    if (method === 'Write' && statuses.length > 0) return new BatchError(statuses);
    const status = statuses.find((each) => each.code !== 'OK') ?? { code, message: error.details };
    return refusal(this.peer, method, status);
  }
}

/** The timer is ours, because grpc-js keeps its own running after the client is closed. */
function becomesReady(client: Client, deadlineMs: number, signal: AbortSignal | undefined): Promise<boolean> {
  return new Promise((resolve) => {
    const settle = (isReady: boolean): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', giveUp);
      resolve(isReady);
    };
    const giveUp = (): void => settle(false);
    const timer = setTimeout(giveUp, deadlineMs);
    signal?.addEventListener('abort', giveUp);
    client.waitForReady(Infinity, (error) => settle(!error));
  });
}

/** Waits, up to the deadline, for the switch to accept a connection. */
export async function grpcTransport({ address, tls, signal }: GrpcOptions, deadlineMs: number): Promise<Transport> {
  signal?.throwIfAborted();
  let client: Client;
  try {
    client = createClient(address, tls);
  } catch (error) {
    throw new InputError(`cannot connect to ${JSON.stringify(address)}: ${messageOf(error)}`);
  }
  if (await becomesReady(client, deadlineMs, signal)) return new GrpcTransport(address, client, deadlineMs);
  client.close();
  signal?.throwIfAborted();
  const hint = tls ? 'Is it running, and do the certificates match?' : 'Is it running, and without TLS?';
  throw new P4RuntimeError(
    'UNAVAILABLE',
    `no P4Runtime server answered at ${address} within ${deadlineMs} ms. ${hint}`,
  );
}
