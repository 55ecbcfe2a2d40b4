/** The code that only a traced program has. */
import type { Expression, Position } from '../ir.js';
import { unsignedNumber, type Value } from './bits.js';
import type { Context } from './context.js';
import { load, locate, valueOf } from './expressions.js';
import { type Address, cell, isScalar, leavesOf } from './layout.js';

/** Reports an event: `fixed` holds what is known now, and `computed` an expression for each other property. */
export function report(context: Context, fixed: object, computed: Readonly<Record<string, string>> = {}): void {
  const properties = Object.entries(computed).map(([name, code]) => `, ${name}: ${code}`);
  context.out.line(`M.report({ ...${context.out.data(fixed)}${properties.join('')} });`);
}

export function sourceLine({ file, line }: Position): { file: string; line: number } {
  return { file, line };
}

/** An expression for a scalar as an unsigned bigint. */
export function bigintOf(words: readonly string[]): string {
  return `M.bigint([${words.join(', ')}])`;
}

/** An expression for a list of `TracedValue`. */
export function tracedValues(context: Context, values: readonly (readonly [name: string, value: Value])[]): string {
  const items = values.map(
    ([name, { width, words }]) => `{ ...${context.out.data({ name, width })}, value: ${bigintOf(words)} }`,
  );
  return `[${items.join(', ')}]`;
}

/** An expression for a location's name as a reader would write it, with the indexes that it has at run time. */
export function nameOf(context: Context, location: Expression): string {
  const { out } = context;
  switch (location.kind) {
    case 'variable':
      return out.data(location.variable.name);
    case 'field':
      return `${nameOf(context, location.base)} + ${out.data(`.${location.name}`)}`;
    case 'index':
      return `${nameOf(context, location.base)} + '[' + ${unsignedNumber(valueOf(context, location.index))} + ']'`;
    case 'next':
    case 'last': {
      const index = `${cell(locate(context, location.base))} - ${location.kind === 'last' ? 1 : 0}`;
      return `${nameOf(context, location.base)} + '[' + (${index}) + ']'`;
    }
    default:
      return out.data(location.type.kind === 'header' ? location.type.name : 'value');
  }
}

/** Reports a header with its fields. `name` is an expression. */
export function reportHeader(context: Context, kind: 'extract' | 'emit', name: string, header: Address): void {
  const scalars = leavesOf(header).filter(({ type }) => isScalar(type));
  const fields = scalars.map((field) => [field.name, load(context, field)] as const);
  report(context, { kind }, { header: name, fields: tracedValues(context, fields) });
}

/** Notes the current statement as the reason, should the packet be dropped. */
export function blameForDrop(context: Context): void {
  if (!context.traced) return;
  context.out.line(`M.markedAt = ${context.at()};`);
  report(context, { kind: 'mark', at: sourceLine(context.position) });
}
