/** Times are nanoseconds inside the code, and milliseconds in results. */
export const US = 1e3;
export const MS = 1e6;
export const SECOND = 1e9;

/** Milliseconds, to the microsecond. */
export function toMs(ns: number): number {
  return Math.round(ns / US) / 1e3;
}

/** Of some links or writes; 0 if there are none. */
export function longestDelayNs(delayed: readonly { readonly delayNs: number }[]): number {
  return delayed.reduce((longest, { delayNs }) => Math.max(longest, delayNs), 0);
}
