import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** Where compiled programs and sweeps' checkpoints are kept. It may not exist, and can be deleted at any time. */
export function cacheFolder(): string {
  const { SWITCHOVER_CACHE, XDG_CACHE_HOME } = process.env;
  return resolve(SWITCHOVER_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'p4-switchover'));
}
