// Real-time scheduling, where the system allows it. Other programs then cannot hold up a switch or a probe.
import { readFileSync } from 'node:fs';
import { failureOf, findProgram, type Command } from './tools.js';

const LEVELS = { background: 1, controller: 2, switch: 3, harness: 4 } as const;
export type Role = keyof typeof LEVELS;

export const PRIORITY_SETTING = 'SWITCHOVER_REALTIME';

export class Priority {
  private constructor(
    private readonly chrt: string | undefined,
    private readonly taskset = findProgram('taskset'),
  ) {}

  static async detect(): Promise<Priority> {
    const chrt = process.env[PRIORITY_SETTING] === 'off' ? undefined : findProgram('chrt');
    const allowed = chrt && !(await failureOf([chrt, '--rr', String(LEVELS.harness), chrt, '--version']));
    return new Priority(allowed ? chrt : undefined);
  }

  get isRealTime(): boolean {
    return this.chrt !== undefined;
  }

  /** What to put before a command. All of a switch's threads need the priority; of the others, only the first. */
  prefix(role: Role): Command {
    if (!this.chrt) return [];
    return [this.chrt, '--rr', ...(role === 'switch' ? [] : ['--reset-on-fork']), String(LEVELS[role])];
  }

  /**
   * What to put before each of so many switches. Those that have to share cores are each kept to one: waking a thread
   * on another core costs more than forwarding a packet does.
   */
  share(switchCount: number): Command[] {
    const { taskset } = this;
    const cores = this.isRealTime && taskset ? allowedCores() : [];
    const pins = cores.length < switchCount ? cores.map((core) => [taskset!, '--cpu-list', String(core)]) : [];
    const pinOf = (index: number): Command => pins[index % pins.length] ?? [];
    return Array.from({ length: switchCount }, (_, index) => [...pinOf(index), ...this.prefix('switch')]);
  }

  /**
   * For this process, which breaks the links and holds the controller. It takes all threads, because the first spins
   * while it waits for those that collect garbage.
   */
  async setOwn(raised: boolean): Promise<void> {
    if (!this.chrt) return;
    const [policy, level] = raised ? ['--rr', LEVELS.controller] : ['--other', 0];
    await failureOf([this.chrt, policy, '--all-tasks', '--reset-on-fork', '--pid', String(level), String(process.pid)]);
  }

  levelOf(role: Role): number {
    return LEVELS[role];
  }

  /** A command that reads lines of a level and a process ID, and prints a line when it has set each. */
  setterCommand(): Command | undefined {
    const script = 'while read -r level pid; do "$0" --rr --all-tasks --pid "$level" "$pid"; echo; done';
    return this.chrt ? [this.chrt, '--rr', String(LEVELS.harness), '/bin/sh', '-c', script, this.chrt] : undefined;
  }
}

/** The kernel lists them as in "0-3,8". */
function allowedCores(): number[] {
  const [, list = ''] = /^Cpus_allowed_list:\s*(\S+)/m.exec(readFileSync('/proc/self/status', 'latin1')) ?? [];
  return [...list.matchAll(/(\d+)(?:-(\d+))?/g)].flatMap(([, first, last = first]) =>
    Array.from({ length: Number(last) - Number(first) + 1 }, (_, step) => Number(first) + step),
  );
}
