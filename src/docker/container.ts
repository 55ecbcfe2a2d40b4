import type Docker from 'dockerode';
import { createInterface } from 'node:readline';
import { PassThrough, type Duplex } from 'node:stream';
import { InputError, RunError } from '../common/errors.js';
import type { Result } from '../results/run.js';
import { PRIORITY_SETTING } from '../targets/realtime/priority.js';
import { tail } from '../targets/realtime/tools.js';
import { asking, LABEL, ownerMark } from './engine.js';
import { withOwnPaths, type Message } from './job.js';

/** Compiled programs, kept from run to run as on the native target. */
const CACHE_VOLUME = 'p4-switchover-cache';

/** In turn for: namespaces, veths and `tc`, the switches' ports, real-time priority, and flows on UDP ports below 1024. */
const CAPABILITIES = ['SYS_ADMIN', 'NET_ADMIN', 'NET_RAW', 'SYS_NICE', 'NET_BIND_SERVICE'];

/** Some engines allow a container no real-time priority. It then has this weight, against 1024 for any other. */
const CPU_SHARES = 65_536;

/** Not privileged, on no network, and with no folder of the host's. */
export function containerOptions(image: string): Docker.ContainerCreateOptions {
  return {
    Image: image,
    Entrypoint: ['node', '/opt/p4-switchover/dist/docker/inside.js'],
    Cmd: [],
    Env: ['TMPDIR=/tmp', `${PRIORITY_SETTING}=${process.env[PRIORITY_SETTING] ?? ''}`],
    Labels: { [LABEL]: ownerMark() },
    ...{ OpenStdin: true, StdinOnce: true, AttachStdin: true, AttachStdout: true, AttachStderr: true },
    HostConfig: {
      CapDrop: ['ALL'],
      CapAdd: CAPABILITIES,
      SecurityOpt: ['no-new-privileges'],
      NetworkMode: 'none',
      CpuShares: CPU_SHARES,
      Tmpfs: { '/tmp': '' },
      Binds: [`${CACHE_VOLUME}:/var/cache/p4-switchover`],
      LogConfig: { Type: 'none', Config: {} },
    },
  };
}

/** Starts a container that has its job, and follows it to its end. */
export async function runContainer(
  container: Docker.Container,
  progress: (message: string) => void,
  signal: AbortSignal,
): Promise<Result> {
  const attachment = container.attach({ hijack: true, stream: true, stdin: true, stdout: true, stderr: true });
  const connection = (await asking('attach to the container', attachment)) as Duplex;
  const [output, errors] = [new PassThrough(), new PassThrough()];
  let log = '';
  errors.on('data', (chunk) => (log += chunk));
  container.modem.demuxStream(connection, output, errors);
  // However the connection ends, what matters is whether a result came first.
  for (const event of ['end', 'close', 'error']) connection.on(event, () => output.end());
  const hangUp = (): void => void connection.destroy();
  signal.addEventListener('abort', hangUp);
  try {
    signal.throwIfAborted();
    await asking('start the container', container.start());
    for await (const line of createInterface({ input: output })) {
      const message = JSON.parse(line) as Message;
      if ('result' in message) return message.result;
      if ('progress' in message) progress(message.progress);
      else throw new (message.isBadInput ? InputError : RunError)(withOwnPaths(message.error));
    }
    signal.throwIfAborted();
    const { StatusCode } = await asking('wait for the container', container.wait());
    throw new RunError(`the container ended with status ${StatusCode} and no result.\n${tail(log)}`.trimEnd());
  } finally {
    signal.removeEventListener('abort', hangUp);
    hangUp();
  }
}
