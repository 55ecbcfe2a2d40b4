import { closest, distance } from 'fastest-levenshtein';

/** A place in a file. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
  /** The text of that line, shown under the message with a caret. */
  readonly sourceLine?: string;
  /** In a document that is in no file, the keys that lead there. */
  readonly path?: readonly (string | number)[];
}

/** Bad input or usage. The command prints the message without a stack trace and exits 2. */
export class InputError extends Error {
  override readonly name: string = 'InputError';

  constructor(
    readonly reason: string,
    readonly place?: Place,
  ) {
    super(place ? `${formatPlace(place)}: ${reason}${excerpt(place)}` : reason);
  }
}

/** Good input that could not be run to its end. The command prints the message without a stack trace and exits 1. */
export class RunError extends Error {
  override readonly name: string = 'RunError';
}

/** `file:line:column`, or as much of it as is known. */
export function formatPlace({ file, line, column }: Place): string {
  return [file, line, line === undefined ? undefined : column].filter((part) => part !== undefined).join(':');
}

/** The place's line, with a text that is shown in place of the line's own. */
export function quoting({ column, ...place }: Place, text: string): Place {
  return { ...place, sourceLine: text };
}

const EXCERPT_WIDTH = 160;

function excerpt({ sourceLine, column = 1 }: Place): string {
  if (sourceLine === undefined) return '';
  const start = column > EXCERPT_WIDTH ? column - EXCERPT_WIDTH / 2 : 0;
  const shown = printable(sourceLine.slice(start, start + EXCERPT_WIDTH).replaceAll('\t', ' '));
  return `\n  ${shown}\n  ${' '.repeat(Math.max(0, column - 1 - start))}^`;
}

/** Text from a user's file with its control characters replaced, so that it cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '\uFFFD');
}

/** ` Did you mean "x"?` when a candidate is close to `word`, else nothing. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const byLowerCase = new Map([...candidates].map((candidate) => [candidate.toLowerCase(), candidate]));
  if (byLowerCase.size === 0 || word.length > 200) return '';
  const best = closest(word.toLowerCase(), [...byLowerCase.keys()]);
  const near = distance(word.toLowerCase(), best) <= Math.max(1, Math.ceil(word.length / 3));
  return near ? ` Did you mean ${JSON.stringify(byLowerCase.get(best))}?` : '';
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
