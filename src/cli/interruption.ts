import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** npm passes on the Ctrl-C that the terminal has already sent, so one keypress can arrive twice. */
const SAME_KEYPRESS_MS = 500;

/** The reason that a run was aborted. */
export class Interrupted extends Error {
  readonly exitCode: number;

  constructor(signal: NodeJS.Signals) {
    super('interrupted');
    this.exitCode = 128 + constants.signals[signal];
  }
}

let controller: AbortController | undefined;

/** Aborted by Ctrl-C, so that a run can clean up. A second Ctrl-C exits at once. */
export function interruption(): AbortSignal {
  if (controller) return controller.signal;
  const created = (controller = new AbortController());
  let firstAt = Infinity;
  for (const name of SIGNALS) {
    process.on(name, () => {
      const reason = new Interrupted(name);
      if (performance.now() - firstAt > SAME_KEYPRESS_MS) process.exit(reason.exitCode);
      firstAt = Math.min(firstAt, performance.now());
      created.abort(reason);
    });
  }
  return created.signal;
}

/** Why the command was interrupted, if it was. */
export function interrupted(): Interrupted | undefined {
  return controller?.signal.reason as Interrupted | undefined;
}
