import Docker from 'dockerode';
import { hostname } from 'node:os';
import { messageOf, RunError } from '../common/errors.js';
import type { Check } from '../targets/realtime/tools.js';

/** Marks our images and containers. On a container, its value says which process made it. */
export const LABEL = 'p4-switchover';

const ANSWER_TIMEOUT_MS = 10_000;

export interface Engine {
  readonly docker: Docker;
  readonly version: string;
}

/** The engine that DOCKER_HOST names, or else the system's own. */
export async function connectEngine(): Promise<Engine | Check> {
  const name = 'Docker engine';
  try {
    // Only this first question has a time limit: a pull or a run may be silent for long.
    const { Version, Os } = await new Docker({ timeout: ANSWER_TIMEOUT_MS }).version();
    if (Os === 'linux') return { docker: new Docker(), version: Version };
    return { name, ok: false, detail: `it runs ${Os} containers`, remedy: 'Switch Docker to Linux containers.' };
  } catch (error) {
    const remedy =
      (error as NodeJS.ErrnoException).code === 'EACCES'
        ? 'Run with sudo, or join the docker group: sudo usermod -aG docker $USER'
        : 'Install Docker (https://docs.docker.com/get-docker/) and start it, or set DOCKER_HOST to its socket.';
    return { name, ok: false, detail: `no answer (${messageOf(error)})`, remedy };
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

/** The value of `LABEL` on this process's containers. */
export function ownerMark(): string {
  return `${process.pid}@${hostname()}`;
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
