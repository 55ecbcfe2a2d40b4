// The key of a table (P4_16 14.2.1.1), and the names that the control plane knows its fields by (P4_16 18.3.1.2).
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import { fieldIds, readAnnotations } from './annotations.js';
import type { FieldRecord } from './catalog.js';
import { dry, type Context } from './context.js';
import { evaluate, evaluateAll } from './expressions.js';
import { needsWidth } from './storage.js';
import { fieldsOf, isScalar } from './types.js';
import { describe, numberOf, typeOf } from './values.js';

export function checkKeys(context: Context, written: ast.Key[]): { keys: ir.Key[]; fields: FieldRecord[] } {
  const values = evaluateAll(
    context,
    written.map(({ value }) => value),
  );
  const noted = written.map(({ annotations, at }) => ({ at, notes: readAnnotations(context, annotations) }));
  const ids = fieldIds(noted);
  const fields: FieldRecord[] = [];
  const keys = written.map(({ value: expression, matchKind, at }, index): ir.Key => {
    const [value, { notes }] = [values[index], noted[index]];
    if (typeOf(value).kind === 'integer') needsWidth(at);
    const isGeneric = typeOf(value).kind === 'variable';
    if (value.kind !== 'data' || !(isScalar(value.type) || isGeneric))
      fail(at, `a table cannot match on ${describe(value)}.`);
    const kind = context.scope.lookUp(matchKind);
    if (kind.kind !== 'matchKind') fail(matchKind.at, `"${matchKind.name}" is not a match kind.`);
    const name =
      notes.name ??
      nameOf(dry(context), expression) ??
      fail(at, 'this key needs a @name("...") for the control plane to know it by.');
    fields.push({ name, id: ids[index], type: value.type, notes });
    return { name, id: kind.name === 'selector' ? undefined : ids[index], matchKind: kind.name, value: value.ir };
  });
  return { keys, fields };
}

const PREFIXES: Record<number, string> = { 2: '0b', 8: '0o', 10: '', 16: '0x' };

function nameOf(context: Context, expression: ast.Expression): string | undefined {
  if (expression.kind === 'integer') return PREFIXES[expression.radix] + expression.value.toString(expression.radix);
  const value = evaluate(context, expression);
  const number = numberOf(value);
  if (number !== undefined && typeOf(value).kind !== 'enum') {
    return typeOf(value).kind === 'bool' ? String(number === 1n) : String(number);
  }
  const join = (parts: ast.Expression[], format: (...names: string[]) => string): string | undefined => {
    const names = parts.map((part) => nameOf(context, part));
    return names.includes(undefined) ? undefined : format(...(names as string[]));
  };
  switch (expression.kind) {
    case 'name':
      return expression.name;
    case 'member': {
      const field = fieldsOf(typeOf(evaluate(context, expression.base))).find(({ name }) => name === expression.name);
      const name = field?.notes?.name ?? expression.name;
      return name.startsWith('.') ? name.slice(1) : join([expression.base], (base) => `${base}.${name}`);
    }
    case 'index':
      return join([expression.base, expression.index], (base, index) => `${base}[${index}]`);
    case 'slice':
      return join([expression.base, expression.high, expression.low], (base, high, low) => `${base}[${high}:${low}]`);
    case 'binary':
      return expression.operator === '&'
        ? join([expression.left, expression.right], (a, b) => `${a} & ${b}`)
        : undefined;
    case 'call': {
      const { callee } = expression;
      return callee.kind === 'member' && callee.name === 'isValid'
        ? join([callee.base], (base) => `${base}.$valid$`)
        : undefined;
    }
    default:
      return undefined;
  }
}
