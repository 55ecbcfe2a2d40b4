// An agent's end of its channel to the harness (see ../agent.ts).
import { Timebase } from '../timing/time.js';

export type Methods = Record<string, (...args: never[]) => unknown>;

export interface Answer {
  readonly id: number;
  readonly value?: unknown;
  readonly error?: string;
}

interface Call {
  readonly id: number;
  readonly method: string;
  readonly args: never[];
}

/** The harness's clock. */
export const time = new Timebase(Number(process.argv[2]), BigInt(process.argv[3]));

/** Answers the harness's calls, and exits when the harness is gone. */
export function serve(methods: Methods): void {
  const answer = (message: Answer): void => void process.send?.(message, () => {});
  process.on('disconnect', () => process.exit());
  process.on('message', async ({ id, method, args }: Call) => {
    try {
      answer({ id, value: await methods[method](...args) });
    } catch (error) {
      answer({ id, error: (error as Error).message });
    }
  });
}
