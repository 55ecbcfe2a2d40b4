// At real-time priority, a switch that computes for long keeps those that share its core from sending hellos.
import { readdirSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Role } from './priority.js';
import type { Child } from './processes.js';
import type { Workbench } from '../testbed.js';

/** Lets switches give way to the rest of the run for a while. */
export class Background {
  private readonly setter: { readonly child: Child; readonly answers: AsyncIterator<string> } | undefined;

  /** Its process is started now, because starting one blocks the controller for as long as a busy host likes. */
  constructor(private readonly workbench: Workbench) {
    const command = workbench.priority.setterCommand();
    if (!command) return;
    const child = workbench.processes.start('the setter of priorities', command);
    this.setter = { child, answers: createInterface({ input: child.stdout })[Symbol.asyncIterator]() };
  }

  /** `holder` is the process that started the switch. */
  async run(holder: Child, task: () => Promise<void>): Promise<void> {
    const pid = childOf(holder);
    await this.set(pid, 'background');
    await task();
    await this.set(pid, 'switch');
  }

  private async set(pid: string | undefined, role: Role): Promise<void> {
    const { setter, workbench } = this;
    if (!setter || !pid) return;
    setter.child.stdin.write(`${workbench.priority.levelOf(role)} ${pid}\n`);
    await workbench.clock.guard(setter.answers.next());
  }
}

function childOf({ pid }: Child): string | undefined {
  // A child's number most often follows its parent's.
  const names = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
  const from = names.indexOf(String(pid));
  return [...names.slice(from), ...names.slice(0, from)].find((name) => {
    try {
      return readFileSync(`/proc/${name}/status`, 'latin1').includes(`\nPPid:\t${pid}\n`);
    } catch {
      // It has just ended.
      return false;
    }
  });
}
