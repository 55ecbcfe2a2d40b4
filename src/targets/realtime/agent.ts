// An agent is a Node process of its own for work that must be on time: nothing else shares its event loop.
import type { ChildProcess } from 'node:child_process';
import { RunError } from '../../common/errors.js';
import { packagePath } from '../../common/files/package.js';
import type { Answer, Methods } from './agents/serve.js';
import type { RealClock } from './timing/clock.js';
import type { Child, Processes } from './system/processes.js';
import type { Command } from './system/tools.js';

/** Only its first thread has real-time priority, so neither garbage collection nor compiling may wait for others. */
const V8_FLAGS = ['--single-threaded-gc', '--always-sparkplug'];

/** The harness's end. `Api` is the type of what the agent passes to `serve`. */
export class Agent<Api extends Methods> {
  private readonly child: Child;
  private readonly calls = new Map<number, (answer: Answer) => void>();
  private lastCall = 0;

  constructor(
    private readonly clock: RealClock,
    processes: Processes,
    name: 'generator' | 'sender' | 'receiver' | 'relay',
    prefix: Command,
  ) {
    const script = packagePath(`dist/targets/realtime/agents/${name}.js`);
    const node = [process.execPath, ...V8_FLAGS, script, String(clock.scale), String(clock.epoch)];
    const options = { ipc: true, serialization: 'advanced', logsOutput: true, env: { NODE_OPTIONS: '' } } as const;
    this.child = processes.start(`the packet ${name}`, [...prefix, ...node], options);
    this.child.on('message', (answer: Answer) => {
      this.calls.get(answer.id)?.(answer);
      this.calls.delete(answer.id);
    });
  }

  /** Calls are begun in order. */
  call<Name extends keyof Api & string>(
    method: Name,
    ...args: Parameters<Api[Name]>
  ): Promise<Awaited<ReturnType<Api[Name]>>> {
    const id = ++this.lastCall;
    const answered = new Promise<Awaited<ReturnType<Api[Name]>>>((resolve, reject) => {
      this.calls.set(id, ({ value, error }) =>
        error === undefined ? resolve(value as never) : reject(new RunError(error)),
      );
      // If the agent has died, the clock is told why.
      (this.child as unknown as ChildProcess).send({ id, method, args }, () => {});
    });
    return this.clock.guard(answered);
  }
}
