// Finds the engine as the docker command does. Rootless Docker, Docker Desktop and Colima each register a context.
import type Docker from 'dockerode';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { printable, RunError } from '../common/errors.js';
import { isRecord } from '../common/reading/yaml.js';
import { configFolder, readConfig, readJson } from './config.js';
import { SshAgent } from './ssh.js';

export interface Endpoint {
  /** Where it came from, for messages. */
  readonly origin: string;
  /** Empty where dockerode's own rules apply: DOCKER_HOST, and then the system's socket. */
  readonly options: Docker.DockerOptions;
  /** What to try if it does not answer. */
  readonly remedy?: string;
}

export function findEndpoint(environment: NodeJS.ProcessEnv = process.env): Endpoint {
  const { DOCKER_HOST } = environment;
  if (DOCKER_HOST) return overSsh(DOCKER_HOST, 'DOCKER_HOST') ?? { origin: 'DOCKER_HOST', options: {} };
  const folder = configFolder(environment);
  const name = environment.DOCKER_CONTEXT || readConfig(environment).currentContext;
  if (typeof name !== 'string' || name === '' || name === 'default')
    return { origin: 'the default socket', options: {} };

  const origin = `the context ${printable(JSON.stringify(name))}`;
  const id = createHash('sha256').update(name).digest('hex');
  const endpoints = readJson(join(folder, 'contexts', 'meta', id, 'meta.json'))?.Endpoints;
  const host = isRecord(endpoints) && isRecord(endpoints.docker) ? endpoints.docker.Host : undefined;
  if (typeof host !== 'string') throw new RunError(`${origin} is not in ${join(folder, 'contexts')}`);
  const remote = overSsh(host, origin);
  if (remote) return remote;
  const options = optionsFor(host, join(folder, 'contexts', 'tls', id, 'docker'));
  if (!options) throw new RunError(`${origin} has the address ${printable(host)}, which is not understood`);
  return { origin, options };
}

/** dockerode's own SSH client checks no host key, so no such address is left to it. */
function overSsh(host: string, origin: string): Endpoint | undefined {
  if (!/^\s*ssh:/i.test(host)) return undefined;
  if (!URL.canParse(host)) throw new RunError(`${origin} has an address that is not ssh://USER@HOST:PORT`);
  // The agent makes every connection, so this host is only a word in the requests.
  const options = {
    protocol: 'http',
    host: 'docker.invalid',
    port: 80,
    agent: new SshAgent(new URL(host), origin),
  } as const;
  const remedy =
    "Check that `ssh HOST docker version` works with no question asked. To accept a host's key, run it once.";
  return { origin, options, remedy };
}

function optionsFor(host: string, keys: string): Docker.DockerOptions | undefined {
  const socketPath = /^(?:unix|npipe):\/\/(.+)$/.exec(host)?.[1];
  if (socketPath) return { socketPath };
  if (!URL.canParse(host)) return undefined;
  const { protocol, hostname, port } = new URL(host);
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
