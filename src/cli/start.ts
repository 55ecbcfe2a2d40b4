// The command's main thread. The work runs in a worker thread, so this one is always free to hear Ctrl-C.
import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { Worker } from 'node:worker_threads';
import { BUILD } from '../common/build.js';
import { noRoomReason } from '../common/no-room.js';
import { SIGNALS, type Notice, type Parting, type Request, type Setup } from './threads.js';

/** npm passes on the Ctrl-C that the terminal has already sent, so one keypress can arrive twice. */
const SAME_KEYPRESS_MS = 500;
/** A worker that has not answered a signal by then is deep in a computation. */
const ANSWER_MS = 400;

/** An eighth of what V8 would take for new objects, which pays for the second thread's memory. */
const YOUNG_MEGABYTES = 6;

const OUT_OF_MEMORY = 'error: the run is out of memory. Raise the limit with NODE_OPTIONS=--max-old-space-size=MB.';

/** Runs the `switchover` command and gives its exit status. */
export async function start(args: readonly string[]): Promise<number> {
  try {
    process.cwd();
  } catch {
    // Node cannot start a worker in a folder that has been deleted.
    return (await import('./main.js')).main(args);
  }
  const { stdout, stderr } = process;
  const bundle = new URL('command/bundle.cjs', BUILD);
  const worker = new Worker(existsSync(bundle) ? bundle : new URL('cli/worker.js', BUILD), {
    workerData: { args, columns: stdout.columns } satisfies Setup,
    stdin: true,
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MEGABYTES },
  });
  const tell = (notice: Notice): void => worker.postMessage(notice);
  let parting: Parting = {};
  let first: { status: number; atMs: number } | undefined;
  let deadline: NodeJS.Timeout | undefined;
  /** Set when this thread ends the worker. */
  let imposed: number | undefined;

  function end(status: number, message?: string): void {
    if (message && imposed === undefined) console.error(message);
    imposed ??= status;
    void worker.terminate();
  }

  function onSignal(signal: NodeJS.Signals, mustCleanUp: boolean): void {
    const { status, atMs } = (first ??= { status: 128 + constants.signals[signal], atMs: performance.now() });
    if (performance.now() - atMs > SAME_KEYPRESS_MS) return end(status);
    if (!mustCleanUp) deadline ??= setTimeout(() => end(status), ANSWER_MS).unref();
    tell({ signal });
  }

  worker.on('message', (request: Request) => {
    if (request.kind === 'write') {
      process[request.stream].write(request.data);
      if (request.stream === 'stdout') parting = {};
    } else if (request.kind === 'read') {
      process.stdin.pipe(worker.stdin!);
      worker.on('exit', () => process.stdin.destroy());
    } else if (request.kind === 'parting') parting = request.parting;
    else if (request.kind === 'heard') clearTimeout(deadline);
    // Until now the system would end the process, even in a read that never returns.
    else for (const signal of SIGNALS) process.on(signal, () => onSignal(signal, request.mustCleanUp));
  });
  worker.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
    end(1, OUT_OF_MEMORY);
  });

  process.on('SIGCONT', () => tell({ signal: 'SIGCONT' }));
  stdout.on('resize', () => tell({ columns: stdout.columns }));
  stdout.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may go away before the output ends.
    if (error.code === 'EPIPE') return;
    end((process.exitCode = 1), `error: standard output cannot be written: ${noRoomReason(error) ?? error.message}.`);
  });
  // Progress that cannot be shown is no reason to lose the work.
  stderr.on('error', () => {});

  return new Promise((resolve) => {
    worker.on('exit', (own) => {
      const status = imposed ?? own;
      if (status === first?.status) {
        if (parting.stdout) stdout.write(parting.stdout);
        stderr.write(`${parting.stderr ?? ''}interrupted\n`);
      }
      resolve(status);
    });
  });
}
