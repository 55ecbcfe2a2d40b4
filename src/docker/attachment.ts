// Starting a container, with its standard streams joined to this process.
import type Docker from 'dockerode';
import { PassThrough, type Duplex, type Readable, type Writable } from 'node:stream';
import { asking } from './engine.js';

export interface Attachment {
  readonly stdin: Writable;
  /** Both end when the container does, or when the connection to it is lost or closed. */
  readonly stdout: Readable;
  readonly stderr: Readable;
  close(): void;
}

export async function startAttached(container: Docker.Container, signal: AbortSignal): Promise<Attachment> {
  const request = container.attach({ hijack: true, stream: true, stdin: true, stdout: true, stderr: true });
  const connection = (await asking('attach to the container', request)) as Duplex;
  const [stdout, stderr] = [new PassThrough(), new PassThrough()];
  container.modem.demuxStream(connection, stdout, stderr);
  const close = (): void => {
    signal.removeEventListener('abort', close);
    connection.destroy();
    for (const stream of [stdout, stderr]) stream.end();
  };
  for (const event of ['end', 'close', 'error']) connection.on(event, close);
  signal.addEventListener('abort', close);
  try {
    signal.throwIfAborted();
    await asking('start the container', container.start());
  } catch (error) {
    close();
    throw error;
  }
  return { stdin: connection, stdout, stderr, close };
}

export async function exitStatusOf(container: Docker.Container): Promise<number> {
  return (await asking<{ StatusCode: number }>('wait for the container', container.wait())).StatusCode;
}
