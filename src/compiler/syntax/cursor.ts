import { printable } from '../../common/errors.js';
import { fail } from '../diagnostics.js';
import type { Position } from '../ir.js';
import { LIMITS } from '../limits.js';
import type { Name } from './ast.js';
import type { Token } from './lexer.js';

/** Keywords that can never be names. Others, such as `key` and `state`, can (P4_16 appendix G). */
const RESERVED = new Set(
  `abstract action bit bool break const continue control default else enum error exit extern false for header
  header_union if in inout int match_kind out package parser return select string struct switch table this transition
  true tuple typedef value_set varbit void _`.split(/\s+/),
);

/** A place in a list of tokens, with the one thing that P4's grammar needs to know of names: which are types. */
export class Cursor {
  /** May be set back, to read again. */
  index = 0;
  private depth = 0;
  private readonly scopes = [new Map<string, boolean>()];

  /** The last token must be an `end`. */
  constructor(private readonly tokens: Token[]) {}

  /** A cursor over part of a program. */
  static over(tokens: Token[], at: Position): Cursor {
    const end: Token = { kind: 'end', text: '', at: tokens.at(-1)?.at ?? at, startsLine: false, followsSpace: true };
    return new Cursor([...tokens, end]);
  }

  get at(): Position {
    return this.peek().at;
  }

  peek(ahead = 0): Token {
    return this.tokens[this.index + ahead] ?? this.tokens.at(-1)!;
  }

  is(text: string, ahead = 0): boolean {
    return this.peek(ahead).text === text;
  }

  isName(ahead = 0): boolean {
    const { kind, text } = this.peek(ahead);
    return kind === 'word' && !RESERVED.has(text);
  }

  take(): Token {
    const token = this.peek();
    this.index++;
    return token;
  }

  accept(text: string): boolean {
    if (!this.is(text)) return false;
    this.index++;
    return true;
  }

  expect(text: string): void {
    if (this.accept(text)) return;
    const previous = this.tokens[this.index - 1];
    if (text === ';' && this.peek().startsLine && previous) {
      // A forgotten semicolon belongs to the line before the token that gives it away.
      const column = previous.at.column + previous.text.length;
      fail({ ...previous.at, column }, `expected ";" after ${describe(previous)}.`);
    }
    this.unexpected(`"${text}"`);
  }

  name(): Name {
    if (!this.isName()) this.unexpected('a name');
    const { text, at } = this.take();
    return { name: text, at };
  }

  /** The next token's text, with a touching `>` and `>` or `>=` joined. */
  peekOperator(): string {
    const next = this.peek(1);
    const joins = this.is('>') && !next.followsSpace && (next.text === '>' || next.text === '>=');
    return joins ? `>${next.text}` : this.peek().text;
  }

  takeOperator(): string {
    const operator = this.peekOperator();
    this.index += operator.startsWith('>>') ? 2 : 1;
    return operator;
  }

  unexpected(wanted: string): never {
    return fail(this.at, `expected ${wanted}, found ${describe(this.peek())}.`);
  }

  /** Items separated by commas, up to and including `close`. A comma may trail before `}` and `]`. */
  separated<Item>(close: string, item: () => Item): Item[] {
    const items: Item[] = [];
    if (this.accept(close)) return items;
    do {
      if ((close === '}' || close === ']') && items.length > 0 && this.is(close)) break;
      items.push(item());
    } while (this.accept(','));
    if (!this.accept(close)) this.unexpected(`"," or "${close}"`);
    return items;
  }

  /** `{ item* }` */
  braced<Item>(item: () => Item): Item[] {
    const { at } = this;
    const items: Item[] = [];
    this.expect('{');
    while (!this.accept('}')) {
      if (this.peek().kind === 'end') fail(at, 'this "{" is never closed.');
      items.push(item());
    }
    return items;
  }

  /** Runs one level deeper, within the limit on nesting. */
  nested<Result>(parse: () => Result): Result {
    if (++this.depth > LIMITS.nesting) fail(this.at, `this nests more than ${LIMITS.nesting} deep.`);
    const result = parse();
    this.depth--;
    return result;
  }

  scoped<Result>(parse: () => Result): Result {
    this.scopes.push(new Map());
    const result = parse();
    this.scopes.pop();
    return result;
  }

  declare({ name }: Name, what: 'type' | 'value'): void {
    this.scopes.at(-1)!.set(name, what === 'type');
  }

  /** Whether a name, perhaps after a dot for the top level, is that of a type. */
  isTypeName(ahead = 0): boolean {
    if (this.is('.', ahead)) return this.scopes[0].get(this.peek(ahead + 1).text) === true;
    const { text } = this.peek(ahead);
    return this.scopes.findLast((scope) => scope.has(text))?.get(text) === true;
  }
}

function describe({ kind, text, startsLine }: Token): string {
  if (kind === 'end') return startsLine ? 'the end of the file' : 'nothing';
  if (kind === 'string') return 'a string';
  if (text === '"') return 'a string that is never closed';
  return `${RESERVED.has(text) ? 'the keyword ' : ''}"${printable(text.slice(0, 40))}"`;
}
