// The subset of the C preprocessor that P4 requires (P4_16 6.2), with function-like macros too.
import { didYouMean, InputError, printable } from '../../common/errors.js';
import { isFile } from '../../common/files/files.js';
import { dirname, isAbsolute, join, resolve } from '../../common/platform/platform.js';
import { readText } from '../../common/reading/text.js';
import { fail } from '../diagnostics.js';
import type { Position } from '../ir.js';
import { LIMITS } from '../limits.js';
import { evaluateCondition } from './condition.js';
import { spell, tokenize, type Token } from './lexer.js';
import { Macros } from './macros.js';

export interface PreprocessorOptions {
  includePaths: string[];
  defines: Record<string, string | number>;
  /** Receives the text of every file that is read, by its path. */
  sources: Map<string, string>;
  warn(at: Position, message: string): void;
}

/** An `#if` that has not reached its `#endif`. */
interface Conditional {
  start: Token;
  isActive: boolean;
  /** No later branch may be taken. */
  isDecided: boolean;
  hasElse: boolean;
}

const DIRECTIVES = ['include', 'define', 'undef', 'if', 'ifdef', 'ifndef', 'elif', 'else', 'endif', 'error', 'warning'];

/** The program's tokens after includes, conditionals and macros. */
export function preprocess(text: string, file: string, options: PreprocessorOptions): Token[] {
  const preprocessor = new Preprocessor(options);
  const end = preprocessor.read(text, file, 0);
  return [...preprocessor.output, end];
}

/** Reads a P4 file, within the limit on size. */
export function readSource(path: string): string {
  return readText(path, { maxBytes: LIMITS.fileBytes });
}

class Preprocessor {
  readonly output: Token[] = [];
  private readonly macros = new Macros();
  private readonly includedOnce = new Set<string>();

  constructor(private readonly options: PreprocessorOptions) {
    for (const [name, value] of Object.entries(options.defines)) {
      const [first, ...rest] = tokenize(`${name} ${value}`, '<command line>').slice(0, -1);
      if (!/^[A-Za-z_]\w*(\(.*\))?$/.test(name)) throw new InputError(`${JSON.stringify(name)} cannot name a macro.`);
      this.macros.define(first, rest);
    }
  }

  /** Adds one file to the output, and returns its `end` token. */
  read(text: string, file: string, depth: number): Token {
    this.options.sources.set(file, text);
    const tokens = tokenize(text, file);
    this.macros.charge(tokens.length, tokens[0]);
    const open: Conditional[] = [];
    for (let start = 0; tokens[start].kind !== 'end';) {
      const isDirective = isHash(tokens[start]);
      let end = start + 1;
      while (!tokens[end].startsLine || !(isDirective || isHash(tokens[end]) || tokens[end].kind === 'end')) end++;
      const run = tokens.slice(start, end);
      const isActive = open.at(-1)?.isActive ?? true;
      if (isDirective) {
        const [, name, ...rest] = run[0].text === '#' ? run : [run[0], ...run];
        if (name && !this.branch(name, rest, open, isActive) && isActive) this.obey(name, rest, depth);
      } else if (isActive) {
        for (const token of this.macros.expand(run)) this.output.push(token);
      }
      start = end;
    }
    if (open.length > 0) fail(open.at(-1)!.start.at, `this #${open.at(-1)!.start.text} has no #endif.`);
    return tokens.at(-1)!;
  }

  /** Follows a conditional directive; false if this is another kind. */
  private branch(name: Token, rest: Token[], open: Conditional[], isActive: boolean): boolean {
    if (name.text === 'if' || name.text === 'ifdef' || name.text === 'ifndef') {
      const taken = isActive && this.test(name, rest);
      open.push({ start: name, isActive: taken, isDecided: taken || !isActive, hasElse: false });
      return true;
    }
    if (name.text !== 'elif' && name.text !== 'else' && name.text !== 'endif') return false;
    const current = open.at(-1) ?? fail(name.at, `this #${name.text} has no #if.`);
    if (name.text === 'endif') {
      open.pop();
      return true;
    }
    if (current.hasElse) fail(name.at, `#${name.text} cannot follow #else.`);
    current.hasElse = name.text === 'else';
    current.isActive = !current.isDecided && (current.hasElse || this.test(name, rest));
    current.isDecided ||= current.isActive;
    return true;
  }

  private test(name: Token, rest: Token[]): boolean {
    if (name.text === 'if' || name.text === 'elif') return evaluateCondition(name, rest, this.macros);
    return this.macros.has(macroName(name, rest).text) === (name.text === 'ifdef');
  }

  private obey(name: Token, rest: Token[], depth: number): void {
    switch (name.text) {
      case 'include':
        return this.include(name, rest, depth);
      case 'define':
        return this.macros.define(macroName(name, rest), rest.slice(1));
      case 'undef':
        return this.macros.undefine(macroName(name, rest).text);
      case 'error':
        return fail(name.at, `#error ${printable(spell(rest))}`);
      case 'warning':
        return this.options.warn(name.at, printable(spell(rest)));
      case 'pragma':
        if (rest[0]?.text === 'once') this.includedOnce.add(resolve(name.at.file));
        return;
      default:
        // Line markers are skipped, so that errors point into the file that was actually read.
        if (name.text === 'line' || name.kind === 'number') return;
        // p4c skips such a line, so people use # for comments.
        this.options.warn(
          name.at,
          `#${printable(name.text)} is not a directive, so this line is ignored.${didYouMean(name.text, DIRECTIVES)}`,
        );
    }
  }

  private include(directive: Token, rest: Token[], depth: number): void {
    const written = spell(rest[0]?.kind === 'word' ? this.macros.expand(rest) : rest);
    const [, quoted, bracketed] = /^(?:"([^"]+)"|<([^>]+)>)/.exec(written) ?? [];
    const name = quoted ?? bracketed ?? fail(directive.at, '#include needs "file" or <file>.');
    if (depth >= LIMITS.includeDepth) {
      fail(rest[0].at, `includes nest more than ${LIMITS.includeDepth} deep. Does a file include itself?`);
    }
    const folders = [...(quoted ? [dirname(directive.at.file)] : []), ...this.options.includePaths];
    const path = (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))).find(isFile);
    if (path === undefined) fail(rest[0].at, whyMissing(name));
    if (this.includedOnce.has(resolve(path))) return;
    this.read(this.options.sources.get(path) ?? readSource(path), path, depth + 1);
  }
}

function isHash({ text }: Token): boolean {
  return text === '#' || text === '##';
}

function macroName(directive: Token, [name]: Token[]): Token {
  if (name?.kind !== 'word') fail(directive.at, `#${directive.text} needs the name of a macro.`);
  return name;
}

function whyMissing(name: string): string {
  const architecture = /(?:^|\/)(psa|pna|t2na|(?:ebpf|ubpf|xdp)_model)\.p4$/.exec(name)?.[1];
  if (architecture) return `the ${architecture} architecture is not supported: use v1model.p4 or tna.p4.`;
  return `cannot find the include file ${JSON.stringify(name)}.${didYouMean(name, ['core.p4', 'v1model.p4'])}`;
}
