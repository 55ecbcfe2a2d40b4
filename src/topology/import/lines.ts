// Formats that have one record a line.
import { InputError, printable } from '../../common/errors.js';
import type { Input, Where } from './graph.js';

/** More than the nodes, links and demands of any file within their limits. */
const MAX_LINES = 2 ** 19;

export class Line {
  constructor(
    readonly text: string,
    private readonly file: string,
    private readonly number: number,
  ) {}

  /** Parentheses are words of their own. */
  get words(): readonly string[] {
    return this.text.match(/[()]|[^\s()]+/g) ?? [];
  }

  get where(): Where {
    return () => ({ file: this.file, line: this.number });
  }
}

/** The lines that are not blank, with their numbers. One at a time, so that a reader can stop at its limit. */
export function* filledLines(text: string): Generator<[text: string, number: number]> {
  for (let [start, number] = [0, 1]; start < text.length; number++) {
    const next = text.indexOf('\n', start);
    const end = next < 0 ? text.length : next;
    const line = text.slice(start, end);
    if (line.trim() !== '') yield [line, number];
    start = end + 1;
  }
}

/** The lines that are neither blank nor comments. */
export function linesOf({ file, text }: Pick<Input, 'file' | 'text'>): Line[] {
  const lines: Line[] = [];
  for (const [written, line] of filledLines(text)) {
    const trimmed = written.trim();
    if (!trimmed.startsWith('#') && lines.push(new Line(trimmed, file, line)) > MAX_LINES)
      throw new InputError(`the file has more records than the limit of ${MAX_LINES}.`, { file, line });
  }
  return lines;
}

/** A number from a file, where `what` says which. */
export function numberIn(word: string | undefined, what: string, where: Where): number {
  if (word === undefined || word.trim() === '') throw new InputError(`${what} is missing.`, where());
  if (Number.isFinite(Number(word))) return Number(word);
  throw new InputError(`${what} must be a number, not ${printable(JSON.stringify(word.slice(0, 40)))}.`, where());
}
