/** Collects JavaScript. Nothing from the P4 source is ever written into it except numbers: the rest goes by `data`. */
import type { Definition } from './variables.js';

/** Some statements, and the labels outside them that they break to. */
export interface Fragment {
  readonly text: string;
  readonly jumps: ReadonlySet<string>;
}

/**
 * V8 does not optimise a function of more than 60 KB of bytecode, which is about 30,000 characters of this code.
 * Statement lists are cut far below that, since one function holds several.
 */
const FUNCTION_CHARACTERS = 4000;

/** An arm of a `switch` is cut sooner, since there can be any number of them. */
const ARM_CHARACTERS = 700;

function join(fragments: readonly Fragment[]): Fragment {
  return {
    text: fragments.map(({ text }) => text).join('\n'),
    jumps: new Set(fragments.flatMap(({ jumps }) => [...jumps])),
  };
}

export class Writer {
  /** What generated code sees as `C`. */
  readonly constants: unknown[] = [];
  readonly functions: Definition[] = [];
  loopDepth = 0;
  private lines: string[] = [];
  private jumps = new Set<string>();
  private names = 0;

  /** A fresh identifier. */
  name(prefix: string): string {
    return `${prefix}${this.names++}`;
  }

  /** An expression for any value, such as a name from the program. */
  data(value: unknown): string {
    return `C[${this.constants.push(value) - 1}]`;
  }

  line(text: string): void {
    this.lines.push(text);
  }

  /** Evaluates an expression now, so that later writes cannot change it. */
  pin(expression: string): string {
    if (/^(t\d+|\d+|\(-\d+\))$/.test(expression)) return expression;
    const name = this.name('t');
    this.line(`const ${name} = ${expression};`);
    return name;
  }

  /** Makes an expression cheap to repeat. */
  share(expression: string): string {
    return /^S\[\d+\]$/.test(expression) ? expression : this.pin(expression);
  }

  /** `head { body }` */
  block(head: string, body: () => void): void {
    this.line(`${head} {`);
    body();
    this.line('}');
  }

  /** A block that may run more than once. */
  loop(head: string, body: () => void): void {
    this.loopDepth++;
    this.block(head, body);
    this.loopDepth--;
  }

  /** A block that `jump(label)` leaves. */
  labelled(label: string, body: () => void): void {
    this.block(`${label}:`, body);
    this.jumps.delete(label);
  }

  jump(label: string): void {
    this.jumps.add(label);
    this.line(`break ${label};`);
  }

  /** Sets aside what `body` writes. */
  capture(body: () => void): Fragment {
    const { lines, jumps } = this;
    this.lines = [];
    this.jumps = new Set();
    body();
    const fragment = { text: this.lines.join('\n'), jumps: this.jumps };
    this.lines = lines;
    this.jumps = jumps;
    return fragment;
  }

  insert({ text, jumps }: Fragment): void {
    if (text !== '') this.line(text);
    for (const label of jumps) this.jumps.add(label);
  }

  /** Writes fragments that share no temporaries, moving them to functions of their own if they are long. */
  sequence(fragments: readonly Fragment[]): void {
    const runs: Fragment[][] = [[]];
    let length = 0;
    for (const fragment of fragments) {
      if (length > 0 && length + fragment.text.length > FUNCTION_CHARACTERS) {
        runs.push([]);
        length = 0;
      }
      runs[runs.length - 1].push(fragment);
      length += fragment.text.length;
    }
    if (length <= FUNCTION_CHARACTERS && runs.length === 1) this.insert(join(runs[0]));
    else for (const run of runs) this.outline(join(run));
  }

  /** Writes one arm of a `switch`, which must use no temporaries from outside. */
  arm(body: () => void): void {
    const fragment = this.capture(body);
    if (fragment.text.length > ARM_CHARACTERS) this.outline(fragment);
    else this.insert(fragment);
  }

  define(name: string, body: () => void, parameters: readonly string[] = []): Definition {
    const definition = { name, parameters, text: this.capture(body).text, repeats: this.loopDepth > 0 };
    this.functions.push(definition);
    return definition;
  }

  /** The body of a function that returns the named functions. */
  source(exported: readonly string[]): string {
    const functions = this.functions.map(
      ({ name, parameters, text }) => `const ${name} = (${parameters.join(', ')}) => {\n${text}\n};`,
    );
    return `'use strict';\n${functions.join('\n')}\nreturn { ${exported.join(', ')} };`;
  }

  /** Calls a fragment as a function. That returns the number of the label it broke to, and the caller breaks there. */
  private outline({ text, jumps }: Fragment): void {
    const name = this.name('part');
    const labels = [...jumps];
    this.define(name, () => {
      const nested = labels.reduce(
        (inner, label, index) => `${label}: {\n${inner}\n}\nreturn ${index + 1};`,
        `${text}\nreturn 0;`,
      );
      this.line(nested);
    });
    if (labels.length === 0) return this.line(`${name}();`);
    this.block(`switch (${name}())`, () => {
      labels.forEach((label, index) => {
        this.line(`case ${index + 1}:`);
        this.jump(label);
      });
    });
  }
}
