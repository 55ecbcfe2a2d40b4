import { fail } from '../diagnostics.js';
import type { Position } from '../ir.js';

export interface Token {
  /** Keywords are words. A `stray` is an error only if it reaches the parser: `#if 0` may hide it. */
  kind: 'word' | 'number' | 'string' | 'symbol' | 'stray' | 'end';
  text: string;
  at: Position;
  startsLine: boolean;
  followsSpace: boolean;
}

// `>>` is two tokens, because it may close two lists of type arguments. The parser joins them when they touch.
const SYMBOL = /\{#\}|\|[+-]\|=?|&&&|\.\.\.?|<<=?|&&|\|\||\+\+|\+:|##|[-+*/%&|^<>=!]=|[-+*/%&|^<>=!~?:;,.()[\]{}@#]/;
const TOKEN = new RegExp(
  [
    /([A-Za-z_]\w*)/,
    /(\d\w*)/,
    /("(?:[^"\\]|\\[^])*")/,
    /([^\S\n]+|\\\r?\n|\/\/(?:\\\r?\n|[^\n])*|\/\*)/,
    /(\n)/,
    new RegExp(`(${SYMBOL.source})`),
    /[^]/,
  ]
    .map((pattern) => pattern.source)
    .join('|'),
  'y',
);

function kindOf(match: RegExpExecArray): Token['kind'] {
  if (match[1]) return 'word';
  if (match[2]) return 'number';
  if (match[3]) return 'string';
  return match[6] ? 'symbol' : 'stray';
}

/** Splits a file into tokens, dropping comments (P4_16 6.4). The last token is an `end`. */
export function tokenize(source: string, file: string): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  let lineStart = 0;
  let startsLine = true;
  let followsSpace = false;
  let offset = 0;
  const here = (): Position => ({ file, line, column: offset - lineStart + 1 });

  while (offset < source.length) {
    TOKEN.lastIndex = offset;
    const match = TOKEN.exec(source)!;
    let text = match[0];
    if (text === '/*') {
      const close = source.indexOf('*/', offset + 2);
      if (close < 0) fail(here(), 'this comment is never closed.');
      text = source.slice(offset, close + 2);
    }
    if (match[4] || match[5]) {
      followsSpace = true;
      if (match[5]) startsLine = true;
    } else {
      tokens.push({ kind: kindOf(match), text, at: here(), startsLine, followsSpace });
      startsLine = followsSpace = false;
    }
    for (let newline = text.indexOf('\n'); newline >= 0; newline = text.indexOf('\n', newline + 1)) {
      line++;
      lineStart = offset + newline + 1;
    }
    offset += text.length;
  }
  tokens.push({ kind: 'end', text: '', at: here(), startsLine: true, followsSpace });
  return tokens;
}

/** The tokens as they were written, with runs of space made one. */
export function spell(tokens: Token[]): string {
  return tokens.map((token, index) => (index > 0 && token.followsSpace ? ' ' : '') + token.text).join('');
}
