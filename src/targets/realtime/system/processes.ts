import { execa, type Options, type ResultPromise } from 'execa';
import { RunError } from '../../../common/errors.js';
import type { RealClock } from '../timing/clock.js';
import { tail, type Command } from './tools.js';

const KEPT_OUTPUT_CHARACTERS = 8192;
/** BMv2 says several times a second that its ports are not in /sys, which would push all else out of its log. */
const REPEATED_LINE = /^(.*\n)\1+/gm;

/** Each has a session of its own, so Ctrl-C reaches only the harness, which then stops them in order. */
const OPTIONS = { detached: true, reject: false, buffer: false, stdin: 'pipe' } as const;

export type Child = ResultPromise<typeof OPTIONS>;

/** The processes that must last as long as a run. If one ends early, so does the run. */
export class Processes {
  private readonly running = new Set<Child>();

  constructor(private readonly clock: RealClock) {}

  /** With `logsOutput`, its standard output is a log, like its standard error, and not answers for the caller. */
  start(name: string, [file, ...args]: Command, options: Options & { logsOutput?: boolean } = {}): Child {
    this.clock.signal.throwIfAborted();
    const { logsOutput, ...others } = options;
    const child = execa(file, args, { ...others, ...OPTIONS }) as unknown as Child;
    let log = '';
    const keep = (chunk: Buffer): void => {
      log = (log + String(chunk)).slice(-KEPT_OUTPUT_CHARACTERS).replace(REPEATED_LINE, '$1');
    };
    child.stderr.on('data', keep);
    if (logsOutput) child.stdout.on('data', keep);
    // A write to a process that has died fails; its death is what gets reported.
    child.stdin.on('error', () => {});
    this.running.add(child);
    void child.then(({ signal, exitCode, shortMessage }) => {
      this.running.delete(child);
      const how = signal
        ? `was killed by ${signal}`
        : exitCode === undefined
          ? shortMessage
          : `exited with status ${exitCode}`;
      const ending = tail(log) ? `The end of its log:\n${tail(log).replace(/^/gm, '  ')}` : 'Its log is empty.';
      this.clock.fail(new RunError(`${name} ${how}. ${ending}`));
    });
    return child;
  }

  /** Closing its input ends a namespace's holder, and with it all in that namespace. The rest are killed. */
  async stop(last?: Child): Promise<void> {
    const children = [...this.running];
    // nsenter stops when its child does, and a namespace cannot end until nsenter has reaped that child.
    for (const child of children) child.kill('SIGCONT');
    last?.stdin.end();
    await last;
    for (const child of this.running) killGroup(child);
    await Promise.all(children);
  }
}

/** A child leads a process group of its own, which holds whatever it has started. */
export function killGroup({ pid }: Pick<Child, 'pid'>): void {
  try {
    if (pid !== undefined) process.kill(-pid, 'SIGKILL');
  } catch {
    // It has just ended.
  }
}
