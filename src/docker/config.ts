// The docker command's own settings.
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { RunError } from '../common/errors.js';
import { isRecord } from '../common/reading/yaml.js';

export function configFolder(environment: NodeJS.ProcessEnv): string {
  return environment.DOCKER_CONFIG || join(homedir(), '.docker');
}

export function readConfig(environment: NodeJS.ProcessEnv): Record<string, unknown> {
  return readJson(join(configFolder(environment), 'config.json')) ?? {};
}

/** The parser's message may quote the file, which can hold passwords, so it is not passed on. */
export function readJson(path: string): Record<string, unknown> | undefined {
  if (!existsSync(path)) return undefined;
  const text = readFileSync(path, 'utf8').trim() || '{}';
  try {
    const value: unknown = JSON.parse(text);
    return isRecord(value) ? value : undefined;
  } catch {
    throw new RunError(`${path} is not JSON`);
  }
}
