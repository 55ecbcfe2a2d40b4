// Variables, assignment, and keeping a value safe from the effects of what is evaluated after it.
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import { emit, type Context } from './context.js';
import { bits, contains, fieldsOf, isStorable, lowerType, show, type Field, type Type } from './types.js';
import { constant, data, describe, typeOf, withWidth, type Data, type Value } from './values.js';

export function reference(variable: ir.Variable, type: Type, isWritable = true): Data {
  return { kind: 'data', type, ir: { kind: 'variable', type: variable.type, variable }, isWritable };
}

/** A new variable of the enclosing block. */
export function allocate(context: Context, name: string, type: Type): Data & { variable: ir.Variable } {
  const variable = { name, type: lowerType(type) };
  context.variables.push(variable);
  return { ...reference(variable, type), variable };
}

/** One of {@link fieldsOf} a stored value. */
export function partOf(base: Data, { name, type }: Field): Data {
  const common = { type: lowerType(type), base: base.ir };
  const part: ir.Expression =
    base.type.kind === 'stack'
      ? { kind: 'index', ...common, index: constant(bits(32), BigInt(name)).ir }
      : { kind: 'field', ...common, name };
  return { kind: 'data', type, ir: part, isWritable: base.isWritable, isStable: base.isStable };
}

/** Makes every header inside invalid, as it is in a new variable or an `out` parameter (P4_16 6.8). */
export function invalidate(context: Context, target: Data, position: ir.Position): void {
  if (target.type.kind === 'header') emit(context, { kind: 'setValid', position, header: target.ir, valid: false });
  else if (contains(target.type, ({ kind }) => kind === 'header')) {
    for (const field of fieldsOf(target.type)) invalidate(context, partOf(target, field), position);
  }
}

/** `value` must already have the target's type. */
export function assign(context: Context, target: Data, value: Value, position: ir.Position): void {
  // A list may read what it overwrites, as in `pair = {pair.b, pair.a}`.
  if (value.kind === 'list') store(context, pin(context, target, position), freeze(context, value, position), position);
  else store(context, target, value, position);
}

function store(context: Context, target: Data, value: Value, position: ir.Position): void {
  if (value.kind === 'data') {
    emit(context, { kind: 'assign', position, target: target.ir, value: value.ir });
  } else if (value.kind === 'invalid') {
    invalidate(context, target, position);
  } else if (value.kind === 'list') {
    if (target.type.kind === 'header') emit(context, { kind: 'setValid', position, header: target.ir, valid: true });
    fieldsOf(target.type).forEach((field, i) => store(context, partOf(target, field), value.elements[i], position));
  } else if (value.kind === 'dots') {
    // The default of a varbit is what a variable that is never written holds.
    store(context, target, allocate(context, 'empty', target.type), position);
  } else {
    fail(position, `${describe(value)} cannot be stored.`);
  }
}

/** A new variable that holds the value. */
function copy(context: Context, name: string, value: Value, at: ir.Position): Data {
  const type = typeOf(value);
  if (contains(type, ({ kind }) => kind === 'integer')) needsWidth(at);
  if (!isStorable(type)) fail(at, `expected a value, found ${describe(value)}.`);
  const variable = allocate(context, name, type);
  store(context, variable, value, at);
  return variable;
}

/** The value as something that the IR can refer to. */
export function stored(context: Context, value: Value, at: ir.Position): Data {
  return value.kind === 'data' ? value : { ...copy(context, 'value', value, at), isWritable: false, isStable: true };
}

/** The value as it is now, whatever later statements do. */
export function freeze(context: Context, value: Value, at: ir.Position): Value {
  switch (value.kind) {
    case 'list':
      return { ...value, elements: value.elements.map((element) => freeze(context, element, at)) };
    case 'choice': {
      const [condition, then, otherwise] = [value.condition, value.then, value.otherwise].map((part) =>
        freeze(context, part, at),
      );
      return { ...value, condition: condition as Data, then, otherwise };
    }
    case 'data':
      if (value.isStable || value.ir.kind === 'constant' || !isStorable(value.type)) return value;
      return { ...copy(context, 'saved', value, at), isWritable: false, isStable: true };
    default:
      return value;
  }
}

/** The same location whatever later statements do: its indexes are worked out now. */
export function pin(context: Context, location: Data, position: ir.Position): Data {
  const visit = (expression: ir.Expression): ir.Expression => {
    if (!('base' in expression)) return expression;
    const base = visit(expression.base);
    if (expression.kind !== 'index') return { ...expression, base };
    const index = freeze(context, data(expression.index.type as ir.BitsType, expression.index), position) as Data;
    return { ...expression, base, index: index.ir };
  };
  return { ...location, ir: visit(location.ir) };
}

/** The variable and the fields that lead to a location; undefined if anything about it is decided at run time. */
export function staticPath(expression: ir.Expression): unknown[] | undefined {
  if (expression.kind === 'variable') return [expression.variable];
  if (expression.kind !== 'field' && expression.kind !== 'index') return undefined;
  const base = staticPath(expression.base);
  if (expression.kind === 'field') return base && [...base, expression.name];
  return base && expression.index.kind === 'constant' ? [...base, expression.index.value] : undefined;
}

/** Whether writing one location could change the other. Members of a union share their validity. */
export function mayOverlap(a: ir.Expression, b: ir.Expression): boolean {
  const region = (location: ir.Expression): unknown[] => {
    const inUnion = (part: ir.Expression): boolean =>
      'base' in part && (part.base.type.kind === 'union' || inUnion(part.base));
    return (!inUnion(location) && staticPath(location)) || ('base' in location ? region(location.base) : []);
  };
  const [left, right] = [region(a), region(b)];
  return left.every((step, index) => index >= right.length || step === right[index]);
}

export function needsWidth(at: ir.Position): never {
  return fail(at, 'the width of this integer cannot be inferred. Give it one, as in 8w1 or (bit<8>) 1.');
}

/** The value as an argument of an extern. */
export function lowerArgument(context: Context, value: Value, at: ir.Position): ir.Expression {
  if (value.kind === 'string') return { kind: 'string', type: { kind: 'opaque', name: 'string' }, value: value.value };
  if (value.kind === 'matchKind')
    return { kind: 'string', type: { kind: 'opaque', name: 'string' }, value: value.name };
  if (value.kind === 'integer') return withWidth(value).ir;
  if (value.kind === 'object') {
    const type: ir.OpaqueType = { kind: 'opaque', name: value.type.name };
    if (value.instance) return { kind: 'instance', type, instance: value.instance };
    if (!context.isDry) fail(at, `passing ${show(value.type)} to an extern is not supported.`);
    return { kind: 'string', type, value: '' };
  }
  if (value.kind !== 'list') return stored(context, value, at).ir;
  const elements = value.elements.map((element) => lowerArgument(context, element, at));
  const type = lowerType(value.type);
  if (type.kind !== 'opaque') return { kind: 'record', type: type as ir.RecordType, elements };
  const fields = elements.map((element, index) => ({ name: String(index), type: element.type }));
  return { kind: 'record', type: { kind: 'struct', name: 'list', fields }, elements };
}
