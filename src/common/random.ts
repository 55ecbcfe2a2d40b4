/** Returns a number in [0, 1) on each call. */
export type Random = () => number;

/** A SplitMix32 generator: the same seed gives the same numbers on every machine. */
export function seededRandom(seed: number): Random {
  let state = seed | 0;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** A generator for one purpose and one thing, so that drawing more for one leaves the others' numbers as they were. */
export function streamOf(seed: number, purpose: string, ...ids: readonly number[]): Random {
  const keys = [...Array.from(purpose, (letter) => letter.charCodeAt(0)), ...ids];
  return seededRandom(keys.reduce((state, key) => (seededRandom(state)() * 2 ** 32) ^ key, seed));
}

/** A draw with a mean of 1. It is rounded because JavaScript engines differ in the last digit of a logarithm. */
export function exponentialDraw(random: () => number): number {
  return Number((-Math.log(1 - random())).toPrecision(10));
}
