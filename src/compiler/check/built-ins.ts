// The methods of headers, unions and stacks (P4_16 8.17 to 8.19), and the size methods (P4_16 9).
import { didYouMean } from '../../common/errors.js';
import { fail } from '../diagnostics.js';
import { plural } from '../../common/wording/words.js';
import { requireWritable, type Call } from './arguments.js';
import { emit, Postponed, type Context } from './context.js';
import { evaluateNumber } from './expressions.js';
import { BOOL, contains, show, sizeInBits } from './types.js';
import { bool, data, describe, integer, NOTHING, typeOf, type Value } from './values.js';

const METHODS: Record<string, string[] | undefined> = {
  header: ['isValid', 'setValid', 'setInvalid'],
  union: ['isValid'],
  stack: ['push_front', 'pop_front'],
};

function checkCount(name: string, { arguments: given, at }: Call, count: number): void {
  if (given.length !== count) fail(at, `${name} takes ${plural(count, 'argument')}, not ${given.length}.`);
}

export function callBuiltIn(context: Context, base: Value, name: string, call: Call): Value {
  const position = call.at;
  const type = typeOf(base);
  const methods = METHODS[type.kind] ?? [];
  if (!methods.includes(name)) fail(position, `${describe(base)} has no method "${name}".${didYouMean(name, methods)}`);
  checkCount(name, call, type.kind === 'stack' ? 1 : 0);
  if (name === 'isValid') {
    return base.kind === 'data'
      ? data(BOOL, { kind: 'isValid', type: BOOL, base: base.ir })
      : bool(base.kind === 'list');
  }
  const target = requireWritable(base, position, `what ${name} changes`).ir;
  if (type.kind !== 'stack') {
    emit(context, { kind: 'setValid', position, header: target, valid: name === 'setValid' });
    return NOTHING;
  }
  const count = evaluateNumber(context, call.arguments[0].value, `the argument of ${name}`);
  if (count < 0n) fail(call.arguments[0].at, `the argument of ${name} cannot be negative.`);
  const kind = name === 'push_front' ? 'push' : 'pop';
  if (count > 0n) emit(context, { kind, position, stack: target, count: Math.min(Number(count), type.size) });
  return NOTHING;
}

export function isSizeMethod(name: string): boolean {
  return /^(min|max)SizeIn(Bits|Bytes)$/.test(name);
}

export function sizeOf(context: Context, base: Value, name: string, call: Call): Value {
  checkCount(name, call, 0);
  const type = base.kind === 'typeName' ? base.named : typeOf(base);
  if (context.isDry && contains(type, ({ kind }) => kind === 'variable')) throw new Postponed();
  const size = sizeInBits(type, name.startsWith('min') ? 'min' : 'max');
  if (size === undefined)
    fail(call.at, `${base.kind === 'typeName' ? show(type) : describe(base)} has no size in bits.`);
  return integer(name.endsWith('Bytes') ? Math.ceil(size / 8) : size);
}
