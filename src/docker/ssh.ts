// Reaches an engine as the docker command does: `ssh HOST docker system dial-stdio` carries its API. So the user's SSH
// configuration applies, and ssh checks the host's key.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { Agent } from 'node:http';
import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { printable, RunError } from '../common/errors.js';

const CONNECT_TIMEOUT_S = 8;
const MAX_COMPLAINT = 2000;

/** Runs ssh once for each connection, and keeps an idle one for the next request. */
export class SshAgent extends Agent {
  private readonly words: readonly string[];

  /** `address` is ssh://[USER@]HOST[:PORT][/SOCKET]. */
  constructor(address: URL, origin: string) {
    super({ keepAlive: true });
    const { username, password, hostname, port, pathname, search, hash } = address;
    if (password) throw new RunError(`${origin} has a password in its address. Use an SSH key instead`);
    const [user, host] = [decodeURIComponent(username), hostname.replace(/^\[|\]$/g, '')];
    const socket = pathname.length > 1 ? decodeURIComponent(pathname) : undefined;
    // The far side's shell reads the socket's path, and a ProxyCommand's may read the names.
    if (search || hash || !/^\w[\w.:-]*$/.test(host) || !/^[\w.@/+-]*$/.test(user + (socket ?? '')))
      throw new RunError(`${origin} has the address ${printable(address.href)}, which is not understood`);
    this.words = [
      ...['-T', '-o', `ConnectTimeout=${CONNECT_TIMEOUT_S}`],
      ...(user ? ['-l', user] : []),
      ...(port ? ['-p', port] : []),
      ...['--', host, 'docker', ...(socket ? [`--host=unix://${socket}`] : []), 'system', 'dial-stdio'],
    ];
  }

  override createConnection(): Duplex {
    // In a session of its own, Ctrl-C does not end it before the container has been removed.
    return new SshConnection(spawn('ssh', this.words, { detached: process.platform !== 'win32', windowsHide: true }));
  }
}

/** As much of a socket as Node's HTTP client uses. */
class SshConnection extends Duplex {
  timeout = 0;
  private timer?: NodeJS.Timeout;
  private complaint = '';

  constructor(private readonly child: ChildProcessWithoutNullStreams) {
    super({ allowHalfOpen: false });
    child.stdout.on('data', (chunk) => this.push(chunk) || child.stdout.pause());
    child.stderr.on('data', (chunk) => (this.complaint = `${this.complaint}${chunk}`.slice(-MAX_COMPLAINT)));
    // Its exit says why a write failed.
    child.stdin.on('error', () => {});
    child.on('error', ({ code, message }: NodeJS.ErrnoException) =>
      this.destroy(new Error(code === 'ENOENT' ? 'the ssh command is not installed' : `ssh: ${message}`)),
    );
    child.on('close', (status) => {
      const lastLine = printable(
        this.complaint
          .trim()
          .split(/[\r\n]+/)
          .at(-1)!,
      );
      if (status === 0) this.push(null);
      else this.destroy(new Error(lastLine || `ssh ended with status ${status}`));
    });
  }

  override _read(): void {
    this.child.stdout.resume();
  }

  override _write(chunk: Buffer, _encoding: string, done: () => void): void {
    this.child.stdin.write(chunk, () => done());
  }

  override _final(done: () => void): void {
    this.child.stdin.end();
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    clearTimeout(this.timer);
    for (const pipe of this.pipes()) pipe.destroy();
    this.child.kill();
    done(error);
  }

  setTimeout(ms: number): void {
    clearTimeout(this.timer);
    this.timeout = ms;
    if (ms > 0) this.timer = setTimeout(() => this.emit('timeout'), ms).unref();
  }

  setKeepAlive(): void {}

  ref(): void {
    for (const handle of [this.child, ...this.pipes()]) handle.ref();
  }

  /** An idle connection does not hold this process, and ssh ends when its input does. */
  unref(): void {
    for (const handle of [this.child, ...this.pipes()]) handle.unref();
  }

  private pipes(): Socket[] {
    return [this.child.stdin, this.child.stdout, this.child.stderr] as Socket[];
  }
}
