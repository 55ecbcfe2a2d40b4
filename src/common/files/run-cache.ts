/** Plain data that one run of the command leaves for the next run of the same build. Anything may be forgotten. */
export interface RunCache {
  /** A name is made of letters, digits, dots and hyphens. */
  read(name: string): unknown;
  write(name: string, value: unknown): void;
}

/** The library and the browser have none. */
export let runCache: RunCache | undefined;

export function useRunCache(given: RunCache): void {
  runCache = given;
}
