import type Docker from 'dockerode';
import { createInterface } from 'node:readline';
import { RunError } from '../common/errors.js';
import { credentialsFor } from './credentials.js';

const PROGRESS_INTERVAL_MS = 2000;

/** One line of the engine's account of a pull. */
interface Report {
  readonly id?: string;
  readonly status?: string;
  readonly progressDetail?: { readonly current?: number; readonly total?: number };
  readonly error?: string;
}

/** Without an architecture, the engine takes its own. */
export async function pull(
  docker: Docker,
  { name, architecture }: { readonly name: string; readonly architecture?: string },
  progress: (message: string) => void,
  signal: AbortSignal,
): Promise<void> {
  progress(`Pulling ${name}`);
  const platform = architecture && { platform: `linux/${architecture}` };
  // A public image needs none, so a broken store of them does not stop the pull.
  const authconfig = await credentialsFor(name, signal).catch((error: unknown) => {
    if (!(error instanceof RunError)) throw error;
    progress(`  No login is used, since ${error.message}`);
  });
  const input = await docker.pull(name, { ...platform, ...(authconfig && { authconfig }), abortSignal: signal });
  const layers = new Map<string, { current: number; total: number }>();
  let toldAt = -Infinity;
  for await (const line of createInterface({ input })) {
    const { id, status, progressDetail, error }: Report = line.trim() ? JSON.parse(line) : {};
    if (error) throw new Error(error);
    if (id === undefined || status !== 'Downloading') continue;
    layers.set(id, { current: progressDetail?.current ?? 0, total: progressDetail?.total ?? 0 });
    if (performance.now() - toldAt < PROGRESS_INTERVAL_MS) continue;
    toldAt = performance.now();
    const megabytes = (key: 'current' | 'total'): number =>
      Math.round([...layers.values()].reduce((sum, layer) => sum + layer[key], 0) / 1e6);
    progress(`Pulling ${name}: ${megabytes('current')} of ${megabytes('total')} MB`);
  }
}
