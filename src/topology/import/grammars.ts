// Chooses among formats by parsing. A pattern only says that a format is worth trying, since another may have it too.
import { InputError } from '../../common/errors.js';
import type { Input } from './graph.js';

export interface Grammar<Value> {
  /** What every file of the format has near its start. */
  readonly opening: RegExp;
  readonly read: (input: Input) => Value;
}

export const JSON_OPENING = /^\s*(\/\/.*\n\s*){0,1000}\{/;
const HEAD = 2 ** 18;

/**
 * Reads with the first grammar that takes the file, in the order of their openings in it. If none does, the fault is
 * the one that the first found. Undefined if the text has no opening.
 */
export function readerAmong<Value>(
  grammars: readonly Grammar<Value>[],
  text: string,
): ((input: Input) => Value) | undefined {
  const opened = grammars
    .map(({ opening, read }) => ({ at: text.slice(0, HEAD).search(opening), read }))
    .filter(({ at }) => at >= 0)
    .sort((a, b) => a.at - b.at);
  if (opened.length === 0) return undefined;
  return (input) => {
    let fault: InputError | undefined;
    for (const { read } of opened) {
      const notices: string[] = [];
      try {
        const value = read({ ...input, notice: (message) => notices.push(message) });
        for (const message of new Set(notices)) input.notice(message);
        return value;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        fault ??= error;
      }
    }
    throw fault;
  };
}
