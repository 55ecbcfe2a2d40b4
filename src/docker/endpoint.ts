// Finds the engine as the docker command does. Rootless Docker, Docker Desktop and Colima each register a context.
import type Docker from 'dockerode';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { printable, RunError } from '../common/errors.js';
import { isRecord } from '../common/reading/yaml.js';

export interface Endpoint {
  /** Where it came from, for messages. */
  readonly origin: string;
  /** Empty where dockerode's own rules apply: DOCKER_HOST, and then the system's socket. */
  readonly options: Docker.DockerOptions;
}

export function findEndpoint(environment: NodeJS.ProcessEnv = process.env): Endpoint {
  if (environment.DOCKER_HOST) return { origin: 'DOCKER_HOST', options: {} };
  const folder = environment.DOCKER_CONFIG || join(homedir(), '.docker');
  const name = environment.DOCKER_CONTEXT || readJson(join(folder, 'config.json'))?.currentContext;
  if (typeof name !== 'string' || name === '' || name === 'default')
    return { origin: 'the default socket', options: {} };

  const origin = `the context ${printable(JSON.stringify(name))}`;
  const id = createHash('sha256').update(name).digest('hex');
  const endpoints = readJson(join(folder, 'contexts', 'meta', id, 'meta.json'))?.Endpoints;
  const host = isRecord(endpoints) && isRecord(endpoints.docker) ? endpoints.docker.Host : undefined;
  if (typeof host !== 'string') throw new RunError(`${origin} is not in ${join(folder, 'contexts')}`);
  const options = optionsFor(host, join(folder, 'contexts', 'tls', id, 'docker'), environment);
  if (!options) throw new RunError(`${origin} has the address ${printable(host)}, which is not understood`);
  return { origin, options };
}

function optionsFor(host: string, keys: string, environment: NodeJS.ProcessEnv): Docker.DockerOptions | undefined {
  const socketPath = /^(?:unix|npipe):\/\/(.+)$/.exec(host)?.[1];
  if (socketPath) return { socketPath };
  if (!URL.canParse(host)) return undefined;
  const { protocol, hostname, port, username } = new URL(host);
  if (protocol === 'ssh:') {
    const sshOptions = { agent: environment.SSH_AUTH_SOCK };
    return { protocol: 'ssh', host: hostname, port: port || 22, username, sshOptions };
  }
  if (protocol !== 'tcp:') return undefined;
  const [ca, cert, key] = ['ca', 'cert', 'key']
    .map((name) => join(keys, `${name}.pem`))
    .map((path) => (existsSync(path) ? readFileSync(path) : undefined));
  const isSecure = ca !== undefined || cert !== undefined;
  return {
    protocol: isSecure ? 'https' : 'http',
    host: hostname,
    port: port || (isSecure ? 2376 : 2375),
    ca,
    cert,
    key,
  };
}

/** The parser's message may quote the file, which can hold passwords, so it is not passed on. */
function readJson(path: string): Record<string, unknown> | undefined {
  if (!existsSync(path)) return undefined;
  const text = readFileSync(path, 'utf8').trim() || '{}';
  try {
    const value: unknown = JSON.parse(text);
    return isRecord(value) ? value : undefined;
  } catch {
    throw new RunError(`${path} is not JSON`);
  }
}
