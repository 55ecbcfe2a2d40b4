import { expect } from 'chai';
import { InputError } from '#src/common/errors.js';
import { compileSource } from '#src/compiler/index.js';

const MARK = '»';

/** The error that compiling gives. */
export function errorOf(source, options) {
  try {
    compileSource(source, 'test.p4', options);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  return expect.fail('the program was accepted');
}

/** Asserts the error's text, and that it points at what follows the » in the source. */
export function expectError(marked, reason) {
  const before = marked.slice(0, marked.indexOf(MARK)).split('\n');
  const source = marked.replace(MARK, '');
  const error = errorOf(source);
  expect(error.reason).to.equal(reason);
  expect(error.place).to.deep.equal({
    file: 'test.p4',
    line: before.length,
    column: before.at(-1).length + 1,
    sourceLine: source.split('\n')[before.length - 1],
  });
}
