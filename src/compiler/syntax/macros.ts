import { fail } from '../diagnostics.js';
import { plural } from '../../common/wording/words.js';
import { LIMITS } from '../limits.js';
import { spell, tokenize, type Token } from './lexer.js';

interface Macro {
  /** Absent for an object-like macro. The last is `__VA_ARGS__` in a variadic one. */
  parameters?: string[];
  body: Token[];
}

/** A macro's name that was met inside that macro's own expansion never expands (C11 6.10.3.4). */
type Expanded = Token & { isSpent?: boolean };

/** What is left to read, last first. A string marks the end of the expansion of the macro that it names. */
type Pending = (Expanded | string)[];

const VARIADIC = '__VA_ARGS__';

/** The macros defined so far, and their expansion as in C. */
export class Macros {
  private readonly macros = new Map<string, Macro>();
  private readonly expanding = new Set<string>();
  private tokenCount = 0;

  has(name: string): boolean {
    return this.macros.has(name);
  }

  undefine(name: string): void {
    this.macros.delete(name);
  }

  /** Takes the name after `#define`, and the rest of that line. */
  define(name: Token, rest: Token[]): void {
    if (rest[0]?.text !== '(' || rest[0].followsSpace) {
      this.macros.set(name.text, { body: rest });
      return;
    }
    const close = rest.findIndex((token) => token.text === ')');
    const list = rest.slice(1, close);
    const fits = (token: Token, index: number): boolean =>
      index % 2 === 1 ? token.text === ',' : token.kind === 'word' || token.text === '...';
    if (close < 0 || !list.every(fits)) fail(rest[0].at, `the parameters of macro ${name.text} are malformed.`);
    const parameters = list.filter(({ text }) => text !== ',').map(({ text }) => (text === '...' ? VARIADIC : text));
    this.macros.set(name.text, { parameters, body: rest.slice(close + 1) });
  }

  /** Counts tokens against the limit for the whole program. */
  charge(count: number, cause: Token): void {
    this.tokenCount += count;
    if (this.tokenCount > LIMITS.tokens) {
      fail(cause.at, `the program is longer than ${LIMITS.tokens} tokens after includes and macros.`);
    }
  }

  expand(tokens: Expanded[], depth = 0): Expanded[] {
    const output: Expanded[] = [];
    const pending: Pending = tokens.toReversed();
    for (let token = this.next(pending); token; token = this.next(pending)) {
      const macro = token.kind === 'word' && !token.isSpent ? this.macros.get(token.text) : undefined;
      const isCalled = (): boolean => pending.findLast((item) => typeof item !== 'string')?.text === '(';
      if (!macro || (macro.parameters && !isCalled())) {
        output.push(builtIn(token));
        continue;
      }
      if (depth + this.expanding.size > LIMITS.nesting) fail(token.at, `macros nest more than ${LIMITS.nesting} deep.`);
      const values = macro.parameters && takeArguments(token, macro.parameters, () => this.next(pending));
      for (const value of values?.values() ?? []) this.charge(value.length, token);
      const result = this.substitute(token, macro, values, depth);
      if (result.length > 0) result[0] = { ...result[0], followsSpace: token.followsSpace };
      this.expanding.add(token.text);
      pending.push(token.text);
      for (const made of result.reverse()) pending.push(made);
    }
    return output;
  }

  private next(pending: Pending): Expanded | undefined {
    let item = pending.pop();
    for (; typeof item === 'string'; item = pending.pop()) this.expanding.delete(item);
    return item && this.expanding.has(item.text) ? { ...item, isSpent: true } : item;
  }

  /** The body with its arguments, `#` and `##` worked out. Errors in it are reported where the macro is used. */
  private substitute(use: Token, { body }: Macro, values: Map<string, Token[]> | undefined, depth: number): Expanded[] {
    const result: Expanded[] = [];
    let previousWasEmpty = true;
    for (let index = 0; index < body.length; index++) {
      const token = body[index];
      if (token.text === '##') continue;
      const pasted = body[index - 1]?.text === '##';
      const value = values?.get(token.text);
      let piece: Expanded[] = [{ ...token, at: use.at }];
      if (token.text === '#' && values?.has(body[index + 1]?.text)) {
        piece = [{ ...piece[0], kind: 'string', text: JSON.stringify(spell(values.get(body[++index].text)!)) }];
      } else if (value) {
        piece = pasted || body[index + 1]?.text === '##' ? value : this.expand(value, depth + 1);
      }
      const isEmpty = piece.length === 0;
      if (pasted && !previousWasEmpty && !isEmpty) piece = [...paste(result.pop()!, piece[0]), ...piece.slice(1)];
      previousWasEmpty = isEmpty && (previousWasEmpty || !pasted);
      this.charge(piece.length + 1, use);
      for (const made of piece) result.push(made);
    }
    return result;
  }
}

function builtIn(token: Token): Token {
  if (token.text === '__LINE__') return { ...token, kind: 'number', text: String(token.at.line) };
  if (token.text === '__FILE__') return { ...token, kind: 'string', text: JSON.stringify(token.at.file) };
  return token;
}

function paste(left: Token, right: Token): Token[] {
  const text = left.text + right.text;
  if (text.length > LIMITS.width || text.startsWith('/')) fail(left.at, '## does not make a valid token here.');
  return tokenize(text, left.at.file)
    .slice(0, -1)
    .map((token, index) => ({ ...token, at: left.at, followsSpace: index === 0 && left.followsSpace }));
}

/** Reads a call's parenthesised arguments. */
function takeArguments(name: Token, parameters: string[], next: () => Token | undefined): Map<string, Token[]> {
  const values: Token[][] = [[]];
  const isVariadic = parameters.at(-1) === VARIADIC;
  next();
  for (let depth = 0; ;) {
    const token = next() ?? fail(name.at, `the call of macro ${name.text} has no closing ")".`);
    if (token.text === ')' && depth-- === 0) break;
    if (token.text === '(') depth++;
    const separates = token.text === ',' && depth === 0 && !(isVariadic && values.length === parameters.length);
    if (separates) values.push([]);
    else values.at(-1)!.push(token);
  }
  if (parameters.length === 0 && values.length === 1 && values[0].length === 0) values.pop();
  if (isVariadic && values.length === parameters.length - 1) values.push([]);
  if (values.length !== parameters.length) {
    fail(name.at, `macro ${name.text} takes ${plural(parameters.length, 'argument')}, not ${values.length}.`);
  }
  return new Map(parameters.map((parameter, index) => [parameter, values[index]]));
}
