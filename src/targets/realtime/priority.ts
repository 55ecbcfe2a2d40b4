// Real-time scheduling, where the system allows it. Other programs then cannot hold up a switch or a probe.
import { failureOf, findProgram, type Command } from './tools.js';

/**
 * The generator takes its turn with the switches, so it ticks only after those that had work have run: an overloaded
 * host then makes ticks late, which is measured, and does not fake a failure.
 */
const LEVELS = { generator: 1, switch: 1, harness: 2 } as const;
export type Role = keyof typeof LEVELS;

export const PRIORITY_SETTING = 'SWITCHOVER_REALTIME';

export class Priority {
  private constructor(private readonly chrt: string | undefined) {}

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
   * For this process, which breaks the links and holds the controller. It takes all threads, because the first spins
   * while it waits for those that collect garbage.
   */
  async setOwn(raised: boolean): Promise<void> {
    if (!this.chrt) return;
    const [policy, level] = raised ? ['--rr', LEVELS.harness] : ['--other', 0];
    await failureOf([this.chrt, policy, '--all-tasks', '--reset-on-fork', '--pid', String(level), String(process.pid)]);
  }
}
