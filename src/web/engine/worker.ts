// The worker's entry. The page is never held up by a run, and can end one by ending the worker.
import type { Problem, Progress } from '../views.js';
import { engineWith, type Engine } from './index.js';
import { problemOf, ship } from './mount.js';

/** The site's build puts the package's text files here. */
declare const PACKAGE_FILES: Record<string, string>;

export interface Request {
  readonly name: keyof Engine;
  readonly args: unknown[];
}

/** Each request gets a value or a problem, in order. */
export type Reply = { readonly value: unknown } | { readonly problem: Problem } | { readonly progress: Progress };

const reply = (message: Reply): void => self.postMessage(message);
const engine = engineWith((progress) => reply({ progress }));
let queue = Promise.resolve();

ship(PACKAGE_FILES);
self.onmessage = ({ data: { name, args } }: MessageEvent<Request>) => {
  queue = queue
    .then(async () => reply({ value: await (engine[name] as (...given: unknown[]) => unknown)(...args) }))
    .catch((error) => reply({ problem: problemOf(error) }));
};
