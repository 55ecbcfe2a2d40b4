/** Skips a test or a suite, and says why. Mocha's own summary gives only a count. */
export function skip(context, reason) {
  const { test } = context;
  console.warn(`\n  Left out: ${(test.type === 'hook' ? test.parent : test).fullTitle()}. ${reason}`);
  // eslint-disable-next-line no-restricted-syntax
  context.skip();
}
