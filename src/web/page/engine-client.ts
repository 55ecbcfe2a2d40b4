import type { Engine } from '../engine/index.js';
import type { Reply, Request } from '../engine/worker.js';
import type { Problem, Progress } from '../views.js';

/** The engine's answer to bad input, or to a run that failed. */
export class Refusal extends Error {
  constructor(readonly problem: Problem) {
    super(problem.reason);
  }
}

export class Stopped extends Error {}

interface Call {
  readonly name: keyof Engine;
  readonly sinceMs: number;
  resolve(value: never): void;
  reject(error: Error): void;
}

/** A call that has taken this long is not worth waiting for when other work comes. */
const PATIENCE_MS = 400;

/** One worker. It is started when it is needed, and again after it has been stopped. */
export class EngineClient {
  private worker: Worker | undefined;
  private calls: Call[] = [];

  constructor(private readonly onProgress?: (progress: Progress) => void) {}

  start(): Worker {
    if (this.worker) return this.worker;
    const worker = (this.worker = new Worker('worker.js'));
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (worker !== this.worker) return;
      if ('progress' in data) this.onProgress?.(data.progress);
      else if ('problem' in data) this.calls.shift()?.reject(new Refusal(data.problem));
      else this.calls.shift()?.resolve(data.value as never);
    };
    worker.onerror = ({ message }) =>
      this.stop(new Error(`the worker failed: ${message || 'worker.js did not load'}.`));
    return worker;
  }

  call<Name extends keyof Engine>(
    name: Name,
    ...args: Parameters<Engine[Name]>
  ): Promise<Awaited<ReturnType<Engine[Name]>>> {
    return new Promise((resolve, reject) => {
      this.start().postMessage({ name, args } satisfies Request);
      this.calls.push({ name, sinceMs: performance.now(), resolve, reject });
    });
  }

  /** Ends the worker in the middle of whatever it is doing, if that is a run or has been slow. */
  makeWay(): void {
    if (this.calls.some(({ name, sinceMs }) => name === 'run' || performance.now() - sinceMs > PATIENCE_MS))
      this.stop();
  }

  stop(reason: Error = new Stopped()): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const call of this.calls.splice(0)) call.reject(reason);
  }
}
