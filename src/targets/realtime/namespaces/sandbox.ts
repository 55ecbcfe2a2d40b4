// The namespaces of one run. None has a name, and one process holds them all: it reads a pipe from the harness, so it
// ends when the harness does, however that happens, and the kernel then ends every process in its PID namespace.
import { once } from 'node:events';
import type { RealClock } from '../timing/clock.js';
import { ETHTOOL, IP, Namespace, NSENTER, TC, tcShellCommand, UNSHARE } from './namespace.js';
import type { Priority } from '../system/priority.js';
import type { Child, Processes } from '../system/processes.js';
import { checkTool, failureOf, toolPath, type Check, type Command } from '../system/tools.js';

const USER_NAMESPACE = ['--user', '--map-root-user'];

/** The flags with which `unshare` can make a veth here, or why it cannot. Root needs no user namespace. */
async function findRights(): Promise<{ flags: Command } | { refusal: string }> {
  const trial = ['--net', '--pid', '--fork', toolPath(IP), 'link', 'add', 'type', 'veth'];
  let refusal: string | undefined;
  for (const flags of process.getuid?.() === 0 ? [[], USER_NAMESPACE] : [USER_NAMESPACE]) {
    refusal = await failureOf([toolPath(UNSHARE), ...flags, ...trial]);
    if (refusal === undefined) return { flags };
  }
  return { refusal: refusal ?? '' };
}

let rights: ReturnType<typeof findRights> | undefined;

/** The `unshare` command that makes a network namespace here. Only for use once `sandboxChecks` are met. */
export async function unshareCommand(): Promise<Command> {
  const found = await (rights ??= findRights());
  return [toolPath(UNSHARE), ...('flags' in found ? found.flags : []), '--net'];
}

export async function sandboxChecks(): Promise<Check[]> {
  if (process.platform !== 'linux') {
    return [{ name: 'Linux', ok: false, detail: `this is ${process.platform}`, remedy: 'Use --target docker.' }];
  }
  const tools = [IP, TC, ETHTOOL, UNSHARE, NSENTER].map(checkTool);
  if (tools.some(({ ok }) => !ok)) return tools;
  const found = await (rights ??= findRights());
  const name = 'network namespaces';
  if ('flags' in found) {
    return [...tools, { name, ok: true, detail: found.flags.length > 0 ? 'in a user namespace' : 'as root' }];
  }
  const remedy =
    'Run with sudo, or use --target docker, or allow user namespaces ' +
    '(on Ubuntu: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0).';
  return [...tools, { name, ok: false, detail: found.refusal, remedy }];
}

export class Sandbox {
  /** Where the switches and the generator are. */
  readonly main: Namespace;

  private constructor(
    private readonly clock: RealClock,
    private readonly processes: Processes,
    private readonly priority: Priority,
    readonly holder: Child,
    private readonly hasUserNamespace: boolean,
  ) {
    const path = `/proc/${holder.pid}/ns/net`;
    const shell = processes.start('tc', [...priority.prefix('harness'), ...this.enter(path), ...tcShellCommand()]);
    this.main = new Namespace(clock, shell, this.enter(path), path);
  }

  static async open(clock: RealClock, processes: Processes, priority: Priority): Promise<Sandbox> {
    const unshare = await unshareCommand();
    const holder = processes.start('the holder of the namespaces', [...unshare, '--pid', '--kill-child', '/bin/cat']);
    holder.stdin.write('\n');
    await clock.guard(once(holder.stdout, 'data'));
    return new Sandbox(clock, processes, priority, holder, unshare.includes('--user'));
  }

  /** Another network namespace, held by its own `tc`. */
  async addNamespace(name: string): Promise<Namespace> {
    const unshare = [...this.enter(this.main.path), toolPath(UNSHARE), '--net'];
    const shell = this.processes.start(`tc in ${name}`, [
      ...this.priority.prefix('harness'),
      ...unshare,
      ...tcShellCommand(),
    ]);
    const path = `/proc/${shell.pid}/ns/net`;
    const namespace = new Namespace(this.clock, shell, this.enter(path), path);
    await namespace.tc([]);
    return namespace;
  }

  /** What to put before a command that would not end by itself when the harness does. */
  confine(namespace: Namespace): Command {
    return this.enter(namespace.path, `--pid=/proc/${this.holder.pid}/ns/pid_for_children`);
  }

  private enter(networkPath: string, ...others: string[]): Command {
    const user = this.hasUserNamespace ? [`--user=/proc/${this.holder.pid}/ns/user`, '--preserve-credentials'] : [];
    return [toolPath(NSENTER), ...user, `--net=${networkPath}`, ...others, '--'];
  }
}
