import Docker from 'dockerode';
import { hostname } from 'node:os';
import { messageOf, RunError } from '../common/errors.js';
import type { Check } from '../targets/realtime/system/tools.js';
import { findEndpoint, type Endpoint } from './endpoint.js';

/** Marks our images and containers. On a container, its value says which process made it. */
export const LABEL = 'p4-switchover';

const ANSWER_TIMEOUT_MS = 10_000;

export interface Engine {
  readonly docker: Docker;
  readonly version: string;
  /** Its processor, in Docker's words, and how it was found. */
  readonly architecture: string;
  readonly origin: string;
}

export interface Image {
  readonly name: string;
  readonly architecture: string;
}

/** The engine that the docker command would use. */
export async function connectEngine(): Promise<Engine | Check> {
  const name = 'Docker engine';
  let endpoint: Endpoint;
  try {
    endpoint = findEndpoint();
  } catch (error) {
    const remedy = 'Choose another with `docker context use`, or set DOCKER_HOST.';
    return { name, ok: false, detail: messageOf(error), remedy };
  }
  const { origin, options } = endpoint;
  try {
    // Only this first question has a time limit: a pull or a run may be silent for long.
    const { Version, Os, Arch } = await new Docker({ ...options, timeout: ANSWER_TIMEOUT_MS }).version();
    if (Os === 'linux') return { docker: new Docker(options), version: Version, architecture: Arch, origin };
    return { name, ok: false, detail: `it runs ${Os} containers`, remedy: 'Switch Docker to Linux containers.' };
  } catch (error) {
    const remedy =
      (error as NodeJS.ErrnoException).code === 'EACCES'
        ? 'Run with sudo, or join the docker group: sudo usermod -aG docker $USER'
        : 'Install Docker (https://docs.docker.com/get-docker/) and start it, or set DOCKER_HOST to its socket.';
    return {
      name,
      ok: false,
      detail: `no answer (${messageOf(error)}), from ${origin}`,
      remedy: endpoint.remedy ?? remedy,
    };
  }
}

/** Turns the engine's refusal into a `RunError` that says what was being done. */
export async function asking<Value>(doing: string, request: Promise<Value>): Promise<Value> {
  try {
    return await request;
  } catch (error) {
    throw error instanceof RunError ? error : new RunError(`Docker could not ${doing}: ${messageOf(error).trim()}`);
  }
}

/** It bears this process's mark, so that it is removed later if this process is killed. */
export function createContainer(
  docker: Docker,
  { name, architecture }: Image,
  options: Docker.ContainerCreateOptions,
): Promise<Docker.Container> {
  const own = { Image: name, platform: `linux/${architecture}`, Labels: { [LABEL]: `${process.pid}@${hostname()}` } };
  return asking(`create a container of ${name}`, docker.createContainer({ ...options, ...own }));
}

/** Removes the containers of runs on this machine that were killed, and gives their names. */
export async function removeAbandonedContainers(docker: Docker): Promise<string[]> {
  const ours = await asking('list containers', docker.listContainers({ all: true, filters: { label: [LABEL] } }));
  const abandoned = ours.filter(({ Labels }) => isDeadOwner(Labels[LABEL]));
  for (const { Id } of abandoned) await removeContainer(docker.getContainer(Id));
  return abandoned.map(({ Names }) => Names[0].replace(/^\//, ''));
}

export async function removeContainer(container: Docker.Container): Promise<void> {
  const removal = container.remove({ force: true, v: true }).catch((error: { statusCode?: number }) => {
    // Another run has removed it, or is doing so.
    if (error.statusCode !== 404 && error.statusCode !== 409) throw error;
  });
  await asking('remove the container', removal);
}

/** A container that someone started by hand from our image has the image's mark, which names no process. */
function isDeadOwner(mark: string): boolean {
  const [, pid, host] = /^(\d+)@(.*)$/.exec(mark) ?? [];
  if (host !== hostname()) return false;
  try {
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}
