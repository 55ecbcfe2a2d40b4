import { InputError } from '../common/errors.js';

/** A word is bare, or in quotes so that it may hold spaces. Nothing is escaped. */
const WORD = /"([^"]*)"|'([^']*)'|(\S+)/g;

/** Splits a line into words, up to a comment. */
export function splitWords(line: string): string[] {
  const words = [];
  for (const [, double, single, bare] of line.matchAll(WORD)) {
    if (bare?.startsWith('#')) break;
    if (bare !== undefined && /^["']/.test(bare)) throw new InputError(`the quote in ${bare} is not closed.`);
    words.push(double ?? single ?? bare);
  }
  return words;
}

/** The first word of a line, and the rest as it was typed. */
export function splitFirst(line: string): [first: string | undefined, rest: string] {
  const [match] = line.matchAll(WORD);
  return match ? [splitWords(match[0]).at(0), line.slice(match.index + match[0].length).trim()] : [undefined, ''];
}

export function quoteWord(word: string): string {
  if (!/^["'#]|\s/.test(word)) return word;
  return word.includes('"') ? `'${word}'` : `"${word}"`;
}

/** A line that is still being typed: its whole words, and the start of the last, quote and all. */
export function splitUnfinished(line: string): [words: string[], partial: string] {
  const [, finished, partial] = /^((?:\s*(?:"[^"]*"|'[^']*'|[^\s"']\S*)\s)*)\s*(.*)$/s.exec(line) ?? ['', '', line];
  return [splitWords(finished), partial];
}
