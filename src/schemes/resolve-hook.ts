// A module hook that lets a scheme file import this package from any folder, and gives it the build that is running.
import type { InitializeHook, ResolveHook } from 'node:module';

const ENTRIES = new Map([
  ['p4-switchover', 'index.js'],
  ['p4-switchover/p4runtime', 'p4runtime/public.js'],
]);

let build: string;

export const initialize: InitializeHook<string> = (url) => {
  build = url;
};

export const resolve: ResolveHook = (specifier, context, next) => {
  if (!/^p4-switchover(\/|$)/.test(specifier)) return next(specifier, context);
  return next(ENTRIES.has(specifier) ? build + ENTRIES.get(specifier) : specifier, { ...context, parentURL: build });
};
