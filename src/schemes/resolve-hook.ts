// A module hook that lets a scheme file import this package from any folder, and gives it this very copy.
import type { InitializeHook, ResolveHook } from 'node:module';

let manifest: string;

export const initialize: InitializeHook<string> = (url) => {
  manifest = url;
};

export const resolve: ResolveHook = (specifier, context, next) =>
  next(specifier, /^p4-switchover(\/|$)/.test(specifier) ? { ...context, parentURL: manifest } : context);
