// Formats that have one record a line.
import { InputError, printable } from '../../common/errors.js';
import type { Input, Where } from './graph.js';

export interface Line {
  /** Parentheses are words of their own. */
  readonly words: readonly string[];
  readonly text: string;
  readonly where: Where;
}

/** The lines that are neither blank nor comments. */
export function linesOf({ file, text }: Input): Line[] {
  return text
    .split('\n')
    .map((line, index) => ({ text: line.trim(), where: () => ({ file, line: index + 1 }) }))
    .filter((line) => line.text !== '' && !line.text.startsWith('#'))
    .map((line) => ({ ...line, words: line.text.match(/[()]|[^\s()]+/g) ?? [] }));
}

/** A number from a file, where `what` says which. */
export function numberIn(word: string | undefined, what: string, where: Where): number {
  if (word === undefined || word.trim() === '') throw new InputError(`${what} is missing.`, where());
  if (Number.isFinite(Number(word))) return Number(word);
  throw new InputError(`${what} must be a number, not ${printable(JSON.stringify(word.slice(0, 40)))}.`, where());
}
