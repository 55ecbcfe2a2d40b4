import { BatchError, refusal } from '../status.js';
import type { Transport } from '../transport.js';
import { statusOf } from './checks.js';
import { ReadError, type P4RuntimeService } from './service.js';

/** Hands the client's messages to a service as they are. Stream messages are delivered at once, in both directions. */
export function inProcessTransport(service: P4RuntimeService, peer = `device ${service.deviceId}`): Transport {
  async function call<Response>(method: string, handle: () => Response): Promise<Response> {
    try {
      return handle();
    } catch (error) {
      if (error instanceof ReadError)
        throw refusal(
          peer,
          method,
          error.statuses.find(({ code }) => code !== 'OK')!,
        );
      throw error instanceof BatchError ? error : refusal(peer, method, statusOf(error));
    }
  }
  return {
    peer,
    write: (request) => call('Write', () => service.write(request)),
    read: (request) => call('Read', () => service.read(request)),
    setPipeline: (request) => call('SetForwardingPipelineConfig', () => service.setPipeline(request)),
    getPipeline: (request) => call('GetForwardingPipelineConfig', () => service.getPipeline(request)),
    capabilities: () => call('Capabilities', () => service.capabilities()),
    openStream: (listener) =>
      service.openStream({
        message: (response) => listener.message(response),
        closed: (error) => listener.closed(refusal(peer, 'StreamChannel', error)),
      }),
    close: () => undefined,
  };
}

/** For the switch's own console. It reads and writes beside any controller, and takes no part in their election. */
export function consoleTransport(service: P4RuntimeService): Transport {
  return {
    ...inProcessTransport(service),
    write: async (request) => service.writeAtConsole(request),
    openStream: (listener) => ({
      send: ({ arbitration }) => void (arbitration && listener.message({ arbitration })),
      close: () => undefined,
    }),
  };
}
