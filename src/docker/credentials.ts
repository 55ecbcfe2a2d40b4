// What `docker login` saved for an image's registry: in a helper program's store, or in config.json itself.
import { execa } from 'execa';
import { printable, RunError } from '../common/errors.js';
import { isRecord } from '../common/reading/yaml.js';
import { readConfig } from './config.js';

/** As the Engine API takes them. */
export interface Credentials {
  readonly serveraddress: string;
  readonly username?: string;
  readonly password?: string;
  readonly identitytoken?: string;
}

/** Docker Hub's credentials are kept under this name. */
const HUB = 'https://index.docker.io/v1/';
/** A helper gives this user name where its secret is a token. */
const TOKEN_USER = '<token>';
/** A helper may ask the user to unlock a keychain. */
const HELPER_TIMEOUT_MS = 60_000;

/** Undefined if the user has not logged in there. */
export async function credentialsFor(image: string, signal: AbortSignal): Promise<Credentials | undefined> {
  const serveraddress = registryOf(image);
  const { credHelpers, credsStore, auths } = readConfig(process.env);
  const helper = entryFor(serveraddress, credHelpers) ?? credsStore;
  if (typeof helper === 'string' && helper !== '') return fromHelper(helper, serveraddress, signal);
  const entry = entryFor(serveraddress, auths);
  const { auth, identitytoken, ...plain } = isRecord(entry) ? entry : ({} as Record<string, unknown>);
  if (typeof identitytoken === 'string' && identitytoken !== '') return { serveraddress, identitytoken };
  const pair = typeof auth === 'string' ? /^([^:]+):(.*)$/s.exec(Buffer.from(auth, 'base64').toString()) : undefined;
  const [, username = plain.username, password = plain.password] = pair ?? [];
  return typeof username === 'string' && typeof password === 'string'
    ? { serveraddress, username, password }
    : undefined;
}

/** The first part of a name is a registry only if it looks like a host. */
function registryOf(image: string): string {
  const host = /^(localhost|[^/]*[.:A-Z][^/]*)\//.exec(image)?.[1];
  return host === undefined || /^(index\.)?docker\.io$/.test(host) ? HUB : host;
}

/** Older versions of Docker kept a registry under its URL. */
function entryFor(registry: string, entries: unknown): unknown {
  const hostOf = (name: string): string => name.replace(/^https?:\/\//, '').split('/')[0];
  const all = Object.entries(isRecord(entries) ? entries : {});
  return (all.find(([name]) => name === registry) ?? all.find(([name]) => hostOf(name) === hostOf(registry)))?.[1];
}

/** What a helper prints may hold a secret, so none of it goes into a message. */
async function fromHelper(name: string, serveraddress: string, signal: AbortSignal): Promise<Credentials | undefined> {
  const program = `docker-credential-${name}`;
  const options = { input: serveraddress, reject: false, timeout: HELPER_TIMEOUT_MS, cancelSignal: signal } as const;
  const { stdout = '', failed, code } = await execa(program, ['get'], options);
  signal.throwIfAborted();
  if (failed && stdout.includes('credentials not found')) return undefined;
  try {
    const { Username, Secret } = JSON.parse(stdout) as { Username: string; Secret: string };
    if (!Secret) return undefined;
    return Username === TOKEN_USER
      ? { serveraddress, identitytoken: Secret }
      : { serveraddress, username: Username, password: Secret };
  } catch {
    throw new RunError(`${printable(program)} ${code === 'ENOENT' ? 'is not installed' : 'failed'}`);
  }
}
